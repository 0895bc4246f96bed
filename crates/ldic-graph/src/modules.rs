//! Modules: sets of vertices whose members look alike from outside, in both directions.
//!
//! A module is *strong* if no other one overlaps it. The largest strong modules short of the whole
//! partition the vertices, and their quotient is of one of four kinds (Gallai): it has no arcs, has
//! all of them, is a linear order, or has no modules but itself and its single vertices.

use crate::{Digraph, VertexSet, vertex_set};

/// A digraph as the result of putting a smaller digraph in the place of each vertex of another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Substitution {
    /// The vertices of each module in increasing order, and the modules by their first vertices.
    pub modules: Vec<Vec<usize>>,
    /// It has an arc `a → b` where each vertex of module `a` has one to each of module `b`, and
    /// otherwise none of them has any.
    pub quotient: Digraph,
}

impl Digraph {
    /// The partition into the largest modules that are not the whole and that no module overlaps.
    /// `None` if each of them is a single vertex, so that the quotient is this digraph.
    ///
    /// They are the maximal proper modules, unless the quotient has no arcs, has all of them or is
    /// a linear order. Then unions of them are modules too.
    pub fn substitution(&self) -> Option<Substitution> {
        let mut modules = self.uniformly_joined().unwrap_or_else(|| self.maximal_modules());
        modules.iter_mut().for_each(|module| module.sort_unstable());
        modules.sort_unstable();
        let firsts: Vec<_> = modules.iter().map(|module| module[0]).collect();
        (modules.len() < self.order())
            .then(|| Substitution { quotient: self.induced(&firsts), modules })
    }

    /// The finest partition, of two sets or more, in which all pairs from different sets have no
    /// arc, have both, or have one that follows an order of the sets.
    fn uniformly_joined(&self) -> Option<Vec<Vec<usize>>> {
        let sets = |across| {
            let differs = |a, b| (self.has_arc(a, b), self.has_arc(b, a)) != across;
            Self::from_fn(self.order(), differs).components()
        };
        [(false, false), (true, true), (true, false)]
            .into_iter()
            .map(sets)
            .find(|module| module.len() > 1)
    }

    /// The maximal proper modules, where they are disjoint.
    fn maximal_modules(&self) -> Vec<Vec<usize>> {
        let (mut modules, mut placed) = (Vec::new(), vertex_set(self.order(), []));
        while let Some(first) = placed.zeroes().next() {
            let (mut module, mut apart) = (vertex_set(self.order(), [first]), placed.clone());
            for other in first + 1..self.order() {
                if !module.contains(other) && !apart.contains(other) {
                    match self.least_module(first, other, &apart) {
                        Some(found) => module.union_with(&found),
                        None => apart.insert(other),
                    }
                }
            }
            placed.union_with(&module);
            modules.push(module.ones().collect());
        }
        modules
    }

    /// The least module with both vertices, unless it is the whole or has a vertex of `apart`.
    fn least_module(&self, first: usize, other: usize, apart: &VertexSet) -> Option<VertexSet> {
        let (mut module, mut pending) = (vertex_set(self.order(), [first, other]), vec![other]);
        while let Some(member) = pending.pop() {
            let by_knowing = self.knows(first).symmetric_difference(self.knows(member));
            let by_known = self.known_by(first).symmetric_difference(self.known_by(member));
            for telling in by_knowing.chain(by_known) {
                if apart.contains(telling) {
                    return None;
                } else if !module.put(telling) {
                    pending.push(telling);
                }
            }
        }
        (!module.is_full()).then_some(module)
    }
}
