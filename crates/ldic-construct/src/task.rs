use std::sync::OnceLock;

use ldic_bounds::{FractionalColouring, Minrank, fractional_chromatic_number, minrank_with_effort};
use ldic_code::Budget;
use ldic_field::Field;
use ldic_graph::{Digraph, Graph, Problem, Search};

use crate::{DesignError, Goal, Request};

/// Up to this many receivers, searches end when their work is done and programs are solved
/// exactly. Above it, they go on while time lasts and the answers are rounded.
pub(crate) const SMALL: usize = 16;

/// The most subpackets of a design, unless more are allowed and give a proven optimum; and the
/// most for a large one by default, unless it is optimal.
pub(crate) const MOST_SUBPACKETS: usize = 4096;
pub(crate) const PRACTICAL_SUBPACKETS: usize = 64;

/// The most parts of all messages together in a design, which keeps its file to tens of megabytes.
const MOST_PARTS: usize = 1_000_000;

/// What a [`Scheme`](crate::Scheme) is asked to serve, with the results that schemes share.
pub struct Task<F: Field> {
    problem: Problem,
    digraph: Digraph,
    field: F,
    pub(crate) request: Request,
    interference: OnceLock<Graph>,
    minrank: OnceLock<Minrank<F>>,
    colouring: OnceLock<FractionalColouring>,
}

impl<F: Field> Task<F> {
    /// Checks that receiver `i` wants message `i` and that the request makes sense.
    pub fn new(problem: &Problem, field: F, request: Request) -> Result<Self, DesignError> {
        let digraph = problem.digraph()?;
        match &request.goal {
            Goal::LeastRate(budget) => budget.check(digraph.order())?,
            Goal::LeastLocality(rate) if rate.is_negative() || rate.is_zero() => {
                return Err(DesignError::Request(format!("the rate must be positive, not {rate}")));
            }
            Goal::LeastLocality(_) => {}
        }
        if request.max_subpackets == Some(0) {
            return Err(DesignError::Request("a message needs at least 1 subpacket".into()));
        }
        let (interference, minrank, colouring) = Default::default();
        Ok(Self {
            problem: problem.clone(),
            digraph,
            field,
            request,
            interference,
            minrank,
            colouring,
        })
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Its side-information digraph.
    pub fn digraph(&self) -> &Digraph {
        &self.digraph
    }

    /// The field.
    pub fn field(&self) -> &F {
        &self.field
    }

    /// The goal. For a whole curve it is the least rate with no budget.
    pub fn goal(&self) -> &Goal {
        &self.request.goal
    }

    /// The most subpackets that a code may have.
    pub fn max_subpackets(&self) -> usize {
        self.request.max_subpackets.unwrap_or(MOST_SUBPACKETS).min(MOST_PARTS / self.order())
    }

    /// Whether one scheme was asked for by name. Otherwise each is one of many, and should pass
    /// over work that takes long.
    pub fn has_one_scheme(&self) -> bool {
        self.request.scheme.is_some()
    }

    /// A fitting matrix of the lowest rank found. The first call does the search.
    pub fn minrank(&self, search: &Search) -> &Minrank<F> {
        let effort = if self.has_one_scheme() { 1 << 22 } else { 1 << 13 };
        self.minrank.get_or_init(|| minrank_with_effort(&self.digraph, &self.field, effort, search))
    }

    pub(crate) fn order(&self) -> usize {
        self.digraph.order()
    }

    pub(crate) fn is_small(&self) -> bool {
        self.order() <= SMALL
    }

    /// Whether the goal lets nobody read more than it wants, so that only cliques are of use.
    pub(crate) fn needs_locality_one(&self) -> bool {
        matches!(self.goal(), Goal::LeastRate(budget) if is_locality_one(budget))
    }

    pub(crate) fn interference(&self) -> &Graph {
        self.interference.get_or_init(|| self.digraph.interference())
    }

    /// The best fractional colouring found. The first call does the search.
    pub(crate) fn colouring(&self, search: &Search) -> &FractionalColouring {
        self.colouring.get_or_init(|| fractional_chromatic_number(self.interference(), search))
    }
}

pub(crate) fn is_locality_one(budget: &Budget) -> bool {
    match budget {
        Budget::Max(limit) | Budget::Average(limit) => *limit == 1.into(),
        Budget::Each(limits) => limits.iter().all(|limit| *limit == 1.into()),
        _ => false,
    }
}
