use ldic_construct::DesignError;
use ldic_verify::Failure;

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request makes no sense, or no code was found that meets it.
    #[error(transparent)]
    Design(#[from] DesignError),
    /// A code that was given to start from cannot be used.
    #[error("{0}")]
    Start(String),
    /// The threads could not be started.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// The checker refused what a search found.
    #[error(
        "the checker rejected the answer found, which is a fault in ldic or in an added scheme: {0}"
    )]
    Rejected(Failure),
    /// A search panicked.
    #[error("ldic or an added scheme met a fault of its own on this problem")]
    Panicked,
}

impl Error {
    /// Whether the caller's input is at fault, as opposed to a search that failed.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Design(error) => error.is_bad_input(),
            Self::Start(_) | Self::Threads(_) => true,
            Self::Rejected(_) | Self::Panicked => false,
        }
    }
}
