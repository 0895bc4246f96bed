//! Theorem 7: a directed cycle has a scalar code of rate `N − 1` with whole localities `r_i`
//! exactly when `Σ r_i ≥ 2(N − 1)`.
//!
//! The paper's bipartite graph joins each symbol to two receivers, so it is a tree on the
//! receivers with the localities as its degrees. Lemmas 13 and 17 build it in order of locality.

use std::collections::VecDeque;

use ldic_bounds::rings::Ring;
use ldic_code::{Budget, Subcode};
use ldic_core::{Rational, Search};
use ldic_field::Field;

use super::cycle::the_cycle;
use super::ring_codes::tree_code;
use crate::task::{Mixing, Scheme, Task};
use crate::{Goal, Inapplicable};

pub(crate) struct CycleLocalities;

impl<F: Field> Scheme<F> for CycleLocalities {
    fn name(&self) -> &'static str {
        "cycle-localities"
    }

    fn summary(&self) -> &'static str {
        "a scalar code for a directed cycle with any feasible locality for each receiver (Theorem 7)"
    }

    fn subcodes(&self, task: &Task<F>, _: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        let (cycle, order) = (the_cycle(task)?, task.order());
        let whole = |limit: &Rational| {
            limit.floor().min(Rational::from(order - 1)).to_integer().unwrap_or(1)
        };
        let mut localities: Vec<usize> = match task.goal() {
            Goal::LeastRate(Budget::Each(limits)) => limits.iter().map(whole).collect(),
            Goal::LeastRate(Budget::Max(limit)) => vec![whole(limit).min(2); order],
            _ => vec![2; order],
        };
        let (total, needed) = (localities.iter().sum::<usize>(), 2 * (order - 1));
        if total < needed {
            return Err(Inapplicable::new(format!(
                "the whole localities add up to {total}, but rate N-1 needs 2(N-1) = {needed}"
            )));
        }
        lower_to(&mut localities, needed);
        let mut place = vec![0; order];
        cycle.iter().enumerate().for_each(|(at, &vertex)| place[vertex] = at);
        let edges: Vec<_> = tree(&localities, &cycle)
            .into_iter()
            .map(|(child, parent)| (place[child], place[parent]))
            .collect();
        let ring = Ring::new(task.digraph(), cycle.iter().map(|&vertex| vec![vertex]).collect());
        Ok(ring.iter().map(|ring| tree_code(task.field(), ring, &edges)).collect())
    }

    fn mixing(&self) -> Mixing {
        Mixing::Whole
    }
}

/// Lowers the highest localities until they add up to `total`.
fn lower_to(localities: &mut [usize], total: usize) {
    let capped = |cap: usize| localities.iter().map(|&locality| locality.min(cap)).sum::<usize>();
    let cap = (1..).find(|&cap| capped(cap) >= total).unwrap_or(1);
    let surplus = capped(cap) - total;
    localities.iter_mut().for_each(|locality| *locality = cap.min(*locality));
    localities
        .iter_mut()
        .filter(|locality| **locality == cap)
        .take(surplus)
        .for_each(|locality| *locality -= 1);
}

/// In order of locality, each receiver reads the earliest symbols that have one reader so far, and
/// one new symbol. Returns the two readers of each symbol.
///
/// On a long cycle the symbols would have many terms that way. There, ties follow the cycle and
/// the latest symbols are read, so that most terms cancel.
fn tree(localities: &[usize], cycle: &[usize]) -> Vec<(usize, usize)> {
    let long = cycle.len() > 64;
    let mut receivers = if long { cycle.to_vec() } else { (0..cycle.len()).collect() };
    receivers.sort_by_key(|&receiver| localities[receiver]);
    let (mut edges, mut waiting) = (Vec::new(), VecDeque::new());
    for (rank, &receiver) in receivers.iter().enumerate() {
        let new = usize::from(rank + 1 < receivers.len());
        let old = localities[receiver] - new;
        let first = if long { waiting.len() - old } else { 0 };
        edges.extend(waiting.drain(first..first + old).map(|child| (child, receiver)));
        waiting.push_back(receiver);
    }
    edges
}
