//! Codes, curves and proofs for other programs.

mod csv;
mod latex;
mod matrices;
mod proof;
mod sheet;

pub use self::csv::csv;
pub(crate) use self::latex::escaped;
pub use self::latex::latex;
pub use self::matrices::{Language, matrices};
pub use self::proof::{latex_bounds, latex_curve, latex_design};
pub use self::sheet::Sheet;
