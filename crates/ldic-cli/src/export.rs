//! The formats of `show --to`.

use anyhow::{Result, anyhow};
use clap::builder::PossibleValuesParser;
use ldic_code::Document;
use ldic_render::{ExportError, Subject};

pub(crate) fn formats() -> PossibleValuesParser {
    PossibleValuesParser::new(ldic_render::export_formats().map(|(name, _)| name))
}

/// The document in this format, or how to get one that suits it.
pub(crate) fn convert(document: &Document, format: &str) -> Result<String> {
    ldic_render::export(document, format).map_err(|error| {
        let needs = match (&error, document) {
            (ExportError::Refused(reason), _)
                if ldic_render::subject_of(format) == Some(Subject::Refutation)
                    && document.refutations().len() > 1 =>
            {
                return anyhow!("with --refutation, {reason}");
            }
            (ExportError::Refused(_), _) => return error.into(),
            (ExportError::Unsuited(_, Subject::Code), Document::Tradeoff(_)) => {
                "a code: choose one with --corner, or plot the curve with --to pgfplots"
            }
            (ExportError::Unsuited(_, Subject::Code), _) => {
                "a linear code, such as ldic design -o writes"
            }
            (ExportError::Unsuited(..), _) => "a curve, such as ldic tradeoff -o writes",
        };
        anyhow!("--to {format} needs {needs}")
    })
}
