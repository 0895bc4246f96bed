//! The JSON documents. `docs/formats.md` describes them for users.

mod codes;
mod document;
mod header;
mod pieces;
mod results;
mod skipped;
mod write;

pub use codes::{Claims, CodeDocument, TableDocument};
pub use document::{Document, JsonError};
pub(crate) use pieces::{field, fitting};
pub use write::{to_json, write_json};
