//! Text for a person: the answer on the top line, then short tables.

mod bounds;
mod code;
mod curve;
mod names;
mod page;
mod problem;
mod proof;

use ldic_code::{Document, Rational};

/// How much to say about a document.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Text {
    /// Whether to list everything, where long lists are otherwise cut short.
    pub all: bool,
    /// Whether to spell out the certificates, and the codes inside curves and bounds.
    pub evidence: bool,
    /// The rate within which a code was to have the least locality, if that was the question.
    pub target_rate: Option<Rational>,
}

impl Text {
    /// Any document.
    pub fn document(&self, document: &Document) -> String {
        match document {
            Document::Code(code) => self.code(code),
            Document::Table(table) => self.table_code(&table.code),
            Document::Tradeoff(curve) => self.tradeoff(curve),
            Document::Bounds(bounds) => self.bounds(bounds),
            _ => self.problem(document.problem()),
        }
    }
}

/// The top line of a document's text.
pub fn answer(document: &Document) -> String {
    match document {
        Document::Code(document) => code::answer(document, None),
        Document::Table(table) => code::figures(&table.code),
        Document::Tradeoff(tradeoff) => curve::answer(tradeoff),
        Document::Bounds(document) => bounds::answer(document),
        _ => problem::answer(document.problem()),
    }
}
