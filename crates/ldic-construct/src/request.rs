//! What a user asks of the planner, and what comes back.

use std::collections::BTreeSet;
use std::slice::from_ref;

use ldic_code::{Budget, Certificate, CodeDocument, LinearCode, Measure, Stop};
use ldic_core::Rational;
use ldic_field::{Field, Gf};
use ldic_graph::Problem;

use crate::DesignError;

const MOST_BUDGET_DIGITS: usize = Rational::MAX_DIGITS / 4;

/// What to minimise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The rate, within a budget. With [`Budget::Unlimited`], the rate and then the locality.
    LeastRate(Budget),
    /// The locality, at this rate or less.
    LeastLocality(Rational),
    /// The average locality, at this rate or less.
    LeastAverageLocality(Rational),
}

impl Goal {
    /// The least locality by this measure, at this rate or less.
    pub fn least_locality(measure: Measure, rate: Rational) -> Self {
        match measure {
            Measure::Max => Self::LeastLocality(rate),
            Measure::Average => Self::LeastAverageLocality(rate),
        }
    }

    /// The measure of locality that it minimises, or that breaks a tie in rate.
    pub fn measure(&self) -> Measure {
        if matches!(self, Self::LeastAverageLocality(_)) { Measure::Average } else { Measure::Max }
    }
}

/// A goal, and the limits on how it is met.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// What to minimise.
    pub goal: Goal,
    /// The most parts that a message may be cut into. By default this is 4,096, but a connected
    /// piece of more than 16 receivers takes more than 64 only for a code that is proven optimal.
    pub max_subpackets: Option<usize>,
    /// The one scheme to use. By default, all of them are mixed.
    pub scheme: Option<String>,
    /// Whether the code may be over any of the planner's fields, and not only its first.
    pub any_field: bool,
    /// Whether the parts may be uneven even if the problem has no sizes.
    pub uneven_parts: bool,
    /// Whether every part must have a whole size, as bytes need.
    pub whole_parts: bool,
}

impl Request {
    /// The goal with no further limits.
    pub fn new(goal: Goal) -> Self {
        Self {
            goal,
            max_subpackets: None,
            scheme: None,
            any_field: false,
            uneven_parts: false,
            whole_parts: false,
        }
    }

    pub(crate) fn has_even_parts(&self, problem: &Problem) -> bool {
        problem.sizes().is_none() && !self.uneven_parts
    }

    pub(crate) fn check(&self, problem: &Problem) -> Result<(), DesignError> {
        match &self.goal {
            Goal::LeastRate(budget) => budget.check(problem.receiver_count())?,
            Goal::LeastLocality(rate) | Goal::LeastAverageLocality(rate)
                if *rate <= Rational::ZERO =>
            {
                return Err(DesignError::Request(format!("the rate must be positive, not {rate}")));
            }
            Goal::LeastLocality(_) | Goal::LeastAverageLocality(_) => {}
        }
        let limits = match &self.goal {
            Goal::LeastRate(Budget::Each(limits)) => limits,
            Goal::LeastRate(Budget::Max(limit) | Budget::Average(limit)) => from_ref(limit),
            Goal::LeastRate(Budget::Unlimited)
            | Goal::LeastLocality(_)
            | Goal::LeastAverageLocality(_) => &[],
        };
        // The lower bound is spelt with all their digits, and must be short enough to read back.
        let digits = |number: &Rational| number.to_string().len();
        let denominators: BTreeSet<_> = limits.iter().map(Rational::denominator).collect();
        let longest = limits.iter().map(digits).max().unwrap_or(0);
        if longest.max(denominators.iter().map(digits).sum()) > MOST_BUDGET_DIGITS {
            return Err(DesignError::Request(format!(
                "the budget's fractions have more than {MOST_BUDGET_DIGITS} digits: round them"
            )));
        }
        if self.max_subpackets == Some(0) {
            return Err(DesignError::Request("a message needs at least 1 subpacket".into()));
        }
        Ok(())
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
    /// If the goal was the least locality: its rate, and the proof of the most locality that every
    /// code of that rate is known to need.
    pub locality_proof: Option<(Rational, Certificate)>,
    /// Why the search ended.
    pub stopped: Stop,
    /// A code over another of the planner's fields that meets the goal better, if one was found.
    pub over_other_field: Option<LinearCode<F>>,
}

impl From<Design> for CodeDocument {
    fn from(design: Design) -> Self {
        let mut document = Self::new(design.code);
        document.scheme = Some(design.scheme);
        document.budget = Some(design.budget);
        document.lower_bound = Some(design.lower_bound);
        document.certificates = vec![design.certificate];
        document.stopped = Some(design.stopped);
        if let Some((rate, proof)) = design.locality_proof {
            document.certificates.extend((proof != document.certificates[0]).then_some(proof));
            document.rate_limit = Some(rate);
            document.locality_bound = Some(document.proven_locality());
        }
        document
    }
}
