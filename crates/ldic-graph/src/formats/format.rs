//! The names of the formats.

use std::fmt;
use std::str::FromStr;

use super::error::{ReadError, unknown_name};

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
    /// An adjacency matrix under the banner `%%MatrixMarket`.
    MatrixMarket,
    /// A row for each receiver, with a 1 for each packet that it lost and a 0 for the others.
    Losses,
    /// A placement delivery array: a row for each piece of a file, and a column for each user.
    Pda,
}

impl Format {
    /// Every format that is detected and written.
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
        Self::MatrixMarket,
    ];

    /// The other formats. They look like a matrix, so they are read only on request.
    pub const READ_ONLY: &[Self] = &[Self::Losses, Self::Pda];

    /// The name that `--from` and `--to` take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bar => "bar",
            Self::Sets => "sets",
            Self::Matrix => "matrix",
            Self::Edges => "edges",
            Self::Digraph6 => "digraph6",
            Self::Graph6 => "graph6",
            Self::Sparse6 => "sparse6",
            Self::Dimacs => "dimacs",
            Self::Json => "json",
            Self::MatrixMarket => "matrix-market",
            Self::Losses => "losses",
            Self::Pda => "pda",
        }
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
        let formats = || Self::ALL.iter().chain(Self::READ_ONLY);
        let names = formats().map(|format| format.name());
        let found = formats().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| unknown_name("format", name, &Vec::from_iter(names)))
    }
}
