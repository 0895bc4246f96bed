//! Theorem 1: at locality 1 the best rate is the fractional chromatic number of the interference
//! graph. Each colour is one symbol, the sum of one part from each receiver that has the colour.
//!
//! With a limit `M` on the subpackets, the integer program gives the best `a:M` colouring
//! (Corollary 1).

use fastrand::Rng;
use ldic_bounds::{good_colouring, heavy_independent_sets};
use ldic_code::Subcode;
use ldic_field::Field;
use ldic_graph::Search;

use crate::{Inapplicable, Prices, Scheme, Task};

/// All maximal colour classes are listed if there are at most this many, on this many vertices.
const MOST_LISTED: usize = 1000;
const LARGEST_LISTED: usize = 64;

/// The name under which the planner adds cliques of its own.
pub(crate) const COLOURING: &str = "fractional-colouring";

pub(super) struct FractionalColouring;

impl<F: Field> Scheme<F> for FractionalColouring {
    fn name(&self) -> &'static str {
        COLOURING
    }

    fn summary(&self) -> &'static str {
        "sums of messages whose receivers all know each other: optimal at locality 1 (Theorem 1)"
    }

    fn subcodes(&self, task: &Task<F>, search: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        let graph = task.interference();
        let mut classes = Vec::new();
        if task.order() <= LARGEST_LISTED {
            let list = |class: &[usize], _| {
                classes.push(class.to_vec());
                if classes.len() < MOST_LISTED { 0 } else { u128::MAX }
            };
            graph.heavy_independent_sets(&vec![1; task.order()], 0, search, list).ok();
        }
        if !task.is_small() {
            classes.extend(good_colouring(graph, 2000 * task.order(), &search.share(0.1)));
        }
        classes.extend(task.colouring(search).classes.iter().map(|class| class.1.clone()));
        Ok(classes.iter().map(|class| Subcode::clique(task.field(), class)).collect())
    }

    fn price(&self, task: &Task<F>, prices: &Prices, search: &Search) -> Vec<Subcode<F>> {
        let order = task.order();
        if task.is_small() {
            return Vec::new();
        }
        let mut seeds: Vec<_> = (0..order).collect();
        Rng::with_seed(search.seed()).shuffle(&mut seeds);
        let found = heavy_independent_sets(
            task.interference(),
            &prices.worth,
            seeds.chunks(1),
            60 * (1 + prices.failures),
            4 + order / 8,
            search,
        );
        found.iter().map(|class| Subcode::clique(task.field(), class)).collect()
    }
}
