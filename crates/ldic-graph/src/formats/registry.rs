//! The reader and the writer of each format.

use super::format::Format;
use super::syntax::Syntax;
use super::{
    bar, digraph6, dimacs, edges, graph6, json, losses, matrix, matrix_market, pda, sets, sparse6,
};
use crate::Problem;

impl Format {
    /// The order in which formats are offered a text: those that are surest of it come first.
    pub(super) const DETECTION: [Self; Self::ALL.len()] = [
        Self::MatrixMarket,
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

    pub(super) fn syntax(self) -> &'static Syntax {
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
            Self::MatrixMarket => &matrix_market::SYNTAX,
            Self::Losses => &losses::SYNTAX,
            Self::Pda => &pda::SYNTAX,
        }
    }
}

/// Why a format cannot hold a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the {format} format cannot hold this problem: {reason}")]
pub struct WriteError {
    format: Format,
    reason: String,
}

/// The problem in this format, ending in a line break. [`read`](crate::read) gives the same
/// problem back.
///
/// Only JSON holds every problem. Labels are kept by JSON and by edge lists.
pub fn write(problem: &Problem, format: Format) -> Result<String, WriteError> {
    if problem.sizes().is_some() && format != Format::Json {
        return Err(WriteError { format, reason: "the messages have sizes; use json".into() });
    }
    (format.syntax().write)(problem).map_err(|reason| WriteError { format, reason })
}
