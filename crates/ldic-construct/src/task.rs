use std::sync::{Arc, OnceLock};
use std::time::Duration;

use ldic_bounds::{
    FractionalColouring, Minrank, acyclic_set, best_chain, fractional_chromatic_number, minrank,
    minrank_with_effort,
};
use ldic_code::{Budget, Measure};
use ldic_field::Field;
use ldic_graph::{Digraph, Graph, Problem, Search};

use crate::allowance::is_locality_one;
use crate::demands::{Cutting, Demands};
use crate::effort::{Effort, MOST_PARTS, MOST_SUBPACKETS, Purpose, is_vast};
use crate::findings::Findings;
use crate::{DesignError, Goal, Request};

/// What a [`Scheme`](crate::Scheme) is asked to serve, with the results that schemes share. The
/// problem may be one component of the user's.
///
/// Schemes see the paper's case. With general demands, a vertex stands for all the messages that
/// have the same wanters and knowers, and knows another vertex if all its wanters do.
pub struct Task<F: Field> {
    pub(crate) demands: Arc<Demands>,
    field: F,
    max_subpackets: usize,
    problem: OnceLock<Problem>,
    digraph: OnceLock<Digraph>,
    interference: OnceLock<Graph>,
    pub(crate) request: Request,
    pub(crate) effort: Effort,
    pub(crate) findings: Findings<F>,
}

impl<F: Field> Task<F> {
    /// Checks that the request makes sense for the problem.
    pub fn new(problem: &Problem, field: F, request: Request) -> Result<Self, DesignError> {
        Self::within(problem, field, request, &Search::default())
    }

    /// The same for a search that may be over. Large general demands are then not even looked into.
    pub(crate) fn within(
        problem: &Problem,
        field: F,
        request: Request,
        search: &Search,
    ) -> Result<Self, DesignError> {
        request.check(problem)?;
        let is_even = request.has_even_parts(problem);
        let cutting = Cutting {
            merges: is_even || request.max_subpackets.is_none(),
            is_whole: request.whole_parts,
            is_hurried: is_vast(problem) && search.is_over(),
        };
        let demands = Demands::new(problem, cutting);
        let most = match is_even {
            true => request
                .max_subpackets
                .unwrap_or(MOST_SUBPACKETS)
                .min(MOST_PARTS / problem.message_count()),
            false => MOST_PARTS.min(demands.finest_cut()),
        };
        let most = if request.whole_parts { 1 } else { most.max(1) };
        Ok(Self::of(demands.into(), field, request, most))
    }

    fn of(demands: Arc<Demands>, field: F, request: Request, max_subpackets: usize) -> Self {
        let purpose = if request.scheme.is_some() { Purpose::OneScheme } else { Purpose::Untimed };
        let effort = Effort::of(&demands, request.has_even_parts(&demands.problem), purpose, 0);
        let (problem, digraph, interference) = Default::default();
        let findings = Findings::new();
        let mut task = Self {
            demands,
            field,
            max_subpackets,
            problem,
            digraph,
            interference,
            request,
            effort,
            findings,
        };
        task.set_goal(task.request.goal.clone());
        task
    }

    /// The task for the subproblem, of one in the paper's case, whose receiver `k` is `members[k]`.
    pub(crate) fn induced(&self, members: &[usize]) -> Self {
        let digraph = self.digraph().induced(members);
        let demands = Demands::new(
            &digraph.to_problem(),
            Cutting { merges: true, is_whole: false, is_hurried: false },
        );
        let task =
            Self::of(demands.into(), self.field.clone(), self.request.clone(), self.max_subpackets);
        Self { digraph: digraph.into(), ..task }
    }

    /// The same task over another field.
    pub(crate) fn over(&self, field: F) -> Self {
        let task = Self::of(self.demands.clone(), field, self.request.clone(), self.max_subpackets);
        Self { digraph: self.digraph.clone(), findings: self.findings.without_minrank(), ..task }
    }

    /// With general demands, schemes get the nearest goal that speaks of vertices.
    pub(crate) fn set_goal(&mut self, goal: Goal) {
        self.request.goal = match goal {
            goal if self.demands.is_unicast => goal,
            Goal::LeastRate(Budget::Each(limits)) => {
                Goal::LeastRate(Budget::Max(Measure::Max.of(&limits)))
            }
            Goal::LeastLocality(_) => Goal::LeastRate(Budget::Unlimited),
            goal => goal,
        };
    }

    /// The problem of the [digraph](Self::digraph).
    pub fn problem(&self) -> &Problem {
        match self.demands.is_unicast {
            true => &self.demands.problem,
            false => self.problem.get_or_init(|| self.digraph().to_problem()),
        }
    }

    /// The side-information digraph.
    pub fn digraph(&self) -> &Digraph {
        self.digraph.get_or_init(|| self.demands.digraph())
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
        let search = || minrank_with_effort(self.digraph(), &self.field, steps, search);
        self.findings.minrank.get_or_init(search)
    }

    /// Searches for the min-rank until it is known or the time is over, unless an earlier search had
    /// about as long. Tells whether it found a better matrix.
    pub(crate) fn search_minrank(&mut self, search: &Search) -> bool {
        let time = search.remaining().unwrap_or(Duration::MAX);
        if self.findings.minrank.get().is_some() && time / 2 <= self.findings.minrank_time {
            return false;
        }
        let found = minrank(self.digraph(), &self.field, search);
        self.findings.minrank_time = if search.is_over() { time } else { Duration::MAX };
        self.findings.learn_minrank(found)
    }

    /// The receivers of the best chain found, which in the paper's case are an acyclic set. The
    /// first call does the search.
    pub(crate) fn chain(&self, search: &Search) -> &[usize] {
        match self.demands.is_unicast {
            true => self.findings.acyclic_set.get_or_init(|| acyclic_set(self.digraph(), search)),
            false => {
                &self
                    .findings
                    .chain
                    .get_or_init(|| best_chain(&self.demands.problem, search))
                    .receivers
            }
        }
    }

    /// The best fractional colouring found. The first call does the search.
    pub(crate) fn colouring(&self, search: &Search) -> &FractionalColouring {
        let search = || fractional_chromatic_number(self.interference(), search);
        self.findings.colouring.get_or_init(search)
    }

    pub(crate) fn order(&self) -> usize {
        self.demands.order()
    }

    /// Whether every message is cut into the same number of equal parts. Otherwise the planner's
    /// subpackets are only the grid on which it measures uneven ones.
    pub(crate) fn has_even_parts(&self) -> bool {
        self.request.has_even_parts(&self.demands.problem)
    }

    /// The most subpackets of a code that is not proven optimal.
    pub(crate) fn practical_subpackets(&self) -> usize {
        self.max_subpackets.min(match self.request.max_subpackets {
            // Sizes in bytes need no finer grid than their own.
            _ if !self.has_even_parts() => (MOST_PARTS / self.demands.total().max(1)).max(1),
            Some(_) => MOST_SUBPACKETS,
            None => self.effort.subpackets,
        })
    }

    /// Whether the goal lets nobody read more than it wants, so that only cliques are of use.
    pub(crate) fn needs_locality_one(&self) -> bool {
        matches!(self.goal(), Goal::LeastRate(budget) if is_locality_one(budget))
    }

    pub(crate) fn interference(&self) -> &Graph {
        self.interference.get_or_init(|| self.digraph().interference())
    }
}
