//! Files, standard input and arguments, read as problems and documents.

mod binary;
mod bytes;
mod document;
mod lines;
mod problem;
mod source;

pub(crate) use self::binary::Binary;
pub(crate) use self::bytes::{open, read_until};
pub(crate) use self::document::{Parsed, skipped_keys};
pub(crate) use self::lines::{Line, Lines};
pub(crate) use self::problem::ProblemOptions;
pub(crate) use self::source::Source;
