//! Codes, curves and proofs for other programs.

mod csv;
mod dot;
mod error;
mod latex;
mod matrices;
mod proof;
mod refutation;
mod sheet;

use itertools::Itertools;
use ldic_code::Document;
use ldic_formats::{Format, check_size, problem};

pub use self::csv::csv;
pub use self::error::{ExportError, Subject};
pub(crate) use self::latex::escaped;
pub use self::latex::latex;
pub use self::matrices::{Language, matrices};
pub use self::proof::{latex_bounds, latex_proof};
pub use self::refutation::export_refutation;
pub use self::sheet::Sheet;

/// The name of each format that [`export`] takes, with its subject.
pub fn export_formats() -> impl Iterator<Item = (&'static str, Subject)> {
    let for_problems = problem::DETECTED.map(Format::name).into_iter().sorted().chain(["dot"]);
    let for_codes = ["latex", "numpy", "matlab", "sage"].map(|name| (name, Subject::Code));
    let for_curves = ["csv", "pgfplots", "svg"].map(|name| (name, Subject::Curve));
    let for_refutations = ["cnf", "lrat"].map(|name| (name, Subject::Refutation));
    for_problems
        .map(|name| (name, Subject::Problem))
        .chain(for_codes)
        .chain(for_curves)
        .chain(for_refutations)
}

/// The subject of the format with this name, if there is one.
pub fn subject_of(format: &str) -> Option<Subject> {
    export_formats().find(|&(name, _)| name == format).map(|(_, subject)| subject)
}

/// The document in one of the [formats](export_formats).
pub fn export(document: &Document, format: &str) -> Result<String, ExportError> {
    Ok(match (document, format) {
        (_, "json") => ldic_code::to_json(document),
        (_, "dot") => dot::dot(document.problem()),
        (Document::Code(design), "latex") => proof::latex_design(design),
        (Document::Code(design), "numpy") => matrices(&design.code, Language::NumPy),
        (Document::Code(design), "matlab") => matrices(&design.code, Language::Matlab),
        (Document::Code(design), "sage") => matrices(&design.code, Language::Sage),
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
        _ => match subject_of(format) {
            Some(subject @ (Subject::Code | Subject::Curve)) => {
                return Err(ExportError::Unsuited(format.into(), subject));
            }
            Some(Subject::Refutation) => export_refutation(document, None, format)?,
            Some(Subject::Problem) | None => written(document, format)
                .map_err(|cause| ExportError::Refused(cause.to_string()))?,
        },
    })
}

fn written(document: &Document, format: &str) -> Result<String, Box<dyn std::error::Error>> {
    let text = format.parse::<Format>()?.write(document.problem())?;
    match check_size(text.as_bytes(), text.len() as u64) {
        Ok(()) => Ok(text),
        Err(_) => {
            Err(format!("as {format} the problem would be too large to read back: use json").into())
        }
    }
}
