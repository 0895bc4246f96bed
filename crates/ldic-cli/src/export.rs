//! The formats of `show --to`.

use anyhow::{Result, bail, ensure};
use clap::builder::PossibleValuesParser;
use ldic_code::Document;
use ldic_graph::Format;
use ldic_render::{Language, Sheet};

const FOR_CODES: [&str; 4] = ["latex", "numpy", "matlab", "sage"];
/// A batch file converts to these as well.
pub(crate) const FOR_CURVES: [&str; 3] = ["csv", "pgfplots", "svg"];

pub(crate) fn formats() -> PossibleValuesParser {
    let for_problems = Format::ALL.iter().map(|format| format.name()).chain(["dot"]);
    PossibleValuesParser::new(for_problems.chain(FOR_CODES).chain(FOR_CURVES))
}

pub(crate) fn is_for_codes(format: &str) -> bool {
    FOR_CODES.contains(&format)
}

/// The document in this format. A format for problems gives the problem of any document.
pub(crate) fn convert(document: &Document, format: &str) -> Result<String> {
    Ok(match (document, format) {
        (_, "json") => ldic_code::to_json(document),
        (_, "dot") => ldic_graph::to_dot(document.problem()),
        (Document::Code(document), "latex") => ldic_render::latex_design(document),
        (Document::Tradeoff(curve), "latex") => ldic_render::latex_curve(curve),
        (Document::Code(document), "numpy") => {
            ldic_render::matrices(&document.code, Language::NumPy)
        }
        (Document::Code(document), "matlab") => {
            ldic_render::matrices(&document.code, Language::Matlab)
        }
        (Document::Code(document), "sage") => ldic_render::matrices(&document.code, Language::Sage),
        (Document::Tradeoff(curve), "csv") => ldic_render::csv(curve),
        (Document::Tradeoff(curve), "pgfplots") => ldic_render::pgfplots(curve),
        (Document::Tradeoff(curve), "svg") => ldic_render::svg(curve),
        (Document::Code(_) | Document::Bounds(_), "csv") => {
            let mut sheet = Sheet::default();
            sheet.push(1, &document.problem().to_string(), Ok(document));
            sheet.to_string()
        }
        (Document::Tradeoff(_), _) if is_for_codes(format) => {
            bail!(
                "--to {format} needs a code: choose one with --corner, or plot the curve with --to pgfplots"
            )
        }
        _ if is_for_codes(format) => {
            bail!("--to {format} needs a linear code, such as ldic design -o writes")
        }
        _ if FOR_CURVES.contains(&format) => {
            bail!("--to {format} needs a curve, such as ldic tradeoff -o writes")
        }
        _ => {
            let text = ldic_graph::write(document.problem(), format.parse()?)?;
            ensure!(
                ldic_graph::check_size(text.as_bytes(), text.len() as u64).is_ok(),
                "as {format} the problem would be too large to read back: use --to json"
            );
            text
        }
    })
}
