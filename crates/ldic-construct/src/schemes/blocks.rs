//! The three families of Theorem 10, over all subsets of a small problem.
//!
//! A *block* is a subset with a scalar code. Those that do no better than a smaller block and an
//! uncoded message are left out.

use itertools::Itertools;
use ldic_bounds::minrank_with_effort;
use ldic_code::{FittingMatrix, Subcode};
use ldic_core::Search;
use ldic_field::Field;
use ldic_graph::Digraph;

use super::cycle::cycle_code;
use super::minrank::sparse_code;
use crate::mds::Mds;
use crate::subsets::{Subsets, members, size};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Multicast,
    Cycles,
    Minrank,
}

pub(super) const ALL_FAMILIES: &[Family] = &[Family::Cycles, Family::Multicast, Family::Minrank];

pub(super) enum Kind<F: Field> {
    Multicast,
    Cycle,
    Fitting(FittingMatrix<F>),
}

pub(super) struct Block<F: Field> {
    pub(super) set: usize,
    pub(super) length: usize,
    /// No member reads more symbols than this.
    pub(super) locality: usize,
    pub(super) kind: Kind<F>,
}

/// How much work the min-rank family may do.
#[derive(Clone, Copy)]
pub(super) struct MinrankWork {
    /// The number of subsets whose min-rank is searched for, the small ones first.
    pub(super) searches: usize,
    /// The steps of each search.
    pub(super) steps: usize,
    /// Blocks with longer codes are of no use.
    pub(super) longest: usize,
}

impl<F: Field> Block<F> {
    pub(super) fn members(&self) -> Vec<usize> {
        members(self.set).collect()
    }

    /// Whether no member reads more than its limit.
    pub(super) fn keeps(&self, limits: &[usize]) -> bool {
        members(self.set).all(|member| self.locality <= limits[member])
    }

    pub(super) fn code(&self, digraph: &Digraph, field: &F, search: &Search) -> Option<Subcode<F>> {
        let members = self.members();
        let induced = || digraph.induced(&members);
        let code = match &self.kind {
            Kind::Multicast => return Mds::new(field, members.len()).multicast(digraph, &members),
            Kind::Cycle => cycle_code(field, &induced().as_cycle()?, 0),
            Kind::Fitting(matrix) => {
                sparse_code(&induced(), field, matrix, &vec![1.0; members.len()], search)?
            }
        };
        Some(code.renamed(&members))
    }
}

pub(super) fn blocks<F: Field>(
    digraph: &Digraph,
    field: &F,
    families: &[Family],
    work: MinrankWork,
    search: &Search,
) -> Vec<Block<F>> {
    let subsets = Subsets::new(digraph);
    let of = |family: &Family| match family {
        Family::Multicast => multicasts(&subsets, &Mds::new(field, digraph.order())),
        Family::Cycles => cycles(&subsets),
        Family::Minrank => minranks(digraph, &subsets, field, work, search),
    };
    families.iter().flat_map(of).collect()
}

fn multicasts<F: Field>(subsets: &Subsets, mds: &Mds<F>) -> Vec<Block<F>> {
    let dimension =
        |set| subsets.degrees(set).min().map_or(0, |known| mds.dimension(size(set), known));
    let saved = (0..subsets.count()).map(dimension).collect_vec();
    let block = |set: usize| {
        let length = size(set) - saved[set];
        Block { set, length, locality: length.min(saved[set] + 1), kind: Kind::Multicast }
    };
    (1..subsets.count())
        .filter(|&set| members(set).all(|vertex| saved[set ^ 1 << vertex] < saved[set]))
        .map(block)
        .collect()
}

fn cycles<F: Field>(subsets: &Subsets) -> Vec<Block<F>> {
    let block = |set: usize| {
        let length = size(set) - 1;
        Block { set, length, locality: length.min(2), kind: Kind::Cycle }
    };
    (1..subsets.count())
        .filter(|&set| subsets.degrees(set).all(|known| known == 1) && subsets.is_strong(set))
        .map(block)
        .collect()
}

/// One more member adds 0 or 1 to the min-rank, so most sets need no search.
fn minranks<F: Field>(
    digraph: &Digraph,
    subsets: &Subsets,
    field: &F,
    mut work: MinrankWork,
    search: &Search,
) -> Vec<Block<F>> {
    let acyclic = subsets.acyclic_sizes();
    let (mut ranks, mut found) = (vec![0; subsets.count()], Vec::new());
    for set in (1..subsets.count()).sorted_by_key(|&set| size(set)) {
        let smaller = members(set).map(|vertex| ranks[set ^ 1 << vertex]);
        let (low, high) = smaller.minmax().into_option().unwrap_or_default();
        ranks[set] = low + 1;
        if low < high || usize::from(acyclic[set]) > low || low > work.longest {
            continue;
        }
        let (length, kind) = if acyclic[set] == 1 {
            (1, Kind::Multicast)
        } else if work.searches > 0 && !search.is_over() {
            work.searches -= 1;
            let induced = digraph.induced(&members(set).collect_vec());
            let minrank = minrank_with_effort(&induced, field, work.steps, search);
            (minrank.upper, Kind::Fitting(minrank.matrix))
        } else {
            continue;
        };
        ranks[set] = length.min(low + 1);
        if length <= low && subsets.is_strong(set) {
            found.push(Block { set, length, locality: length, kind });
        }
    }
    found
}

/// The disjoint blocks of least total length, where each receiver left over costs one symbol. This
/// solves Theorem 10's integer program exactly, by dynamic programming over the subsets.
pub(super) fn best_partition<'a, F: Field>(
    order: usize,
    blocks: impl Iterator<Item = &'a Block<F>>,
) -> Vec<&'a Block<F>> {
    let everyone = (1usize << order) - 1;
    let by_first = blocks.into_group_map_by(|block| block.set.trailing_zeros() as usize);
    let mut best: Vec<(usize, Option<&Block<F>>)> = vec![(0, None); everyone + 1];
    for first in (0..order).rev() {
        let later = everyone >> (first + 1) << (first + 1);
        for rest in (0..=later).step_by(2 << first) {
            best[rest | 1 << first] = (best[rest].0 + 1, None);
        }
        for &block in by_first.get(&first).into_iter().flatten() {
            let free = later & !block.set;
            // Of the sets that hold receiver 0, only the whole one matters.
            let next = |&rest: &usize| (rest > 0 && first > 0).then(|| (rest - 1) & free);
            for rest in std::iter::successors(Some(free), next) {
                if best[rest].0 + block.length < best[rest | block.set].0 {
                    best[rest | block.set] = (best[rest].0 + block.length, Some(block));
                }
            }
        }
    }
    let (mut left, mut chosen) = (everyone, Vec::new());
    while left != 0 {
        chosen.extend(best[left].1);
        left ^= best[left].1.map_or(1 << left.trailing_zeros(), |block| block.set);
    }
    chosen
}
