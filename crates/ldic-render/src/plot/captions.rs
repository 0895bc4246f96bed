//! What the parts of a curve are called.

use ldic_code::{Measure, Point, Tradeoff};

pub(crate) fn corner_label(corner: &Point) -> String {
    format!("({}, {})", corner.locality, corner.rate)
}

pub(crate) fn locality_name(measure: Measure) -> &'static str {
    if measure == Measure::Average { "average locality" } else { "locality" }
}

/// What the legend calls the upper curve, the lower curve and the area between them.
pub(super) fn legend(tradeoff: &Tradeoff) -> &'static [&'static str] {
    let names = match tradeoff.staircase {
        Some(_) => &["achieved by codes", "bound for such codes", "gap"],
        None => &["achieved by codes", "lower bound", "gap"],
    };
    &names[..if tradeoff.exact { 2 } else { 3 }]
}
