//! The maximum acyclic induced subgraph (MAIS). No code is shorter than it is large.

mod annealing;
mod branching;

use ldic_core::Search;
use ldic_graph::{Digraph, MAX_RECEIVERS};

use self::branching::Contracted;
use crate::components::timed_components;
use crate::cover::Cover;

/// The largest component that branch and bound takes on.
const LARGEST_EXACT: usize = 512;

/// An acyclic set, and how large one can be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mais {
    /// Vertices that induce no cycle, in increasing order.
    pub set: Vec<usize>,
    /// No acyclic set is larger. It equals the size of `set` unless the deadline struck.
    pub upper: usize,
}

/// Finds a maximum acyclic set by branch and bound, one strong component at a time.
pub fn mais(digraph: &Digraph, search: &Search) -> Mais {
    let mut found = if digraph.order() <= 16 {
        exact::<1>(digraph, Vec::new(), search)
    } else {
        by_components(digraph, search, true)
    };
    found.set.sort_unstable();
    found
}

/// A large acyclic set after a fixed amount of work, for when optimality needs no proof.
pub fn acyclic_set(digraph: &Digraph, search: &Search) -> Vec<usize> {
    let mut set = if digraph.order() <= 32 {
        mais(digraph, search)
    } else {
        by_components(digraph, search, false)
    }
    .set;
    set.sort_unstable();
    set
}

fn by_components(digraph: &Digraph, search: &Search, prove: bool) -> Mais {
    let (set, names, kernel) = match digraph.order() {
        ..=LARGEST_EXACT => Contracted::<8>::kernel(digraph, search),
        _ => Contracted::<{ MAX_RECEIVERS.div_ceil(64) }>::kernel(digraph, search),
    };
    let mut total = Mais { upper: set.len(), set };
    for (members, search) in timed_components(&kernel, search) {
        let component = kernel.induced(&members);
        let start = annealing::anneal(&component, &search.share(0.5));
        let found = match members.len() {
            ..=64 if prove || members.len() <= 32 => exact::<1>(&component, start, &search),
            _ if !prove => Mais { set: start, upper: members.len() },
            ..=128 => exact::<2>(&component, start, &search),
            129..=LARGEST_EXACT => exact::<8>(&component, start, &search),
            _ => Mais { set: start, upper: Cover::greedy(&component, &search).length() },
        };
        total.set.extend(found.set.iter().map(|&vertex| names[members[vertex]]));
        total.upper += found.upper;
    }
    total
}

fn exact<const W: usize>(digraph: &Digraph, mut best: Vec<usize>, search: &Search) -> Mais {
    let root = Contracted::<W>::new(digraph);
    let finished = root.clone().branch(&mut Vec::new(), &mut best, search).is_ok();
    Mais { upper: if finished { best.len() } else { root.upper_bound() }, set: best }
}
