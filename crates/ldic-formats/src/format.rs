//! What a format provides, and what it is given.

use std::fmt;

use ldic_graph::{Message, Problem};

use crate::error::ReadError;
use crate::source::Source;

type Reader = fn(Source, &mut Context) -> Result<Problem, ReadError>;
type Writer = fn(&Problem) -> Result<String, String>;

/// A way to write a problem down. Two with the same name are equal.
#[derive(Clone, Copy)]
pub struct Format {
    name: &'static str,
    pub(crate) recognises: fn(Source) -> bool,
    pub(crate) read: Reader,
    write: Writer,
    pub(crate) layout: Layout,
}

/// Where a comment could be mistaken for data.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// Among the rows, or inside the brackets, of a table.
    Table,
    /// Inside a list.
    Lists,
    /// Nowhere.
    Free,
}

/// Why a format cannot hold a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the {format} format cannot hold this problem: {reason}")]
pub struct WriteError {
    format: Format,
    reason: String,
}

impl Format {
    /// A format that is read. `recognises` tells whether its data starts on the first line of a text.
    pub const fn new(name: &'static str, recognises: fn(Source) -> bool, read: Reader) -> Self {
        let write: Writer = |_| Err("it is read, but not written; use json".into());
        Self { name, recognises, read, write, layout: Layout::Free }
    }

    /// The same format, written by a function whose error says what it cannot hold.
    pub const fn with_writer(self, write: Writer) -> Self {
        Self { write, ..self }
    }

    pub(crate) const fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// The name that `--from` and `--to` take.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The problem in this format, ending in a line break. [`read`](crate::read) gives the same
    /// problem back.
    ///
    /// Only JSON holds every problem. Labels are kept by JSON and by edge lists.
    pub fn write(self, problem: &Problem) -> Result<String, WriteError> {
        let refuse = |reason| WriteError { format: self, reason };
        if problem.sizes().is_some() && self.name != "json" {
            return Err(refuse("the messages have sizes; use json".into()));
        }
        (self.write)(problem).map_err(refuse)
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Format {}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The code that a [placement delivery array](crate::problem::PDA) prescribes for its problem.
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
    /// Formats of your own, which are offered a text before the built-in ones.
    pub more_formats: &'static [Format],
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
pub struct Context {
    pub(crate) options: ReadOptions,
    pub(crate) warnings: Vec<String>,
    pub(crate) delivery: Option<Delivery>,
}

impl Context {
    pub(crate) fn new(options: ReadOptions) -> Self {
        Self { options, ..Self::default() }
    }

    pub(crate) fn warn_of_whole(&mut self, warning: &str) {
        self.warnings.push(warning.to_owned());
    }

    /// Tells the user of something that was dropped or assumed on this line.
    pub fn warn(&mut self, line: usize, warning: impl AsRef<str>) {
        self.warnings.push(format!("line {line}: {}", warning.as_ref()));
    }
}
