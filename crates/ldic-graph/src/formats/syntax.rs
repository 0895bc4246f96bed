//! What a format provides, and what it is given.

use super::error::ReadError;
use super::format::Format;
use super::source::Source;
use crate::{Message, Problem};

/// How one format is recognised, read and written.
pub(super) struct Syntax {
    /// Whether the format's data starts on the first line of this text.
    pub(super) recognises: fn(Source) -> bool,
    pub(super) read: fn(Source, &mut Context) -> Result<Problem, ReadError>,
    /// The error says what the format cannot hold.
    pub(super) write: fn(&Problem) -> Result<String, String>,
}

pub(super) fn is_only_read(_: &Problem) -> Result<String, String> {
    Err("it is read, but not written; use json".into())
}

/// The code that a [placement delivery array](Format::Pda) prescribes for its problem.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Delivery {
    /// The messages that each transmission adds up, in the order of the array's numbers.
    pub sums: Vec<Vec<Message>>,
    /// The first few pairs of cells that keep a user from decoding, one sentence each.
    pub faults: Vec<String>,
}

/// How to read a problem. Start from the default and set the fields that differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, if it is not to be detected.
    pub format: Option<Format>,
    /// The format to use without a [`format`](Self::format), where the caller knows it from a type.
    /// What could mean two problems is then refused, as it is when the format is detected.
    pub assumed_format: Option<Format>,
    /// Each arc is knowledge both ways.
    pub undirected: bool,
    /// The graph is the interference graph: a receiver knows exactly the messages to which it
    /// has no arc or edge.
    pub interference: bool,
    /// An arc `i → j` means that `j` knows `i`.
    pub transpose: bool,
}

/// What a format's reader is told, and where it leaves what it finds besides the problem.
#[derive(Default)]
pub(super) struct Context {
    pub(super) options: ReadOptions,
    pub(super) warnings: Vec<String>,
    pub(super) delivery: Option<Delivery>,
}

impl Context {
    pub(super) fn new(options: ReadOptions) -> Self {
        Self { options, ..Self::default() }
    }

    pub(super) fn warn_of_whole(&mut self, warning: &str) {
        self.warnings.push(warning.to_owned());
    }

    pub(super) fn warn(&mut self, line: usize, warning: impl AsRef<str>) {
        self.warnings.push(format!("line {line}: {}", warning.as_ref()));
    }
}
