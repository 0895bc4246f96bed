//! Codes and curves for other programs.

mod csv;
mod latex;
mod matrices;

pub use self::csv::csv;
pub use self::latex::latex;
pub use self::matrices::{Language, matrices};
