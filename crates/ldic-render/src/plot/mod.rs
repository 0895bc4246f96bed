//! Pictures of a curve. One layout serves SVG and pgfplots, so that both show the same figure.

mod labels;
mod layout;
mod pgfplots;
mod svg;
mod terminal;

use ldic_code::{Measure, Point, Tradeoff};

pub use self::pgfplots::pgfplots;
pub use self::svg::svg;
pub use self::terminal::terminal_plot;

pub(crate) fn corner_label(corner: &Point) -> String {
    format!("({}, {})", corner.locality, corner.rate)
}

pub(crate) fn locality_name(tradeoff: &Tradeoff) -> &'static str {
    if tradeoff.measure == Measure::Average { "average locality" } else { "locality" }
}

/// What the legend calls the upper curve, the lower curve and the area between them.
fn legend(tradeoff: &Tradeoff) -> &'static [&'static str] {
    &["achieved by codes", "lower bound", "gap"][..if tradeoff.exact { 2 } else { 3 }]
}
