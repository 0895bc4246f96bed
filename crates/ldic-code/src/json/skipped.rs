//! The keys of a document that its reader did not use.

use itertools::Itertools;
use serde::de::{DeserializeOwned, Error};
use serde_ignored::Path;

/// Reads a value, and lists the places of the keys that were passed over.
///
/// The readers refuse a known key that comes twice, and this refuses an unknown one. It cannot see
/// into `#[serde(flatten)]`, so no reader uses that.
pub(super) fn read<T: DeserializeOwned>(
    text: &str,
    skipped: &mut Vec<String>,
) -> serde_json::Result<T> {
    let mut json = serde_json::Deserializer::from_str(text);
    let value = serde_ignored::deserialize(&mut json, |path| skipped.push(place(&path)))?;
    json.end()?;
    match skipped.iter().duplicates().next() {
        Some(place) => Err(Error::custom(format_args!("duplicate field `{place}`"))),
        None => Ok(value),
    }
}

/// Such as `upper[2].code.note`, counting from 1.
fn place(path: &Path) -> String {
    match path {
        Path::Root => String::new(),
        Path::Seq { parent, index } => format!("{}[{}]", place(parent), index + 1),
        Path::Map { parent, key } => {
            let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
            let is_plain = !key.is_empty() && key.chars().all(is_plain);
            let key = if is_plain { key.clone() } else { format!("{key:?}") };
            let parent = place(parent);
            if parent.is_empty() { key } else { format!("{parent}.{key}") }
        }
        Path::Some { parent }
        | Path::NewtypeStruct { parent }
        | Path::NewtypeVariant { parent } => place(parent),
    }
}
