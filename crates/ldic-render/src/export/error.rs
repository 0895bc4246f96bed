//! What each format needs, and why it may be refused.

/// What a format shows of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The problem of any document, and as JSON all of it.
    Problem,
    /// A linear code, and in LaTeX the proofs of any answer.
    Code,
    /// A curve, and as CSV any answer.
    Curve,
    /// A refutation.
    Refutation,
}

/// Why a document cannot be exported.
#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    /// The document is of another kind than the format needs.
    #[error("the format {0} needs {needs}", needs = if *.1 == Subject::Code { "a linear code" } else { "a curve" })]
    Unsuited(String, Subject),
    /// There is no such format, or it cannot hold this problem.
    #[error("{0}")]
    Refused(String),
}
