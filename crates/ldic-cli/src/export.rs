//! The formats of `show --to`.

use anyhow::{Result, bail, ensure};
use clap::builder::PossibleValuesParser;
use ldic_code::Document;
use ldic_graph::Format;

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
    if let Some(text) = ldic_render::export(document, format) {
        return Ok(text);
    }
    Ok(match document {
        Document::Tradeoff(_) if is_for_codes(format) => {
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
