//! Prove: certificates that lift the lower bound towards what codes reach.

mod closing;
mod effort;
mod generated;
mod scope;
mod tight;

use std::mem::{Discriminant, discriminant};

use ldic_bounds::lower::{
    EntropyProgram, IsolatedProgram, acyclic_bound, chain_bound, clique_bound, cycle_bound,
    pattern_bound_for_problem, polymatroid_bound,
};
use ldic_code::{Budget, Certificate, FractionalClique, Rational};
use ldic_field::Field;
use ldic_graph::Search;

use super::piece::Piece;
use super::plan::best;
use crate::Goal;
use crate::effort::share;
pub(super) use effort::Method;
pub(crate) use effort::ProofEffort;
use generated::Generated;
use scope::{Scope, scopes};

/// The closed form for a cycle has a set for each vertex, so its size is the square of this.
const LONGEST_CYCLE: usize = 2000;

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

/// Programs that are kept for other budgets of their kind; `None` for one that was too large.
struct Built<P>(Vec<(Scope, Discriminant<Budget>, Option<P>)>);

impl<P> Default for Built<P> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<P> Built<P> {
    fn get_or_build(
        &mut self,
        (scope, budget): &(Scope, Budget),
        search: &Search,
        build: impl FnOnce() -> Option<P>,
    ) -> Option<&mut P> {
        let kind = discriminant(budget);
        let is_it = |built: &(Scope, _, _)| built.0 == *scope && built.1 == kind;
        if !self.0.iter().any(is_it) {
            let program = build();
            search.check().ok()?;
            self.0.push((scope.clone(), kind, program));
        }
        self.0.iter_mut().find(|built| is_it(built))?.2.as_mut()
    }
}

/// The lower-bound programs of one piece.
#[derive(Default)]
pub(super) struct Prover {
    entropy: Built<EntropyProgram>,
    isolated: Built<IsolatedProgram>,
    generated: Generated,
    solved: Vec<(Scope, Budget)>,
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
        // No bound passes a code over any field.
        let at = if method.is_flat() { &Budget::Unlimited } else { budget };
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
            let found = self.solve(piece, &attempt, &rate, search);
            let known = piece.bound(at);
            piece.certificates.extend(found.filter(|own| own.line.at(at) > known));
            self.solved.extend((!search.is_over()).then_some(attempt));
        }
    }

    fn solve<F: Field>(
        &mut self,
        piece: &Piece<F>,
        attempt @ (scope, budget): &(Scope, Budget),
        rate: &Rational,
        search: &Search,
    ) -> Option<Certificate> {
        let (task, problem) = (&piece.task, &piece.task.demands.problem);
        match scope {
            Scope::ChosenSets(pairs) => polymatroid_bound(task.digraph(), rate, *pairs, search),
            Scope::Generated(rounds) => self.generated.solve(piece, budget, rate, *rounds, search),
            Scope::BesideIsolated => {
                let build = || IsolatedProgram::new(task.digraph(), budget, search);
                let program = self.isolated.get_or_build(attempt, search, build)?;
                program.solve(budget, rate, search)
            }
            Scope::Patterns(members) => {
                Some(pattern_bound_for_problem(problem, members, budget, search)?.certificate)
            }
            Scope::Entropy(level, members) => {
                let build = || EntropyProgram::for_problem(problem, members, level, budget, search);
                let program = self.entropy.get_or_build(attempt, search, build)?;
                Some(program.solve(budget, rate, search)?.certificate)
            }
        }
    }
}
