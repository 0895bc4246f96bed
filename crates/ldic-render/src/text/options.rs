/// How much to say about a document.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Text {
    /// Whether to list everything, where long lists are otherwise cut short.
    pub all: bool,
    /// Whether to spell out the certificates, and the codes inside curves and bounds.
    pub evidence: bool,
}
