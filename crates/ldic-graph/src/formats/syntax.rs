//! What a format provides, and what it is given.

use super::error::ReadError;
use super::format::Format;
use super::source::Source;
use crate::Problem;

/// How one format is recognised, read and written.
pub(super) struct Syntax {
    /// Whether the format's data starts on the first line of this text.
    pub(super) recognises: fn(Source) -> bool,
    pub(super) read: fn(Source, &mut Context) -> Result<Problem, ReadError>,
    /// The error says what the format cannot hold.
    pub(super) write: fn(&Problem) -> Result<String, String>,
}

/// How to read a problem. Start from the default and set the fields that differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it is not to be detected.
    pub format: Option<Format>,
    /// Each arc is knowledge both ways.
    pub undirected: bool,
    /// The graph is the interference graph: a receiver knows exactly the messages to which it
    /// has no arc or edge.
    pub interference: bool,
    /// An arc `i → j` means that `j` knows `i`.
    pub transpose: bool,
}

/// What a format's reader is told, and where it leaves its warnings.
#[derive(Default)]
pub(super) struct Context {
    pub(super) options: ReadOptions,
    pub(super) warnings: Vec<String>,
}

impl Context {
    pub(super) fn new(options: ReadOptions) -> Self {
        Self { options, warnings: Vec::new() }
    }

    pub(super) fn warn_of_whole(&mut self, warning: &str) {
        self.warnings.push(warning.to_owned());
    }

    pub(super) fn warn(&mut self, line: usize, warning: impl AsRef<str>) {
        self.warnings.push(format!("line {line}: {}", warning.as_ref()));
    }
}
