//! Prove: certificates that lift the lower bound towards what codes reach.

mod closing;
mod effort;
mod tight;

use std::mem::{Discriminant, discriminant};

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::lower::{
    Converse, EntropyProgram, Level, MAX_PATTERN_RECEIVERS, acyclic_bound, chain_bound,
    clique_bound, cycle_bound, pattern_bound_for_problem,
};
use ldic_code::{Budget, Certificate, FractionalClique, Rational};
use ldic_field::Field;
use ldic_graph::Search;

use super::piece::Piece;
use super::plan::best;
use crate::Goal;
use crate::allowance::is_locality_one;
use crate::effort::share;
pub(super) use effort::Method;
pub(crate) use effort::ProofEffort;
use tight::tight_subproblem;

/// A large problem's patterns are tried on this many subproblems, of this many receivers.
const SUBPROBLEMS: usize = 8;
const SUBPROBLEM_RECEIVERS: usize = 11;

/// The closed form for a cycle has a set for each vertex, so its size is the square of this.
const LONGEST_CYCLE: usize = 2000;

/// Level 3 takes no more receivers than this.
const LARGEST_SHARED: usize = 6;

/// Adds the bounds that need no program.
pub(super) fn by_witnesses<F: Field>(piece: &mut Piece<F>, search: &Search) {
    let task = &mut piece.task;
    if !task.demands.is_unicast {
        let chain = chain_bound(&task.demands.problem, task.chain(search));
        return keep(piece, chain);
    }
    if let Some(set) = task.findings.minrank.get().map(|found| found.acyclic.clone()) {
        task.findings.learn_acyclic_set(&set);
    }
    let mut found = vec![acyclic_bound(task.digraph(), task.chain(search))];
    if piece.clique.is_empty() {
        piece.clique.clone_from(&task.colouring(&search.share(share::ATTEMPT)).clique.weights);
    }
    if task.effort.proofs.closed_forms && piece.certificates.is_empty() {
        let cycle = task.digraph().as_cycle().filter(|cycle| cycle.len() <= LONGEST_CYCLE);
        found.extend(cycle.and_then(|cycle| cycle_bound(task.digraph(), &cycle)));
        let clique = FractionalClique { weights: piece.clique.clone() };
        found.push(clique_bound(task.interference(), clique));
    }
    found.into_iter().for_each(|certificate| keep(piece, certificate));
}

pub(super) fn keep<F: Field>(piece: &mut Piece<F>, certificate: Certificate) {
    if piece.certificates.iter().all(|known| known.line != certificate.line) {
        piece.certificates.push(certificate);
    }
}

/// A lower-bound program: patterns or a level of entropies, on some receivers.
type Scope = (Option<Level>, Vec<usize>);

/// The lower-bound programs of one piece.
#[derive(Default)]
pub(super) struct Prover {
    /// Each is kept for other budgets of its kind; `None` if it was too large.
    entropy: Vec<(Scope, Discriminant<Budget>, Option<EntropyProgram>)>,
    solved: Vec<(Scope, Budget)>,
    /// The optima for the whole piece that met the bound when they were found, with their budgets.
    pub(super) optima: Vec<(Budget, Converse)>,
}

impl Prover {
    /// Tries to raise the bound within the budget to a rate that codes reach there.
    pub(super) fn prove<F: Field>(
        &mut self,
        piece: &mut Piece<F>,
        method: Method,
        budget: &Budget,
        rate: &Rational,
        search: &Search,
    ) {
        // The broadcast's program holds at any locality. No bound passes a code over any field.
        let at = if method == Method::Broadcast { &Budget::Unlimited } else { budget };
        let shortest =
            best(piece.plans.iter().chain(&piece.elsewhere), &Goal::LeastRate(at.clone()));
        let rate = shortest.map_or(rate.clone(), |plan| plan.rate().min(rate.clone()));
        if piece.bound(budget) >= rate {
            return;
        }
        for scope in scopes(piece, method, budget, &rate, search) {
            let attempt = (scope, at.clone());
            if piece.bound(budget) >= rate || self.solved.contains(&attempt) || search.is_over() {
                continue;
            }
            if let Some(optimum) = self.solve(piece, &attempt.0, at, &rate, search) {
                let (value, known) = (optimum.certificate.line.at(at), piece.bound(at));
                piece.certificates.extend((value > known).then(|| optimum.certificate.clone()));
                let is_whole = attempt.0.1.len() == piece.pool.demands.receivers();
                self.optima.extend((value >= known && is_whole).then(|| (at.clone(), optimum)));
            }
            self.solved.extend((!search.is_over()).then_some(attempt));
        }
    }

    fn solve<F: Field>(
        &mut self,
        piece: &Piece<F>,
        scope: &Scope,
        budget: &Budget,
        rate: &Rational,
        search: &Search,
    ) -> Option<Converse> {
        let (problem, members) = (&piece.task.demands.problem, &scope.1);
        let Some(level) = &scope.0 else {
            return pattern_bound_for_problem(problem, members, budget, search);
        };
        let kind = discriminant(budget);
        let is_it = |built: &(Scope, _, _)| built.0 == *scope && built.1 == kind;
        if !self.entropy.iter().any(is_it) {
            let program = EntropyProgram::for_problem(problem, members, level, budget, search);
            search.check().ok()?;
            self.entropy.push((scope.clone(), kind, program));
        }
        let (.., program) = self.entropy.iter_mut().find(|built| is_it(built))?;
        program.as_mut()?.solve(budget, rate, search)
    }
}

/// The programs of a method that are worth solving, the cheapest first.
fn scopes<F: Field>(
    piece: &Piece<F>,
    method: Method,
    budget: &Budget,
    rate: &Rational,
    search: &Search,
) -> Vec<Scope> {
    let (demands, everyone) =
        (&piece.pool.demands, (0..piece.pool.demands.receivers()).collect_vec());
    match method {
        Method::Patterns if everyone.len() <= MAX_PATTERN_RECEIVERS => vec![(None, everyone)],
        Method::Patterns => around_chain(piece, search).map(|own| (None, own)).collect(),
        Method::Broadcast => vec![(Some(Level::Broadcast), everyone)],
        // With no budget the broadcast's program is as strong, and at locality 1 in the paper's
        // case level 1 is.
        _ if *budget == Budget::Unlimited || is_locality_one(budget) && demands.is_unicast => {
            Vec::new()
        }
        Method::Queries | Method::Shared => {
            let scope = |members: Vec<usize>| {
                let pairs = (0..members.len().min(LARGEST_SHARED)).tuple_combinations();
                let shared =
                    Level::Shared(pairs.map(|(a, b)| vec![vec![1 << a | 1 << b]]).collect());
                (Some(if method == Method::Queries { Level::Queries } else { shared }), members)
            };
            let mut scopes = Vec::new();
            if let Some((members, limited)) = demands
                .is_unicast
                .then(|| tight_subproblem(&piece.pool, budget, rate, search))
                .flatten()
            {
                if method == Method::Queries && limited.count_ones() < members.len() as u32 {
                    scopes.push((Some(Level::SomeQueries(limited)), members.clone()));
                }
                scopes.push(scope(members));
            }
            scopes.push(scope(everyone));
            scopes.retain(|scope| scope.1.len() <= piece.task.effort.proofs.entropy_receivers);
            scopes
        }
    }
}

/// Random subproblems that hold the best chain. Only those that are larger can prove more.
fn around_chain<F: Field>(piece: &Piece<F>, search: &Search) -> impl Iterator<Item = Vec<usize>> {
    let (chain, mut rng) = (piece.task.chain(search), Rng::with_seed(search.seed()));
    let count = if chain.len() < SUBPROBLEM_RECEIVERS { SUBPROBLEMS } else { 0 };
    (0..count).map(move |_| {
        let others = std::iter::repeat_with(|| rng.usize(..piece.pool.demands.receivers()));
        chain.iter().copied().chain(others).unique().take(SUBPROBLEM_RECEIVERS).sorted().collect()
    })
}
