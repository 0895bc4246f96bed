use ldic_code::{CodeError, LinearCode, Recipe};
use ldic_core::Interrupted;
use ldic_field::Field;
use ldic_graph::{ProblemError, Receiver};

/// Why an operation has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OperationError {
    /// A condition of the theorem fails, or the result would be too large.
    #[error("{0}")]
    Condition(String),
    /// The code is not valid.
    #[error("receiver {0} cannot decode from the symbols that it reads")]
    Undecodable(Receiver),
    /// The problem is a general one.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The result would be malformed.
    #[error(transparent)]
    Code(#[from] CodeError),
    /// The deadline struck.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

impl OperationError {
    pub(crate) fn new(condition: impl Into<String>) -> Self {
        Self::Condition(condition.into())
    }
}

/// Every receiver's decoder, or the first receiver without one.
pub(super) fn decoders<F: Field>(
    code: &LinearCode<F>,
) -> Result<Vec<Vec<Recipe<F::Element>>>, OperationError> {
    if !code.is_uniform() {
        return Err(OperationError::new("this needs messages of one size, cut into equal parts"));
    }
    let decoder =
        |receiver| code.decoder(receiver).map_err(|_| OperationError::Undecodable(receiver));
    (0..ldic_code::Code::queries(code).len()).map(Receiver::new).map(decoder).collect()
}
