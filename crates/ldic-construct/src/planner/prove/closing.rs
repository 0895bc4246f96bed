//! The order in which the methods of proof work on a gap.

use itertools::Itertools;
use ldic_field::Field;
use ldic_graph::Search;

use super::Method;
use crate::effort::share;
use crate::planner::gap::Reached;
use crate::planner::generate;
use crate::planner::phases::Phases;

/// Before level 3, the costliest by far, vector codes get this many times the usual searches.
const LAST_TRY: usize = 4;

impl<F: Field> Phases<'_, '_, F> {
    /// Proves what takes a moment, so that a search for codes can stop when it meets the bound.
    pub(in crate::planner) fn prove_quickly(&mut self, reached: &Reached, search: &Search) {
        let effort = &self.piece.task.effort.proofs;
        let (weakest, is_tabulated) = (effort.weakest, effort.generations.is_none());
        if weakest == Method::FewSets {
            self.prove(weakest, reached, &search.share(share::BRIEF));
        }
        if is_tabulated {
            self.prove(Method::Patterns, reached, &search.share(share::BRIEF));
        }
    }

    /// Works on the gap from both sides: each method of proof in turn, and a search for vector codes
    /// before each of the costly ones.
    pub(in crate::planner) fn close_gap(&mut self, mut reached: Reached, search: &Search) -> bool {
        let effort = self.piece.task.effort.clone();
        let methods = effort.proofs.weakest..=effort.proofs.strongest;
        for method in Method::ALL.into_iter().filter(|method| methods.contains(method)) {
            if method >= Method::Queries && effort.vector_runs > 0 && self.piece.most_parts() > 1 {
                let budgets = reached.gaps(self.piece).into_iter().map(|gap| gap.0).collect_vec();
                let known = self.piece.pool.len();
                let runs = effort.vector_runs * if method == Method::Shared { LAST_TRY } else { 1 };
                generate::vector::search(self.piece, &budgets, runs, &search.share(share::ATTEMPT));
                if self.piece.pool.len() > known {
                    reached = reached.anew(self.piece, search);
                }
            }
            match (method, effort.proofs.generations, &reached) {
                (Method::Patterns, Some(rounds), Reached::Along(measure, upper)) => {
                    let search = search.share(share::NEARLY_ALL);
                    self.prover.generated.trace(self.piece, *measure, upper, rounds, &search);
                }
                _ => self.prove(method, &reached, &search.share(effort.proofs.proving)),
            }
            if reached.gaps(self.piece).is_empty() {
                return false;
            }
        }
        true
    }

    /// Tries the method at each gap, and at those that its lines bring to light.
    fn prove(&mut self, method: Method, reached: &Reached, search: &Search) {
        let mut tried = Vec::new();
        while let Some((budget, rate)) =
            reached.gaps_to_prove(self.piece).into_iter().find(|gap| !tried.contains(&gap.0))
        {
            self.prover.prove(self.piece, method, &budget, &rate, search);
            tried.push(budget);
        }
    }
}
