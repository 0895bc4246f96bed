//! Collects lower bounds, from the cheap ones up.

use std::mem::{Discriminant, discriminant};

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::lower::{
    Converse, EntropyProgram, Level, MAX_PATTERN_RECEIVERS, acyclic_bound, clique_bound,
    cycle_bound, pattern_bound,
};
use ldic_code::{Budget, Certificate, Curve, Measure, Rational};
use ldic_field::Field;
use ldic_graph::Search;

use crate::Task;
use crate::task::is_locality_one;

/// The ways to prove a bound, in order of cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Method {
    /// Level 1.
    Patterns,
    /// Entropies of the whole broadcast.
    Broadcast,
    /// Level 2.
    Queries,
    /// Level 3.
    Shared,
}

/// A large problem's patterns are tried on this many subproblems of this size.
const SUBPROBLEMS: (usize, usize) = (8, 11);

/// The closed form for a cycle has a set for each vertex, so its size is the square of this.
const LONGEST_CYCLE: usize = 2000;

/// An entropy program that is kept for other budgets of its kind; `None` if it was too large.
struct Built {
    level: Level,
    members: Vec<usize>,
    kind: Discriminant<Budget>,
    program: Option<EntropyProgram>,
}

pub(super) struct Prover<'a, F: Field> {
    task: &'a Task<F>,
    acyclic: Vec<usize>,
    pub(super) certificates: Vec<Certificate>,
    programs: Vec<Built>,
    /// The query patterns at which the bounds so far are tight, with their budgets.
    pub(super) hints: Vec<(Budget, Converse)>,
}

impl<'a, F: Field> Prover<'a, F> {
    /// Starts with the bounds that need no program.
    pub(super) fn new(task: &'a Task<F>, acyclic: Vec<usize>, search: &Search) -> Self {
        let digraph = task.digraph();
        let mut certificates = vec![acyclic_bound(digraph, &acyclic)];
        if task.order() > MAX_PATTERN_RECEIVERS {
            let cycle = digraph.as_cycle().filter(|cycle| cycle.len() <= LONGEST_CYCLE);
            certificates.extend(cycle.and_then(|cycle| cycle_bound(digraph, &cycle)));
            certificates.push(clique_bound(
                task.interference(),
                task.colouring(&search.share(0.5)).clique.clone(),
            ));
        }
        Self { task, acyclic, certificates, programs: Vec::new(), hints: Vec::new() }
    }

    /// The certificate that proves the most within the budget. Among equals it is the steepest,
    /// which also shows that less locality would not do, and then the earliest.
    pub(super) fn best(&self, budget: &Budget) -> &Certificate {
        self.certificates
            .iter()
            .rev()
            .max_by_key(|certificate| (certificate.line.at(budget), certificate.line.start()))
            .expect("the acyclic bound is always there")
    }

    pub(super) fn at(&self, budget: &Budget) -> Rational {
        self.certificates
            .iter()
            .map(|certificate| certificate.line.at(budget))
            .max()
            .unwrap_or_default()
    }

    pub(super) fn curve(&self, measure: Measure) -> Curve {
        Curve::envelope(self.certificates.iter().map(|certificate| &certificate.line), measure)
    }

    /// Tries to raise the bound at this budget, unless it has reached `target` already.
    pub(super) fn prove(
        &mut self,
        method: Method,
        budget: &Budget,
        target: &Rational,
        search: &Search,
    ) {
        self.prove_on(method, &(0..self.task.order()).collect_vec(), budget, target, search);
    }

    /// As [`prove`](Self::prove), with entropy programs for an induced subproblem.
    pub(super) fn prove_on(
        &mut self,
        method: Method,
        members: &[usize],
        budget: &Budget,
        target: &Rational,
        search: &Search,
    ) {
        if self.at(budget) >= *target || search.is_over() {
            return;
        }
        match method {
            Method::Patterns => self.patterns(budget, target, search),
            Method::Broadcast
                if self.programs.iter().any(|built| built.level == Level::Broadcast) => {}
            Method::Broadcast => {
                self.entropy(Level::Broadcast, members, &Budget::Unlimited, target, search)
            }
            Method::Queries => self.entropy(Level::Queries, members, budget, target, search),
            Method::Shared => {
                let pairs = (0..members.len().min(6))
                    .tuple_combinations()
                    .map(|(a, b)| vec![vec![1 << a | 1 << b]]);
                self.entropy(Level::Shared(pairs.collect()), members, budget, target, search);
            }
        }
    }

    /// Keeps a certificate that raises the bound, and the pattern of one for the whole problem.
    fn record(&mut self, members: &[usize], budget: &Budget, converse: Converse) {
        let (value, known) = (converse.certificate.line.at(budget), self.at(budget));
        if value > known {
            self.certificates.push(converse.certificate.clone());
        }
        if value >= known && members.len() == self.task.order() {
            self.hints.push((budget.clone(), converse));
        }
    }

    fn patterns(&mut self, budget: &Budget, target: &Rational, search: &Search) {
        let (digraph, order) = (self.task.digraph(), self.task.order());
        let mut rng = Rng::with_seed(search.seed());
        // A subproblem can beat the acyclic set only if it is larger.
        let mut subproblem = || {
            let others = std::iter::repeat_with(|| rng.usize(..order));
            self.acyclic
                .iter()
                .copied()
                .chain(others)
                .unique()
                .take(SUBPROBLEMS.1)
                .sorted()
                .collect_vec()
        };
        let subproblems = match order {
            ..=MAX_PATTERN_RECEIVERS => vec![(0..order).collect()],
            _ if self.acyclic.len() < SUBPROBLEMS.1 => {
                (0..SUBPROBLEMS.0).map(|_| subproblem()).collect()
            }
            _ => Vec::new(),
        };
        for members in subproblems {
            if self.at(budget) < *target
                && let Some(converse) = pattern_bound(digraph, &members, budget, search)
            {
                self.record(&members, budget, converse);
            }
        }
    }

    pub(super) fn entropy(
        &mut self,
        level: Level,
        members: &[usize],
        budget: &Budget,
        target: &Rational,
        search: &Search,
    ) {
        // With no budget the broadcast's program is as strong, and at locality 1 level 1 is.
        if level != Level::Broadcast && (*budget == Budget::Unlimited || is_locality_one(budget)) {
            return;
        }
        let kind = discriminant(budget);
        let is_it =
            |built: &Built| built.level == level && built.members == members && built.kind == kind;
        let at = self.programs.iter().position(is_it).unwrap_or(self.programs.len());
        if at == self.programs.len() {
            let program = EntropyProgram::new(self.task.digraph(), members, &level, budget, search);
            self.programs.push(Built { level, members: members.to_vec(), kind, program });
        }
        if let Some(converse) = self.programs[at]
            .program
            .as_mut()
            .and_then(|program| program.solve(budget, target, search))
        {
            self.record(members, budget, converse);
        }
    }
}
