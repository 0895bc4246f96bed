//! One code, designed and verified, with what that cost.

use std::time::Duration;

use anyhow::Result;
use ldic::{Answer, Budget, Code, Goal, Problem, Rational, Request, Solver};

use crate::clock::timed;
use crate::memory::Peak;

pub(super) struct Designed {
    pub(super) rate: Rational,
    pub(super) lower_bound: Rational,
    pub(super) subpackets: usize,
    pub(super) designing: Duration,
    pub(super) verifying: Duration,
    pub(super) memory: Peak,
}

impl Designed {
    pub(super) fn measure(solver: &Solver, problem: &Problem, budget: Budget) -> Result<Self> {
        Peak::reset();
        let request = Request::new(Goal::LeastRate(budget));
        let (answer, time) = timed(|| solver.design(problem, &request));
        let Answer { document, check_time, .. } = answer?;
        Ok(Self {
            rate: document.code.rate(),
            lower_bound: document.lower_bound.unwrap_or_default(),
            subpackets: document.code.subpackets(),
            designing: time - check_time,
            verifying: check_time,
            memory: Peak::of_this_process(),
        })
    }

    pub(super) fn time(&self) -> Duration {
        self.designing + self.verifying
    }
}

/// A whole number as it is, and any other to three places.
pub(super) fn decimal(value: &Rational) -> String {
    if value.is_integer() { value.to_string() } else { format!("{:.3}", value.to_f64()) }
}
