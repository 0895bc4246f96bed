//! Files, standard input and arguments, read as problems and documents.

mod lines;
mod problem;
mod source;

use std::fs::File;
use std::io;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use ldic_code::Document;

pub(crate) use self::lines::{Line, Lines};
pub(crate) use self::problem::ProblemOptions;
pub(crate) use self::source::Source;

/// Opens a file for reading, with an error that names it.
pub(crate) fn open(path: &Path) -> Result<File> {
    ensure!(!path.is_dir(), "{} is a directory, not a file", path.display());
    match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            bail!("{}: there is no such file", path.display())
        }
        result => result.with_context(|| format!("cannot read {}", path.display())),
    }
}

/// Reads a JSON document from a file, or from standard input for `-`.
pub(crate) fn document(path: &Path) -> Result<Document> {
    Source::open(path)?.document()
}

/// The document in a text, which may have comments or a title above it.
fn parse_document(text: &str) -> Result<Document> {
    let mut lines = text.split_inclusive(['\n', '\r']);
    let above: usize = lines
        .by_ref()
        .take_while(|line| !line.trim_start().starts_with(['{', '[']))
        .map(str::len)
        .sum();
    let (preamble, body) = text.split_at(above);
    ensure!(
        body.trim_start().starts_with('{'),
        "this is not a JSON document such as ldic design -o writes"
    );
    if preamble.trim().is_empty() {
        return Ok(Document::from_json(text)?);
    }
    ensure!(!preamble.contains('"'), "the JSON has lost its start");
    // The line breaks stay, so that an error still names the right line.
    Ok(Document::from_json(&(preamble.replace(|c| c != '\n', "") + body))?)
}
