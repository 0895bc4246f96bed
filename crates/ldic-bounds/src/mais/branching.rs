//! Branch and bound for the maximum acyclic set.
//!
//! Taking a vertex contracts it: whoever knew it now knows all that it knew. A vertex that
//! thereby comes to know itself would close a cycle, and is dropped.

use ldic_core::{Interrupted, Search};
use ldic_graph::Digraph;

use crate::bits::Bits;

/// The undecided vertices. Rows may still mention others, so each use masks with `open`.
#[derive(Clone)]
pub(super) struct Contracted<const W: usize> {
    open: Bits<W>,
    knows: Vec<Bits<W>>,
    known_by: Vec<Bits<W>>,
}

impl<const W: usize> Contracted<W> {
    pub(super) fn new(digraph: &Digraph) -> Self {
        let vertices = 0..digraph.order();
        Self {
            open: Bits::below(digraph.order()),
            knows: vertices.clone().map(|v| Bits::from(digraph.knows(v))).collect(),
            known_by: vertices.map(|v| Bits::from(digraph.known_by(v))).collect(),
        }
    }

    /// The vertices that some maximum set takes, those still open, and the digraph on the latter.
    pub(super) fn kernel(digraph: &Digraph, search: &Search) -> (Vec<usize>, Vec<usize>, Digraph) {
        let (mut state, mut taken) = (Self::new(digraph), Vec::new());
        while !search.is_over() && state.take_the_safe(&mut taken, search) {}
        let names: Vec<_> = state.open.iter().collect();
        if taken.is_empty() {
            return (taken, names, digraph.clone());
        }
        let mut position = vec![0; digraph.order()];
        names.iter().enumerate().for_each(|(k, &vertex)| position[vertex] = k);
        let arcs = names
            .iter()
            .flat_map(|&from| (state.knows[from] & state.open).iter().map(move |to| (from, to)));
        let kernel =
            Digraph::from_arcs(names.len(), arcs.map(|(from, to)| (position[from], position[to])));
        (taken, names, kernel.unwrap_or_else(|_| digraph.induced(&[])))
    }

    fn take(&mut self, vertex: usize) {
        self.open.remove(vertex);
        let (knows, known_by) = (self.knows[vertex] & self.open, self.known_by[vertex] & self.open);
        self.open = self.open - (knows & known_by);
        (known_by & self.open).iter().for_each(|v| self.knows[v] = self.knows[v] | knows);
        (knows & self.open).iter().for_each(|v| self.known_by[v] = self.known_by[v] | known_by);
    }

    /// Takes each vertex whose arcs out, or in, lead only to vertices that all know each other.
    /// A set has at most one of those, and can swap it for the vertex.
    fn take_the_safe(&mut self, taken: &mut Vec<usize>, search: &Search) -> bool {
        let before = taken.len();
        for vertex in self.open.iter().take_while(|_| W <= 8 || !search.is_over()) {
            let is_clique = |row: Bits<W>| {
                let ends = row & self.open;
                ends.iter().all(|end| (ends - self.knows[end]).iter().all(|other| other == end))
            };
            if self.open.contains(vertex)
                && (is_clique(self.knows[vertex]) || is_clique(self.known_by[vertex]))
            {
                self.take(vertex);
                taken.push(vertex);
            }
        }
        taken.len() > before
    }

    /// One for each clique of a greedy cover, less one for each disjoint cycle among the rest.
    pub(super) fn upper_bound(&self) -> usize {
        let (mut left, mut single, mut bound) = (self.open, Bits::EMPTY, 0);
        while let Some(seed) = left.first() {
            left.remove(seed);
            let mut joinable = left & self.knows[seed] & self.known_by[seed];
            if joinable == Bits::EMPTY {
                single.insert(seed);
            }
            while let Some(next) = joinable.first() {
                left.remove(next);
                joinable = joinable & self.knows[next] & self.known_by[next];
            }
            bound += 1;
        }
        while let Some(start) = single.first() {
            single.remove(start);
            if let Some(rest) = self.cycle_through(start, single) {
                single = single - rest;
                bound -= 1;
            }
        }
        bound
    }

    /// The other vertices of a shortest cycle through `start`.
    fn cycle_through(&self, start: usize, mut unseen: Bits<W>) -> Option<Bits<W>> {
        let mut layers = Vec::new();
        let mut layer = self.knows[start] & unseen;
        while layer & self.known_by[start] == Bits::EMPTY {
            layer.first()?;
            layers.push(layer);
            unseen = unseen - layer;
            layer = layer.iter().fold(Bits::EMPTY, |reach, v| reach | self.knows[v]) & unseen;
        }
        let step_back = |after: &mut usize, layer: Bits<W>| {
            *after = (layer & self.known_by[*after]).first()?;
            Some(*after)
        };
        Some([layer].into_iter().chain(layers.into_iter().rev()).scan(start, step_back).collect())
    }

    pub(super) fn branch(
        mut self,
        taken: &mut Vec<usize>,
        best: &mut Vec<usize>,
        search: &Search,
    ) -> Result<(), Interrupted> {
        let depth = taken.len();
        loop {
            while self.take_the_safe(taken, search) {}
            if taken.len() > best.len() {
                best.clone_from(taken);
            }
            if taken.len() + self.upper_bound() <= best.len() {
                taken.truncate(depth);
                return Ok(());
            }
            search.check()?;
            let weight = |&v: &usize| {
                let (knows, known_by) = (self.knows[v] & self.open, self.known_by[v] & self.open);
                ((knows & known_by).len(), knows.len() * known_by.len())
            };
            let vertex = self
                .open
                .iter()
                .max_by_key(weight)
                .expect("the bound is positive, so a vertex is open");
            let mut with = self.clone();
            with.take(vertex);
            taken.push(vertex);
            with.branch(taken, best, search)?;
            taken.pop();
            self.open.remove(vertex);
        }
    }
}
