//! Codes, curves and proofs for other programs.

mod csv;
mod latex;
mod matrices;
mod proof;
mod sheet;

use ldic_code::Document;

pub use self::csv::csv;
pub(crate) use self::latex::escaped;
pub use self::latex::latex;
pub use self::matrices::{Language, matrices};
pub use self::proof::{latex_bounds, latex_proof};
pub use self::sheet::Sheet;

/// The document as `json`, `dot`, `latex`, `numpy`, `matlab`, `sage`, `csv`, `pgfplots` or `svg`.
/// `None` for any other format, and for one that does not suit this kind of document.
pub fn export(document: &Document, format: &str) -> Option<String> {
    Some(match (document, format) {
        (_, "json") => ldic_code::to_json(document),
        (_, "dot") => ldic_graph::to_dot(document.problem()),
        (Document::Code(own), "latex") => proof::latex_design(own),
        (Document::Code(own), "numpy") => matrices(&own.code, Language::NumPy),
        (Document::Code(own), "matlab") => matrices(&own.code, Language::Matlab),
        (Document::Code(own), "sage") => matrices(&own.code, Language::Sage),
        (Document::Tradeoff(curve), "latex") => proof::latex_curve(curve),
        (Document::Tradeoff(curve), "csv") => csv(curve),
        (Document::Tradeoff(curve), "pgfplots") => crate::pgfplots(curve),
        (Document::Tradeoff(curve), "svg") => crate::svg(curve),
        (Document::Bounds(bounds), "latex") => latex_bounds(bounds, None, None),
        (Document::Code(_) | Document::Bounds(_), "csv") => {
            let mut sheet = Sheet::default();
            sheet.push(1, &document.problem().to_string(), Ok(document));
            sheet.to_string()
        }
        _ => return None,
    })
}
