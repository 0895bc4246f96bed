//! Tables over all subsets of a small digraph, with each subset as a bit mask.

use ldic_graph::{Digraph, VertexSet};

/// The most vertices of a digraph whose subsets are tabulated.
pub const LARGEST_TABULATED: usize = 16;

/// The members of a set, in increasing order.
pub fn members(set: usize) -> impl Iterator<Item = usize> {
    ldic_bounds::bits::ones(set as u64)
}

/// The number of its members.
pub fn size(set: usize) -> usize {
    set.count_ones() as usize
}

/// A digraph with at most [`LARGEST_TABULATED`] vertices.
pub struct Subsets {
    knows: Vec<usize>,
    known_by: Vec<usize>,
}

impl Subsets {
    /// The subsets of this digraph.
    pub fn new(digraph: &Digraph) -> Self {
        let mask = |set: &VertexSet| set.ones().map(|vertex| 1 << vertex).sum();
        let (knows, known_by) = (0..digraph.order())
            .map(|vertex| -> (usize, usize) {
                (mask(digraph.knows(vertex)), mask(digraph.known_by(vertex)))
            })
            .unzip();
        Self { knows, known_by }
    }

    /// The number of subsets.
    pub fn count(&self) -> usize {
        1 << self.knows.len()
    }

    /// How many messages of the set each member knows.
    pub fn degrees(&self, set: usize) -> impl Iterator<Item = usize> {
        members(set).map(move |vertex| size(self.knows[vertex] & set))
    }

    /// Whether the set, which is not empty, is strongly connected.
    pub fn is_strong(&self, set: usize) -> bool {
        [&self.knows, &self.known_by].into_iter().all(|arcs| {
            let mut fresh = 1 << set.trailing_zeros();
            let mut left = set ^ fresh;
            while fresh != 0 {
                fresh = members(fresh).fold(0, |next, vertex| next | arcs[vertex]) & left;
                left ^= fresh;
            }
            left == 0
        })
    }

    /// For each set, the size of its largest acyclic subset.
    pub fn acyclic_sizes(&self) -> Vec<u8> {
        let mut sizes = vec![0; self.count()];
        for set in 1..self.count() {
            sizes[set] = match members(set).find(|&vertex| self.knows[vertex] & set == 0) {
                Some(sink) => sizes[set ^ 1 << sink] + 1,
                None => members(set).map(|vertex| sizes[set ^ 1 << vertex]).max().unwrap_or(0),
            };
        }
        sizes
    }

    /// The acyclic sets that no vertex can join.
    pub fn maximal_acyclic_sets(&self) -> Vec<Vec<usize>> {
        let sizes = self.acyclic_sizes();
        let is_acyclic = |set: usize| usize::from(sizes[set]) == size(set);
        let can_grow =
            |set| members((self.count() - 1) ^ set).any(|other| is_acyclic(set | 1 << other));
        let maximal = (0..self.count()).filter(|&set| is_acyclic(set) && !can_grow(set));
        maximal.map(|set| members(set).collect()).collect()
    }
}
