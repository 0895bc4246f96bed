//! Pictures of a curve. One layout serves SVG and pgfplots, so that both show the same figure.

mod captions;
mod labels;
mod layout;
mod overlay;
mod pgfplots;
mod svg;
mod terminal;

pub(crate) use self::captions::{corner_label, locality_name};
pub use self::overlay::Overlay;
pub use self::pgfplots::pgfplots;
pub use self::svg::svg;
pub use self::terminal::terminal_plot;
