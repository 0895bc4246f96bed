//! What a user asks of the planner, and what comes back.

use ldic_code::{Budget, BudgetError, Certificate, CodeDocument, CodeError, LinearCode, Rational};
use ldic_field::{Field, Gf};
use ldic_graph::ProblemError;

use crate::Inapplicable;

/// What to minimise.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The rate, within a budget. With [`Budget::Unlimited`], the rate and then the locality.
    LeastRate(Budget),
    /// The locality, at this rate or less.
    LeastLocality(Rational),
}

/// A goal, and the limits on how it is met.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// What to minimise.
    pub goal: Goal,
    /// The most parts that a message may be cut into. By default this is 4,096 for problems with
    /// up to 16 receivers and for codes that are proven optimal, and 64 otherwise.
    pub max_subpackets: Option<usize>,
    /// The one scheme to use. By default, all of them are mixed.
    pub scheme: Option<String>,
}

impl Request {
    /// The goal with no further limits.
    pub fn new(goal: Goal) -> Self {
        Self { goal, max_subpackets: None, scheme: None }
    }
}

/// A code, and how much better any code could be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design<F: Field = Gf> {
    /// The code.
    pub code: LinearCode<F>,
    /// The names of the schemes that it came from, joined by `+`.
    pub scheme: String,
    /// The budget that was asked for, or the code's own locality when the goal was a rate.
    pub budget: Budget,
    /// No code within the budget, linear or not, has a lower rate.
    pub lower_bound: Rational,
    /// The proof of the lower bound.
    pub certificate: Certificate,
}

impl From<Design> for CodeDocument {
    fn from(design: Design) -> Self {
        let mut document = Self::new(design.code);
        document.scheme = Some(design.scheme);
        document.budget = Some(design.budget);
        document.lower_bound = Some(design.lower_bound);
        document.certificates = vec![design.certificate];
        document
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
