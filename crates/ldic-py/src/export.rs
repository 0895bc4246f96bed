//! A document in the formats of `ldic show --to`.

use ldic_code::Document as Content;
use ldic_render::{Language, Sheet, matrices};
use pyo3::prelude::*;

use crate::document::Document;
use crate::error::bad_input;

#[pyfunction]
pub(crate) fn export(py: Python<'_>, document: &Document, format: &str) -> PyResult<String> {
    let content = &*document.0;
    py.detach(|| {
        Ok(match (content, format) {
            (_, "json") => ldic_code::to_json(content),
            (_, "dot") => ldic_graph::to_dot(content.problem()),
            (Content::Code(own), "latex") => ldic_render::latex(&own.code),
            (Content::Code(own), "numpy") => matrices(&own.code, Language::NumPy),
            (Content::Code(own), "matlab") => matrices(&own.code, Language::Matlab),
            (Content::Code(own), "sage") => matrices(&own.code, Language::Sage),
            (Content::Tradeoff(curve), "csv") => ldic_render::csv(curve),
            (Content::Tradeoff(curve), "pgfplots") => ldic_render::pgfplots(curve),
            (Content::Tradeoff(curve), "svg") => ldic_render::svg(curve),
            (Content::Code(_) | Content::Bounds(_), "csv") => {
                let mut sheet = Sheet::default();
                sheet.push(1, &content.problem().to_string(), Ok(content));
                sheet.to_string()
            }
            (_, "latex" | "numpy" | "matlab" | "sage") => {
                return Err(bad_input(format_args!("the format {format} needs a linear code")));
            }
            (_, "csv" | "pgfplots" | "svg") => {
                return Err(bad_input(format_args!("the format {format} needs a curve")));
            }
            _ => ldic_graph::write(content.problem(), format.parse().map_err(bad_input)?)
                .map_err(bad_input)?,
        })
    })
}
