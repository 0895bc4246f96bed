//! Why a scheme or the planner has no result.

use ldic_code::{BudgetError, CodeError};
use ldic_graph::ProblemError;

/// The condition of a scheme that a problem, a field or a goal fails.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Inapplicable(String);

impl Inapplicable {
    /// From a clause such as "the problem is not a directed cycle".
    pub fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }
}

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DesignError {
    /// The problem is a general one.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// The budget makes no sense.
    #[error(transparent)]
    Budget(#[from] BudgetError),
    /// Another part of the request makes no sense.
    #[error("{0}")]
    Request(String),
    /// The scheme that was asked for does not apply.
    #[error("the scheme {0} does not apply: {1}")]
    Inapplicable(&'static str, Inapplicable),
    /// No code that meets the goal was found.
    #[error("{0}")]
    NoCode(String),
    /// A scheme gave a subcode that does not fit the problem.
    #[error(transparent)]
    Code(#[from] CodeError),
}

impl DesignError {
    /// Whether the problem or the request is at fault, as opposed to a search that found nothing.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Problem(_) | Self::Budget(_) | Self::Request(_))
    }
}
