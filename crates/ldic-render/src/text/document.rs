use ldic_code::Document;

use super::{Text, bounds, code, curve, problem};

impl Text {
    /// Any document.
    pub fn document(&self, document: &Document) -> String {
        match document {
            Document::Code(code) => self.code(code),
            Document::Table(table) => self.table_code(&table.code),
            Document::Tradeoff(curve) => self.tradeoff(curve),
            Document::Bounds(bounds) => self.bounds(bounds),
            Document::Problem(problem) => self.problem(problem),
        }
    }
}

/// The top line of a document's text.
pub fn answer(document: &Document) -> String {
    match document {
        Document::Code(document) => code::answer(document),
        Document::Table(table) => code::figures(&table.code),
        Document::Tradeoff(tradeoff) => curve::answer(tradeoff),
        Document::Bounds(document) => bounds::answer(document),
        Document::Problem(problem) => problem::answer(problem),
    }
}
