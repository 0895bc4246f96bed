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

/// The document in a text, which may have a title or comments above it and a Markdown fence.
fn parse_document(text: &str) -> Result<Document> {
    let is_above = |line: &&str| !line.trim_start().starts_with(['{', '[', '"']);
    let above = text.split_inclusive(['\n', '\r']).take_while(is_above).map(str::len).sum();
    let (preamble, body) = text.split_at(above);
    ensure!(
        body.trim_start().starts_with('{'),
        "this is not a JSON document such as ldic design -o writes"
    );
    if preamble.trim().is_empty() {
        return Ok(Document::from_json(text)?);
    }
    // The line breaks stay, so that an error still names the right line.
    let body = body.trim_end().trim_end_matches("```");
    Ok(Document::from_json(&(preamble.replace(|c| c != '\n', "") + body))?)
}
