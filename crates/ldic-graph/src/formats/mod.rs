//! The text formats of a problem, which `docs/problems.md` describes for users.
//!
//! A format is one file that defines a [`Syntax`], and is registered in this one.

mod arcs;
mod bar;
mod cells;
mod digraph6;
mod dimacs;
mod dot;
mod edges;
mod error;
mod graph6;
mod grid;
mod headings;
mod json;
mod labels;
mod listing;
mod matrix;
mod nauty;
mod reading;
mod sets;
mod source;
mod sparse6;
mod table;
mod tokens;
mod typeset;

use std::fmt;
use std::str::FromStr;

pub(crate) use arcs::Arcs;
pub use dot::to_dot;
pub use error::{ReadError, WriteError};
pub(crate) use error::{excerpt, unknown_name};
pub use json::VERSION as JSON_VERSION;
pub(crate) use labels::natural;
use reading::Context;
pub use reading::{ReadOptions, Reading, read};
use source::Source;

use crate::Problem;

/// A way to write a problem down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// What each receiver wants and knows: `(1|2,3),(2|3),(3|1)`.
    Bar,
    /// What each receiver knows: `[[2,3],[3],[1]]` or `{1: [2,3], 2: [3], 3: [1]}`.
    Sets,
    /// An adjacency matrix or a fitting pattern, with a row for each receiver.
    Matrix,
    /// A line `i j` wherever receiver `i` knows message `j`.
    Edges,
    /// nauty's format for directed graphs: `&BX_`.
    Digraph6,
    /// nauty's format for undirected graphs: `Dhc`.
    Graph6,
    /// nauty's format for sparse undirected graphs: `:DaY_~`.
    Sparse6,
    /// The undirected graphs of colouring benchmarks: `p edge 5 5`, then `e 1 2` and so on.
    Dimacs,
    /// The documents that `ldic` writes, and networkx's node-link data.
    Json,
}

/// All that the crate knows about one format.
struct Syntax {
    name: &'static str,
    /// Whether the format's data starts on the first line of this text.
    recognises: fn(Source) -> bool,
    read: fn(Source, &mut Context) -> Result<Problem, ReadError>,
    /// The error says what the format cannot hold.
    write: fn(&Problem) -> Result<String, String>,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Bar,
        Self::Sets,
        Self::Matrix,
        Self::Edges,
        Self::Digraph6,
        Self::Graph6,
        Self::Sparse6,
        Self::Dimacs,
        Self::Json,
    ];

    /// The order in which formats are offered a text: those that are surest of it come first.
    const DETECTION: [Self; Self::ALL.len()] = [
        Self::Digraph6,
        Self::Sparse6,
        Self::Graph6,
        Self::Dimacs,
        Self::Json,
        Self::Bar,
        Self::Matrix,
        Self::Edges,
        Self::Sets,
    ];

    fn syntax(self) -> &'static Syntax {
        match self {
            Self::Bar => &bar::SYNTAX,
            Self::Sets => &sets::SYNTAX,
            Self::Matrix => &matrix::SYNTAX,
            Self::Edges => &edges::SYNTAX,
            Self::Digraph6 => &digraph6::SYNTAX,
            Self::Graph6 => &graph6::SYNTAX,
            Self::Sparse6 => &sparse6::SYNTAX,
            Self::Dimacs => &dimacs::SYNTAX,
            Self::Json => &json::SYNTAX,
        }
    }

    /// The name that `--from` and `--to` take.
    pub fn name(self) -> &'static str {
        self.syntax().name
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = ReadError;

    fn from_str(name: &str) -> Result<Self, ReadError> {
        let names = Self::ALL.iter().map(|format| format.name());
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| unknown_name("format", name, &Vec::from_iter(names)))
    }
}

/// The problem in this format, ending in a line break. [`read`] gives the same problem back.
///
/// Only JSON holds every problem. Labels are kept by JSON and by edge lists.
pub fn write(problem: &Problem, format: Format) -> Result<String, WriteError> {
    (format.syntax().write)(problem).map_err(|reason| WriteError { format, reason })
}
