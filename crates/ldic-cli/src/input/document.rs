use anyhow::{Result, ensure};
use itertools::Itertools;
use ldic_code::Document;

use crate::error::warn;

/// The fields that `ldic batch` puts before those of a document. They claim nothing.
const BATCH_FIELDS: [&str; 4] = ["line", "job", "name", "warnings"];

/// A document, and what its text held besides.
pub(crate) struct Parsed {
    pub(crate) document: Document,
    /// The places of the keys that no reader knows.
    pub(crate) skipped: Vec<String>,
}

impl Parsed {
    pub(crate) fn from_json(text: &str) -> Result<Self> {
        let (document, mut skipped) = Document::from_json_with_skipped(text)?;
        skipped.retain(|key| !BATCH_FIELDS.contains(&key.as_str()));
        Ok(Self { document, skipped })
    }

    /// The document in a text, which may have a title or comments above it and a Markdown fence.
    pub(super) fn from_file(text: &str) -> Result<Self> {
        let is_above = |line: &&str| !line.trim_start().starts_with(['{', '[', '"']);
        let above = text.split_inclusive(['\n', '\r']).take_while(is_above).map(str::len).sum();
        let (preamble, body) = text.split_at(above);
        ensure!(
            body.trim_start().starts_with('{'),
            "this is not a JSON document such as ldic design -o writes"
        );
        if preamble.trim().is_empty() {
            return Self::from_json(text);
        }
        // The line breaks stay, so that an error still names the right line.
        let body = body.trim_end().trim_end_matches("```");
        Self::from_json(&(preamble.replace(|c| c != '\n', "") + body))
    }

    /// The document, after a warning about any keys that were skipped.
    pub(crate) fn with_warning(self) -> Document {
        skipped_keys(&self.skipped, false).into_iter().for_each(warn);
        self.document
    }
}

/// A phrase that names the keys, or the first few of them. `None` if there are none.
pub(crate) fn skipped_keys(places: &[String], all: bool) -> Option<String> {
    const NAMED: usize = 10;

    let (named, rest) = places.split_at(if all { places.len() } else { places.len().min(NAMED) });
    let more = (!rest.is_empty()).then(|| format!("and {} more", rest.len()));
    let list = named.iter().chain(&more).join(", ");
    (!places.is_empty()).then(|| format!("unknown keys were skipped, and not checked: {list}"))
}
