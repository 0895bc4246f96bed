//! One binary code, designed and verified, with what that cost.

use std::time::Duration;

use anyhow::{Context, Result};
use ldic_code::{Budget, Code, CodeDocument, Rational};
use ldic_construct::{Goal, Planner, Request};
use ldic_field::Gf;
use ldic_graph::{Problem, Search};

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
    pub(super) fn measure(problem: &Problem, budget: Budget, limit: Duration) -> Result<Self> {
        Peak::reset();
        let request = Request::new(Goal::LeastRate(budget));
        let search = Search::default().with_time_limit(limit);
        let (design, designing) =
            timed(|| Planner::new(Gf::BINARY).design(problem, &request, &search));
        let design = design?;
        let (rate, subpackets) = (design.code.rate(), design.code.subpackets());
        let (lower_bound, document) = (design.lower_bound.clone(), CodeDocument::from(design));
        let (verdict, verifying) =
            timed(|| ldic_verify::code_document(&document, &Search::default()));
        verdict.context("the code is refused")?;
        Ok(Self { rate, lower_bound, subpackets, designing, verifying, memory: Peak::own() })
    }

    pub(super) fn time(&self) -> Duration {
        self.designing + self.verifying
    }
}

/// A whole number as it is, and any other to three places.
pub(super) fn decimal(value: &Rational) -> String {
    if value.is_integer() { value.to_string() } else { format!("{:.3}", value.to_f64()) }
}
