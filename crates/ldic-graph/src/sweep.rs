//! The heaviest independent set of a thin graph, by dynamic programming.
//!
//! Branch and bound is slow on sparse graphs, whose cliques bound little. Many of them have an
//! order in which few edges cross from the vertices passed to those still ahead. Then all that
//! matters about a partial set is which vertices ahead it rules out, and there are few such states.

use rustc_hash::FxHashMap;

use crate::{Graph, VertexSet};

const MOST_STATES: usize = 2048;
const HIGHEST_MEAN_DEGREE: usize = 8;

/// With fewer vertices branching is quick anyway, and with more the states take too much memory.
const ORDERS: std::ops::RangeInclusive<usize> = 40..=512;

/// The heaviest set and its weight, unless the graph is not thin enough.
pub(crate) fn heaviest_independent_set(
    graph: &Graph,
    weights: &[u128],
) -> Option<(Vec<usize>, u128)> {
    let order = graph.order();
    let ends = || (0..order).map(|vertex| graph.neighbours(vertex).count_ones(..)).sum::<usize>();
    if !ORDERS.contains(&order) || ends() > HIGHEST_MEAN_DEGREE * order {
        return None;
    }
    let empty = VertexSet::with_capacity(order);
    let (mut ahead, mut touched) = (crate::vertex_set(order, 0..order), empty.clone());
    // From the vertices ahead that are ruled out to the best weight and set.
    let mut states = FxHashMap::from_iter([(empty.clone(), (0, empty))]);
    while let Some(vertex) = ahead.ones().min_by_key(|&v| widening(graph, v, &ahead, &touched)) {
        ahead.remove(vertex);
        touched.union_with(graph.neighbours(vertex));
        let mut next = FxHashMap::<_, (u128, VertexSet)>::default();
        let mut offer = |barred: VertexSet, weight: u128, set: VertexSet| {
            if next.get(&barred).is_none_or(|best| best.0 < weight) {
                next.insert(barred, (weight, set));
            }
        };
        for (mut barred, (weight, set)) in states {
            if !barred[vertex] {
                let (mut wider, mut with) = (&barred | graph.neighbours(vertex), set.clone());
                wider.intersect_with(&ahead);
                with.insert(vertex);
                offer(wider, weight + weights[vertex], with);
            }
            barred.remove(vertex);
            offer(barred, weight, set);
        }
        states = Some(next).filter(|next| next.len() <= MOST_STATES)?;
    }
    states.into_values().next().map(|(weight, set)| (set.ones().collect(), weight))
}

/// How many more vertices ahead would have a neighbour behind, and then how many edges it adds.
fn widening(
    graph: &Graph,
    vertex: usize,
    ahead: &VertexSet,
    touched: &VertexSet,
) -> (bool, isize, isize) {
    let (mut new, mut edges) = (0, 0);
    for other in graph.neighbours(vertex).ones() {
        new += isize::from(ahead[other] && !touched[other]);
        edges += if ahead[other] { 1 } else { -1 };
    }
    (!touched[vertex], new, edges)
}
