//! The JSON documents. `docs/formats.md` describes them for users.

mod codes;
mod document;
mod header;
mod pieces;
mod results;
mod skipped;
mod write;

pub use self::codes::{Claims, CodeDocument, TableDocument};
pub use self::document::{Document, JsonError};
pub use self::header::JSON_VERSION;
pub(crate) use self::pieces::{field, fitting};
pub use self::write::{to_json, write_json};
