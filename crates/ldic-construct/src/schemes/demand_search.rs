//! Every Pareto-optimal binary code on a few parts of a general problem's messages, by trying
//! all. A set of slots and a symbol on them are both bit masks here.

use itertools::Itertools;
use ldic_code::Subcode;
use ldic_field::Field;
use ldic_graph::Search;

use super::general::general;
use crate::demands::Demands;
use crate::subsets::members;
use crate::{Inapplicable, Scheme, Task};

/// The most slots of a code, by the most vertices of the problem.
const LARGEST: [(usize, usize); 3] = [(6, 5), (12, 4), (24, 3)];

/// A code's length and then how much each receiver reads, with its symbols and queries.
type Found = (Vec<u32>, Vec<usize>, Vec<usize>);

pub(super) struct DemandSearch;

impl<F: Field> Scheme<F> for DemandSearch {
    fn name(&self) -> &'static str {
        "demand-search"
    }

    fn summary(&self) -> &'static str {
        "for general demands: every Pareto-optimal binary code on a few parts"
    }

    fn subcodes(&self, task: &Task<F>, search: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        let (demands, field) = (general(task)?, task.field());
        if !field.has_characteristic_two() {
            return Err(Inapplicable::new("its codes need a field of characteristic 2"));
        }
        let largest = LARGEST.iter().find(|own| demands.order() <= own.0).map_or(0, |own| own.1);
        // Vector codes, with several slots for one message, are many and seldom needed.
        let repeats = if task.effort.lists_vector_codes { largest } else { 0 };
        let sets =
            (2..=largest).flat_map(|size| (0..demands.order()).combinations_with_replacement(size));
        let sets = sets.filter(|slots| slots.len() <= repeats || slots.iter().all_unique());
        let mut subcodes = Vec::new();
        for slots in sets.take_while(|_| !search.is_over()) {
            let receivers =
                slots.iter().flat_map(|&own| demands.wanters(own)).sorted().dedup().collect_vec();
            for (_, symbols, queries) in front(demands, &slots, &receivers) {
                let terms = |symbol| members(symbol).map(|slot| (slot, field.one())).collect();
                let queries = receivers
                    .iter()
                    .zip(queries)
                    .map(|(&own, read)| (own, members(read).collect()));
                let symbols = symbols.into_iter().map(terms).collect();
                subcodes.extend(Subcode::for_receivers(slots.clone(), symbols, queries.collect()));
            }
        }
        Ok(subcodes)
    }

    fn serves_general_demands(&self) -> bool {
        true
    }
}

/// The codes that are shorter than these messages, and that no other beats in length and all reads.
fn front(demands: &Demands, slots: &[usize], receivers: &[usize]) -> Vec<Found> {
    let view = |&receiver: &usize| {
        let mask = |holds: &dyn Fn(usize) -> bool| -> usize {
            slots.iter().positions(|&vertex| holds(vertex)).map(|slot| 1 << slot).sum()
        };
        let wants = mask(&|vertex| demands.wanters(vertex).contains(&receiver));
        (wants, mask(&|vertex| demands.vertices[vertex].knowers[receiver]))
    };
    let views = receivers.iter().map(view).collect_vec();
    let shortest = views.iter().map(|view| view.0.count_ones() as usize).max().unwrap_or(1);
    let mut front: Vec<Found> = Vec::new();
    for length in shortest..slots.len() {
        for symbols in (1..1usize << slots.len()).combinations(length) {
            let queries = views.iter().map(|&(wants, knows)| query(&symbols, wants, knows));
            let Some(queries) = queries.collect::<Option<Vec<_>>>() else { continue };
            let reads = queries.iter().map(|own| own.count_ones());
            let costs = [length as u32].into_iter().chain(reads).collect_vec();
            let beats = |a: &[u32], b: &[u32]| a.iter().zip(b).all(|(a, b)| a <= b);
            if !front.iter().any(|other| beats(&other.0, &costs)) {
                front.retain(|other| !beats(&costs, &other.0));
                front.push((costs, symbols, queries));
            }
        }
    }
    front
}

/// A smallest set of the symbols from which each wanted message is a sum, but for known ones.
fn query(symbols: &[usize], wants: usize, knows: usize) -> Option<usize> {
    let mut sums = [0; 1 << 4];
    for set in 1..1usize << symbols.len() {
        sums[set] = sums[set & (set - 1)] ^ symbols[set.trailing_zeros() as usize] & !knows;
    }
    let sets = || 0..1usize << symbols.len();
    let gives_all = |read: &usize| {
        members(wants).all(|own| sets().any(|set| set & !read == 0 && sums[set] == 1 << own))
    };
    sets().next_back().filter(gives_all)?;
    sets().filter(gives_all).min_by_key(|read| read.count_ones())
}
