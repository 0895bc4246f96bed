//! Files and text, read as problems, codes and documents. Nothing here checks a claim.

use std::error::Error;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use ldic::Gf;
use ldic_code::{CodeDocument, Document as Content};
use ldic_formats::{MAX_FILE_BYTES, ReadOptions, Reading, check_size, decode_text, problem};
use pyo3::prelude::*;

use crate::document::Document;
use crate::error::bad_input;

/// The text of a file.
#[pyfunction]
pub(crate) fn read_file(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    let read = || -> Result<String, Box<dyn Error>> {
        let mut file = match File::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err("there is no such file")?,
            opened => opened?,
        };
        let mut bytes = Vec::new();
        (&mut file).take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        check_size(&bytes, bytes.len() as u64)?;
        file.read_to_end(&mut bytes)?;
        Ok(decode_text(&bytes)?.into_owned())
    };
    py.detach(|| read().map_err(bad_input))
}

/// The problem, and the warnings about it.
#[pyfunction]
pub(crate) fn read_problem(
    py: Python<'_>,
    text: &str,
    format: Option<&str>,
    is_matrix: bool,
    undirected: bool,
    interference: bool,
    transpose: bool,
) -> PyResult<(Document, Vec<String>)> {
    let mut options = ReadOptions::default();
    options.format = format.map(str::parse).transpose().map_err(bad_input)?;
    options.assumed_format = is_matrix.then_some(problem::MATRIX);
    options.undirected = undirected;
    options.interference = interference;
    options.transpose = transpose;
    let Reading { problem, warnings, .. } =
        py.detach(|| ldic_formats::read(text, &options)).map_err(bad_input)?;
    Ok((Content::Problem(problem).into(), warnings))
}

/// The code in which every receiver reads all these symbols, and the warnings about it.
#[pyfunction]
pub(crate) fn read_code(
    py: Python<'_>,
    text: &str,
    problem: &Document,
    field: Option<u64>,
) -> PyResult<(Document, Vec<String>)> {
    let field = field.map(Gf::new).transpose().map_err(bad_input)?;
    let problem = problem.0.problem().clone();
    let (code, warnings) =
        py.detach(|| ldic_formats::read_code(problem, field, text)).map_err(bad_input)?;
    Ok((CodeDocument::new(code).into(), warnings))
}

/// The document, and the places of the keys that no reader knows.
#[pyfunction]
pub(crate) fn read_document(py: Python<'_>, text: &str) -> PyResult<(Document, Vec<String>)> {
    let (content, skipped) =
        py.detach(|| Content::from_json_with_skipped(text)).map_err(bad_input)?;
    Ok((content.into(), skipped))
}
