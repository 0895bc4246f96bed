//! Documents in the formats of `ldic show --to`, and certificates in LaTeX.

use pyo3::prelude::*;

use crate::document::Document;
use crate::error::bad_input;

#[pyfunction]
pub(crate) fn export(py: Python<'_>, document: &Document, format: &str) -> PyResult<String> {
    let content = &*document.0;
    let needs = |kind| Err(bad_input(format_args!("the format {format} needs {kind}")));
    py.detach(|| match (ldic_render::export(content, format), format) {
        (Some(text), _) => Ok(text),
        (None, "latex" | "numpy" | "matlab" | "sage") => needs("a linear code"),
        (None, "csv" | "pgfplots" | "svg") => needs("a curve"),
        (None, _) => ldic_graph::write(content.problem(), format.parse().map_err(bad_input)?)
            .map_err(bad_input),
    })
}

#[pyfunction]
pub(crate) fn latex_proof(
    py: Python<'_>,
    document: &Document,
    certificate: &str,
) -> PyResult<String> {
    let certificate = serde_json::from_str(certificate).map_err(bad_input)?;
    Ok(py.detach(|| ldic_render::latex_proof(document.0.problem(), &certificate)))
}
