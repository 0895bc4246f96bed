//! Files, standard input and arguments, read as problems and documents.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use ldic_code::Document;

use crate::output::is_standard;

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
    let mut text = String::new();
    if is_standard(path) {
        io::stdin().read_to_string(&mut text)?
    } else {
        open(path)?.read_to_string(&mut text)?
    };
    Document::from_json(&text).with_context(|| path.display().to_string())
}
