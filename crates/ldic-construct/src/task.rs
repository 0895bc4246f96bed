use std::sync::OnceLock;
use std::time::Duration;

use ldic_bounds::{
    FractionalColouring, Minrank, acyclic_set, fractional_chromatic_number, minrank,
    minrank_with_effort,
};
use ldic_field::Field;
use ldic_graph::{Digraph, Graph, Problem, Search};

use crate::allowance::is_locality_one;
use crate::effort::{Effort, MOST_PARTS, MOST_SUBPACKETS, Purpose};
use crate::findings::Findings;
use crate::{DesignError, Goal, Request};

/// What a [`Scheme`](crate::Scheme) is asked to serve, with the results that schemes share. The
/// problem may be one component of the user's.
pub struct Task<F: Field> {
    problem: Problem,
    digraph: Digraph,
    field: F,
    max_subpackets: usize,
    interference: OnceLock<Graph>,
    pub(crate) request: Request,
    pub(crate) effort: Effort,
    pub(crate) findings: Findings<F>,
}

impl<F: Field> Task<F> {
    /// Checks that receiver `i` wants message `i` and that the request makes sense.
    pub fn new(problem: &Problem, field: F, request: Request) -> Result<Self, DesignError> {
        let digraph = problem.digraph()?;
        request.check(digraph.order())?;
        let most = request.max_subpackets.unwrap_or(MOST_SUBPACKETS);
        let most = most.min(MOST_PARTS / digraph.order());
        Ok(Self::of(problem.clone(), digraph, field, request, most))
    }

    fn of(problem: Problem, digraph: Digraph, field: F, request: Request, most: usize) -> Self {
        let purpose = if request.scheme.is_some() { Purpose::OneScheme } else { Purpose::Untimed };
        Self {
            effort: Effort::new(digraph.order(), purpose, 0),
            problem,
            digraph,
            field,
            max_subpackets: most,
            interference: OnceLock::new(),
            request,
            findings: Findings::new(),
        }
    }

    /// The task for the subproblem whose receiver `k` is `members[k]`.
    pub(crate) fn induced(&self, members: &[usize]) -> Self {
        let (digraph, request) = (self.digraph.induced(members), self.request.clone());
        Self::of(digraph.to_problem(), digraph, self.field.clone(), request, self.max_subpackets)
    }

    /// The same task over another field.
    pub(crate) fn over(&self, field: F) -> Self {
        let (problem, digraph) = (self.problem.clone(), self.digraph.clone());
        let task = Self::of(problem, digraph, field, self.request.clone(), self.max_subpackets);
        Self { findings: self.findings.without_minrank(), ..task }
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
        self.max_subpackets
    }

    /// Whether one scheme was asked for by name. Otherwise each is one of many, and should pass
    /// over work that takes long.
    pub fn has_one_scheme(&self) -> bool {
        self.request.scheme.is_some()
    }

    /// A fitting matrix of the lowest rank found. The first call does the search.
    pub fn minrank(&self, search: &Search) -> &Minrank<F> {
        let steps = self.effort.minrank_steps;
        let search = || minrank_with_effort(&self.digraph, &self.field, steps, search);
        self.findings.minrank.get_or_init(search)
    }

    /// Searches for the min-rank until it is known or the time is over, unless an earlier search had
    /// about as long. Tells whether it found a better matrix.
    pub(crate) fn search_minrank(&mut self, search: &Search) -> bool {
        let time = search.remaining().unwrap_or(Duration::MAX);
        if self.findings.minrank.get().is_some() && time / 2 <= self.findings.minrank_time {
            return false;
        }
        let found = minrank(&self.digraph, &self.field, search);
        self.findings.minrank_time = if search.is_over() { time } else { Duration::MAX };
        self.findings.learn_minrank(found)
    }

    /// The largest acyclic set found. The first call does the search.
    pub(crate) fn acyclic_set(&self, search: &Search) -> &[usize] {
        self.findings.acyclic_set.get_or_init(|| acyclic_set(&self.digraph, search))
    }

    /// The best fractional colouring found. The first call does the search.
    pub(crate) fn colouring(&self, search: &Search) -> &FractionalColouring {
        let search = || fractional_chromatic_number(self.interference(), search);
        self.findings.colouring.get_or_init(search)
    }

    pub(crate) fn order(&self) -> usize {
        self.digraph.order()
    }

    /// The most subpackets of a code that is not proven optimal.
    pub(crate) fn practical_subpackets(&self) -> usize {
        let is_given = self.request.max_subpackets.is_some();
        self.max_subpackets.min(if is_given { MOST_SUBPACKETS } else { self.effort.subpackets })
    }

    /// Whether the goal lets nobody read more than it wants, so that only cliques are of use.
    pub(crate) fn needs_locality_one(&self) -> bool {
        matches!(self.goal(), Goal::LeastRate(budget) if is_locality_one(budget))
    }

    pub(crate) fn interference(&self) -> &Graph {
        self.interference.get_or_init(|| self.digraph.interference())
    }
}
