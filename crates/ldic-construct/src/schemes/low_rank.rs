//! Low-rank subproblems, found by local search on their binary fitting matrices.
//!
//! From nothing, it finds codes of 2 to 8 symbols; those of one symbol are cliques, which other
//! schemes find. From the subcodes that the mixture uses, it finds codes of up to 32.

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::decoding::{CodeKind, Queries, profitable_decodings, refined_decodings};
use ldic_code::Subcode;
use ldic_core::Search;
use ldic_field::Field;

use crate::Inapplicable;
use crate::task::{Prices, Scheme, Task};

/// The moves of a search from nothing, and of one from subcodes in use. Each round of pricing that
/// has found nothing adds as many again.
const FRESH_MOVES: usize = 20;
const REFINING_MOVES: usize = 100;

/// The searches from subcodes in use, and the most of those that one starts from side by side.
const RUNS: u64 = 16;
const MOST_STARTS: usize = 3;

/// With fewer receivers, every Pareto-optimal scalar code is listed.
const SMALLEST_REFINED: usize = 8;

pub(crate) struct LowRank;

impl<F: Field> Scheme<F> for LowRank {
    fn name(&self) -> &'static str {
        "low-rank"
    }

    fn summary(&self) -> &'static str {
        "short scalar codes for many receivers, by local search on fitting matrices"
    }

    fn subcodes(&self, _: &Task<F>, _: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        Ok(Vec::new())
    }

    fn price(&self, task: &Task<F>, prices: &Prices, search: &Search) -> Vec<Subcode<F>> {
        if super::scalar_search::needs_no_pricing(task) {
            return Vec::new();
        }
        let Prices { worth, toll, in_use, failures, .. } = prices;
        let (digraph, effort) = (task.digraph(), 1 + failures);
        let is_scalar = |code: &&Queries| code.iter().map(|query| query.0).all_unique();
        let in_use = in_use
            .iter()
            .filter(|_| task.order() >= SMALLEST_REFINED)
            .filter(is_scalar)
            .collect_vec();
        let mut rng = Rng::with_seed(search.seed());
        let refined = |stream| {
            let count = rng.usize(1..=MOST_STARTS);
            let starts = (0..count).filter_map(|_| rng.choice(&in_use).copied()).collect_vec();
            let (moves, search) = (REFINING_MOVES * effort, search.fork(stream));
            refined_decodings(digraph, CodeKind::Scalar, worth, toll, &starts, moves, &search)
        };
        let mut found = (0..RUNS).filter(|_| !in_use.is_empty()).flat_map(refined).collect_vec();
        if found.is_empty() || *failures > 0 {
            found.extend(profitable_decodings(digraph, worth, toll, FRESH_MOVES * effort, search));
        }
        found.iter().filter_map(|decoding| decoding.subcode(digraph, task.field())).collect()
    }
}
