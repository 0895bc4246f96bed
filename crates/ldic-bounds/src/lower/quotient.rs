//! A digraph on bit masks, each of whose vertices is a receiver or a module of them.

use std::cell::RefCell;

use ldic_core::Rational;
use ldic_graph::Digraph;
use rustc_hash::FxHashMap;

use crate::mask::{WideMask, ones};

/// How many beginnings of each length the search for a good acyclic set keeps.
const BEAM: usize = 6;

pub(super) struct Quotient {
    knows: Vec<WideMask>,
    /// What decoding each vertex gains.
    gains: Vec<Rational>,
    rough_gains: Vec<f64>,
    acyclic_sets: RefCell<FxHashMap<WideMask, WideMask>>,
}

impl Quotient {
    pub(super) fn new(digraph: &Digraph, modules: &[Vec<usize>], gains: Vec<Rational>) -> Self {
        let row = |module: &Vec<usize>| {
            let known = modules.iter().map(|other| digraph.has_arc(module[0], other[0]));
            known.enumerate().map(|(k, is_known)| WideMask::from(is_known) << k).sum()
        };
        Self {
            knows: modules.iter().map(row).collect(),
            rough_gains: gains.iter().map(Rational::to_f64).collect(),
            gains,
            acyclic_sets: RefCell::default(),
        }
    }

    pub(super) fn everyone(&self) -> WideMask {
        WideMask::MAX >> (WideMask::BITS as usize - self.knows.len())
    }

    pub(super) fn gain(&self, set: WideMask) -> Rational {
        ones(set).map(|vertex| &self.gains[vertex]).sum()
    }

    pub(super) fn rough_gain(&self, set: WideMask) -> f64 {
        ones(set).map(|vertex| self.rough_gains[vertex]).sum()
    }

    /// The vertices of `set` that know nothing in `unknown`.
    pub(super) fn blind_to(&self, set: WideMask, unknown: WideMask) -> WideMask {
        ones(set).map(|vertex| WideMask::from(self.knows[vertex] & unknown == 0) << vertex).sum()
    }

    /// What stays unknown once all vertices have decoded that can, in turn.
    pub(super) fn core(&self, mut set: WideMask) -> WideMask {
        loop {
            match self.blind_to(set, set) {
                0 => return set,
                decoded => set ^= decoded,
            }
        }
    }

    /// The set without a vertex and all that it knows.
    pub(super) fn beyond(&self, set: WideMask, vertex: usize) -> WideMask {
        set & !(self.knows[vertex] | 1 << vertex)
    }

    /// The vertex of the set that knows the least of it, for what it gains.
    pub(super) fn cheapest(&self, set: WideMask) -> Option<usize> {
        let worth = |vertex: usize| {
            self.rough_gains[vertex] / f64::from((self.knows[vertex] & set).count_ones() + 1)
        };
        ones(set).map(|k| (worth(k), k)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// The gain of a greedy acyclic set within this one.
    pub(super) fn greedy_gain(&self, mut set: WideMask) -> f64 {
        let mut gain = 0.0;
        while let Some(vertex) = self.cheapest(set) {
            (gain, set) = (gain + self.rough_gains[vertex], self.beyond(set, vertex));
        }
        gain
    }

    /// A good acyclic set within this one.
    pub(super) fn acyclic(&self, set: WideMask) -> WideMask {
        if self.core(set) == 0 {
            return set;
        }
        *self.acyclic_sets.borrow_mut().entry(set).or_insert_with(|| self.beam_search(set))
    }

    /// The gain of a good acyclic set within this one, which `f` of the set cannot be below.
    pub(super) fn floor(&self, set: WideMask) -> f64 {
        let core = self.core(set);
        self.rough_gain(set ^ core | self.acyclic(core))
    }

    fn beam_search(&self, set: WideMask) -> WideMask {
        let promise = |&(gain, _, rest): &(f64, WideMask, WideMask)| {
            2.0 * gain + f64::from(rest.count_ones())
        };
        let (mut best, mut beam) = ((0.0, 0), vec![(0.0, 0, set)]);
        while !beam.is_empty() {
            let longer = beam.iter().flat_map(|&(gain, chosen, rest)| {
                ones(rest).map(move |k| {
                    (gain + self.rough_gains[k], chosen | 1 << k, self.beyond(rest, k))
                })
            });
            beam = longer.collect();
            for &(gain, chosen, _) in &beam {
                if gain > best.0 {
                    best = (gain, chosen);
                }
            }
            beam.sort_unstable_by(|a, b| promise(b).total_cmp(&promise(a)).then(a.2.cmp(&b.2)));
            beam.dedup_by_key(|state| state.2);
            beam.truncate(BEAM);
        }
        best.1
    }
}
