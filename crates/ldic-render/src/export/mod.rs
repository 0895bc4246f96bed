//! Codes and curves for other programs.

mod csv;
mod latex;
mod matrices;
mod sheet;

pub use self::csv::csv;
pub(crate) use self::latex::escaped;
pub use self::latex::latex;
pub use self::matrices::{Language, matrices};
pub use self::sheet::Sheet;
