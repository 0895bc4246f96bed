//! Low-rank subproblems of a large problem, found by local search on their fitting matrices.
//!
//! Its codes have from 2 to 8 symbols. Those of one symbol are cliques, which other schemes find.

use ldic_code::Subcode;
use ldic_field::Field;
use ldic_graph::Search;
use ldic_search::decoding::profitable_decodings;

use crate::{Inapplicable, Prices, Scheme, Task};

pub(super) struct LowRank;

impl<F: Field> Scheme<F> for LowRank {
    fn name(&self) -> &'static str {
        "low-rank"
    }

    fn summary(&self) -> &'static str {
        "codes of 2 to 8 symbols for many receivers, by local search on fitting matrices"
    }

    fn subcodes(&self, _: &Task<F>, _: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        Ok(Vec::new())
    }

    fn price(&self, task: &Task<F>, prices: &Prices, search: &Search) -> Vec<Subcode<F>> {
        if super::scalar_search::needs_no_pricing(task) {
            return Vec::new();
        }
        let found = profitable_decodings(
            task.digraph(),
            &prices.worth,
            &prices.toll,
            20 * (1 + prices.failures),
            search,
        );
        found.iter().filter_map(|decoding| decoding.subcode(task.digraph(), task.field())).collect()
    }
}
