//! Binary vector codes, by annealing.
//!
//! A few of the subcodes that a mixture uses, side by side, are a vector code that just breaks even
//! at the mixture's prices. A local search from there lets the parts of a message share reads.

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::decoding::{CodeKind, refined_decodings};
use ldic_code::Subcode;
use ldic_core::Search;
use ldic_field::Field;

use super::scalar_search::ScalarSearch;
use crate::Inapplicable;
use crate::task::{Prices, Scheme, Task};

/// The searches of one call: where the scheme is used alone, and for each unit of persistence.
const RUNS: (usize, usize) = (10, 100);

/// The moves of one search, and the most subcodes that it starts from.
const MOVES: usize = 500;
const MOST_STARTS: usize = 6;

/// A smaller profit is none but for floating point.
const LEAST_PROFIT: f64 = 1e-6;

pub(crate) struct VectorSearch;

impl<F: Field> Scheme<F> for VectorSearch {
    fn name(&self) -> &'static str {
        "vector-search"
    }

    fn summary(&self) -> &'static str {
        "binary vector codes for small problems, by local search from time-shared scalar ones"
    }

    fn subcodes(&self, task: &Task<F>, search: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        // Alone, it needs codes to start from.
        if task.has_one_scheme() { ScalarSearch.subcodes(task, search) } else { Ok(Vec::new()) }
    }

    fn price(&self, task: &Task<F>, prices: &Prices, search: &Search) -> Vec<Subcode<F>> {
        let Prices { worth, toll, in_use, persistence, .. } = prices;
        let runs = match task.has_one_scheme() {
            _ if in_use.is_empty() || task.max_subpackets() == 1 => 0,
            true => RUNS.0,
            false => RUNS.1 * persistence * task.effort().growth(),
        };
        let is_of_use = |subcode: &Subcode<F>| {
            prices.profit(subcode) > LEAST_PROFIT
                && subcode.shares().all(|(_, parts, _)| parts <= task.max_subpackets())
        };
        let run = |stream: usize| {
            let search = search.fork(stream as u64);
            let mut rng = Rng::with_seed(search.seed());
            let starts =
                (0..rng.usize(2..=MOST_STARTS)).filter_map(|_| rng.choice(in_use)).collect_vec();
            let found = refined_decodings(
                task.digraph(),
                CodeKind::Vector,
                worth,
                toll,
                &starts,
                MOVES,
                &search,
            );
            let subcodes =
                found.iter().filter_map(|decoding| decoding.subcode(task.digraph(), task.field()));
            subcodes.filter(is_of_use).collect_vec()
        };
        (0..runs)
            .take_while(|_| !search.is_over())
            .map(run)
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }
}
