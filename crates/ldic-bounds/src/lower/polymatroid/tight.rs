//! A quick search for the few sets that show the rate to be above the best acyclic set.
//!
//! Suppose that it is not. Decoding then puts a ceiling on `f` of smaller sets, and submodularity
//! on unions of those. A set is *tight* if an acyclic subset reaches its ceiling, and only tight
//! sets are followed. One whose acyclic subset passes its ceiling by 1 refutes the supposition. If
//! that took the supposition `k` times, the rate is at least `1/k` higher.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use ldic_core::Search;
use rustc_hash::FxHashMap;

use crate::lower::quotient::Quotient;
use crate::mask::{WideMask, ones};

const TOLERANCE: f64 = 1e-9;

/// A ceiling on `f` of a core.
#[derive(Clone, Copy)]
struct Ceiling {
    core: WideMask,
    height: f64,
    /// How often it rests on the supposition.
    uses: usize,
    /// The numbers of the ceilings that it comes from: two for a union, and else one, twice.
    from: Option<[usize; 2]>,
}

struct Ceilings<'a> {
    quotient: &'a Quotient,
    /// The first is the supposition.
    all: Vec<Ceiling>,
    /// The fewest uses of a tight ceiling on each core.
    fewest: FxHashMap<WideMask, usize>,
    /// Those not yet followed. The fewest uses go first, and then the largest cores.
    waiting: BinaryHeap<(Reverse<usize>, u32, usize)>,
    refuted: Option<Ceiling>,
}

/// The cores of the strongest refutation found among so many pairs of tight sets, or none.
pub(super) fn refuting_cores(
    quotient: &Quotient,
    most_pairs: usize,
    search: &Search,
) -> Vec<WideMask> {
    let core = quotient.core(quotient.everyone());
    let mut height = quotient.floor(core);
    loop {
        let mut ceilings = Ceilings::new(quotient, core, height);
        ceilings.follow(most_pairs, search);
        match ceilings.refuted {
            // That is only a better acyclic set, which is the one to suppose.
            Some(last) if last.uses == 1 => height += quotient.floor(last.core) - last.height,
            Some(last) => return ceilings.cores_behind(last),
            None => return Vec::new(),
        }
    }
}

impl<'a> Ceilings<'a> {
    fn new(quotient: &'a Quotient, core: WideMask, height: f64) -> Self {
        Self {
            quotient,
            all: vec![Ceiling { core, height, uses: 1, from: None }],
            fewest: FxHashMap::default(),
            waiting: [(Reverse(1), 0, 0)].into(),
            refuted: None,
        }
    }

    fn follow(&mut self, most_pairs: usize, search: &Search) {
        let mut followed: Vec<usize> = Vec::new();
        while let Some((.., number)) = self.waiting.pop()
            && let next = self.all[number]
            && self.refuted.is_none_or(|last| next.uses + 1 < last.uses)
            && followed.len().pow(2) / 2 < most_pairs
            && !search.is_over()
        {
            let implies = |other: &Ceiling| {
                next.core & !other.core == 0 && other.height < next.height + TOLERANCE
            };
            if !followed.iter().any(|&other| implies(&self.all[other])) {
                ones(next.core).for_each(|vertex| self.decode(number, vertex));
                followed.iter().for_each(|&other| self.unite(number, other));
                followed.push(number);
            }
        }
    }

    fn decode(&mut self, number: usize, vertex: usize) {
        let Ceiling { core, height, uses, .. } = self.all[number];
        let beyond = self.quotient.beyond(core, vertex);
        let core = self.quotient.core(beyond);
        let height = height - self.quotient.rough_gain(beyond ^ core | 1 << vertex);
        self.offer(Ceiling { core, height, uses, from: Some([number; 2]) });
    }

    fn unite(&mut self, first: usize, second: usize) {
        let (a, b) = (self.all[first], self.all[second]);
        let (core, common) = (a.core | b.core, a.core & b.core);
        if common != 0 && core != a.core && core != b.core {
            let height = a.height + b.height - self.quotient.floor(common);
            self.offer(Ceiling {
                core,
                height,
                uses: a.uses + b.uses,
                from: Some([first, second]),
            });
        }
    }

    fn offer(&mut self, new: Ceiling) {
        if new.height > self.all[0].height - TOLERANCE
            || self.refuted.is_some_and(|last| last.uses <= new.uses)
        {
            return;
        }
        let room = new.height - self.quotient.floor(new.core);
        if room < -TOLERANCE {
            self.refuted = Some(new);
        } else if room < TOLERANCE && self.fewest.get(&new.core).is_none_or(|&old| new.uses < old) {
            self.fewest.insert(new.core, new.uses);
            self.waiting.push((Reverse(new.uses), new.core.count_ones(), self.all.len()));
            self.all.push(new);
        }
    }

    /// The cores that a ceiling comes from, with its own and those of the intersections.
    fn cores_behind(&self, last: Ceiling) -> Vec<WideMask> {
        let (mut cores, mut pending) = (Vec::new(), vec![last]);
        while let Some(Ceiling { core, from, .. }) = pending.pop() {
            cores.push(core);
            if let Some([a, b]) = from {
                cores.push(self.quotient.core(self.all[a].core & self.all[b].core));
                pending.extend([a, b].into_iter().dedup().map(|number| self.all[number]));
            }
        }
        cores
    }
}
