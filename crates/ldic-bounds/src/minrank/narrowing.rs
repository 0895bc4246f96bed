//! Closing the gap between MAIS and a cover, for a digraph that no reduction shrinks.
//!
//! Backtracking is quick for low ranks and SAT for high ones, and neither end of the interval is
//! always the easier. So each method tries each end in turn, with an effort that keeps growing.

use itertools::Itertools;
use ldic_code::{Budget, FittingMatrix, Statement};
use ldic_core::Search;
use ldic_field::{Field, Gf, add_scaled};
use ldic_graph::{Digraph, Receiver};
use rustc_hash::FxHashMap;

use super::interval::Minrank;
use crate::chain::as_chain;
use crate::colouring::good_colouring;
use crate::cover::Cover;
use crate::decoding::{Decoding, Outcome, decoding_of_length, search_field};
use crate::mais::acyclic_set;
use crate::sat::Solver;

/// Backtracking gets through about this many nodes in the time of one SAT conflict.
const NODES_PER_CONFLICT: usize = 16;

pub(super) fn narrow<F: Field>(
    digraph: &Digraph,
    field: &F,
    effort: usize,
    search: &Search,
) -> Minrank<F> {
    let order = digraph.order();
    let acyclic = acyclic_set(digraph, &search.share(0.3));
    let cover = match order {
        ..=24 => Cover::greedy(digraph, search),
        _ => Cover::from_cliques(
            digraph,
            good_colouring(
                &digraph.interference(),
                effort.min(1 << 16) * order,
                &search.share(0.5),
            ),
            search,
        ),
    };
    let matrix = FittingMatrix { columns: cover.columns(field, order) };
    let best = Minrank { matrix, upper: cover.length(), lower: acyclic.len(), acyclic };
    if best.lower == best.upper {
        return best;
    }
    let mut narrowing = Narrowing { digraph, field, best, solvers: FxHashMap::default(), search };
    let searched = search_field(field, u32::MAX);
    // Binary codes are far quicker to find, and most carry over to other fields.
    if searched != Gf::BINARY {
        narrowing.run(&Gf::BINARY, effort.min(1 << 14));
    }
    narrowing.run(&searched, effort);
    narrowing.best
}

struct Narrowing<'a, F: Field> {
    digraph: &'a Digraph,
    field: &'a F,
    best: Minrank<F>,
    solvers: FxHashMap<usize, Option<Solver>>,
    search: &'a Search,
}

impl<F: Field> Narrowing<'_, F> {
    fn run(&mut self, over: &Gf, effort: usize) {
        let (mut low, mut high) = (self.best.lower, self.best.upper);
        let mut steps = effort.min(64);
        while low < high && steps <= effort && !self.search.is_over() {
            let attempt = |length| (length, self.attempt(over, length, steps));
            let ends = [low, high - 1].into_iter().take(high - low).map(attempt);
            let mut hopeful = false;
            let mut settled = ends.inspect(|end| hopeful |= matches!(end.1, Outcome::Unfinished));
            match settled.find(|end| matches!(end.1, Outcome::Found(_) | Outcome::Impossible)) {
                Some((length, Outcome::Found(decoding))) => {
                    high = length;
                    self.adopt(&decoding, length);
                }
                Some((length, _)) => low = length + 1,
                None if hopeful => steps = steps.saturating_mul(3),
                None => break,
            }
        }
        if self.field.order() == Some(over.size()) {
            self.best.lower = low;
        }
    }

    fn attempt(&mut self, over: &Gf, length: usize, steps: usize) -> Outcome {
        let (digraph, acyclic) = (self.digraph, &self.best.acyclic);
        let backtracked = decoding_of_length(
            digraph,
            over,
            acyclic,
            length,
            steps.saturating_mul(NODES_PER_CONFLICT),
            self.search,
        );
        if over.size() > 2 || matches!(backtracked, Outcome::Found(_) | Outcome::Impossible) {
            return backtracked;
        }
        let members =
            as_chain(digraph, acyclic).into_iter().chain(0..digraph.order()).unique().collect_vec();
        let solver = self.solvers.entry(length).or_insert_with(|| {
            let receivers = members.iter().copied().map(Receiver::new).collect();
            let statement = Statement::Code {
                subpackets: 1,
                length,
                budget: Budget::Unlimited,
                receivers,
                chain: acyclic.len(),
            };
            let formula = ldic_verify::formula(&digraph.to_problem(), over, &statement);
            Some(Solver::new(&formula.ok()?))
        });
        let Some(solver) = solver else { return backtracked };
        match solver.solve(steps, self.search) {
            Some(true) => {
                let values = solver.values();
                Outcome::Found(Decoding::scalar(
                    length,
                    members.into_iter().zip(values.chunks(length)),
                ))
            }
            Some(false) => Outcome::Impossible,
            None => Outcome::Unfinished,
        }
    }

    fn adopt(&mut self, decoding: &Decoding, length: usize) {
        if let Some((vectors, symbols)) = decoding.realise(self.digraph, self.field) {
            let column = |vector: Vec<(usize, _)>| {
                vector.into_iter().fold(Vec::new(), |sum, (symbol, weight)| {
                    add_scaled(self.field, &sum, weight, &symbols[symbol])
                })
            };
            self.best.matrix = FittingMatrix { columns: vectors.into_iter().map(column).collect() };
            self.best.upper = length;
        }
    }
}
