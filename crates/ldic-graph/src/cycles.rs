//! Cycles, acyclic sets and strongly connected components.

use petgraph::algo::kosaraju_scc;

use crate::{Digraph, VertexSet, vertex_set};

impl Digraph {
    /// The strongly connected components, each in increasing order. No receiver knows a message
    /// of a later component.
    pub fn components(&self) -> Vec<Vec<usize>> {
        // A dense digraph is nearly always one component, which sweeps of whole rows show sooner.
        if self.order() > 64 && self.reaches_all(Self::knows) && self.reaches_all(Self::known_by) {
            return vec![(0..self.order()).collect()];
        }
        let mut components = kosaraju_scc(self);
        components.iter_mut().for_each(|component| component.sort_unstable());
        components
    }

    fn reaches_all(&self, row: fn(&Self, usize) -> &VertexSet) -> bool {
        let (mut seen, mut pending) = (vertex_set(self.order(), [0]), vec![0]);
        while let Some(vertex) = pending.pop() {
            pending.extend(row(self, vertex).difference(&seen));
            seen.union_with(row(self, vertex));
        }
        seen.is_full()
    }

    /// Whether the set induces no directed cycle.
    pub fn is_acyclic(&self, set: &VertexSet) -> bool {
        let mut waiting = vec![0; self.order()];
        set.ones().for_each(|v| waiting[v] = self.knows(v).intersection_count(set));
        let mut ready: Vec<_> = set.ones().filter(|&v| waiting[v] == 0).collect();
        let mut left = set.count_ones(..);
        while let Some(vertex) = ready.pop() {
            left -= 1;
            for knower in self.known_by(vertex).ones().filter(|&v| set.contains(v)) {
                waiting[knower] -= 1;
                if waiting[knower] == 0 {
                    ready.push(knower);
                }
            }
        }
        left == 0
    }

    /// A shortest cycle through `start` whose other vertices lie in `within` and that has at most
    /// `longest` vertices. Each vertex of the result knows the next.
    pub fn cycle_through(
        &self,
        start: usize,
        within: &VertexSet,
        longest: usize,
    ) -> Option<Vec<usize>> {
        let mut unseen = within.clone();
        unseen.set(start, false);
        // Each entry is a vertex, the position of its parent, and the length of the path to it.
        let mut queue = vec![(start, 0, 1)];
        for head in 0.. {
            let &(vertex, _, length) = queue.get(head).filter(|entry| entry.2 < longest)?;
            // One pass over the row, which in a sparse digraph is nearly all of the work.
            let words = self.knows(vertex).as_slice().iter().zip(unseen.as_mut_slice());
            for (word, (known, unseen)) in words.enumerate() {
                while known & *unseen != 0 {
                    let bit = (known & *unseen).trailing_zeros() as usize;
                    *unseen ^= 1 << bit;
                    let next = word * usize::BITS as usize + bit;
                    queue.push((next, head, length + 1));
                    if self.has_arc(next, start) {
                        let path = std::iter::successors(Some(queue.len() - 1), |&at| {
                            (at > 0).then(|| queue[at].1)
                        });
                        let mut cycle: Vec<_> = path.map(|at| queue[at].0).collect();
                        cycle.reverse();
                        return Some(cycle);
                    }
                }
            }
        }
        None
    }

    /// A shortest directed cycle, in which each vertex knows the next.
    pub fn shortest_cycle(&self) -> Option<Vec<usize>> {
        let mut best: Option<Vec<usize>> = None;
        for component in self.components().into_iter().filter(|component| component.len() > 1) {
            let mut within = vertex_set(self.order(), component.iter().copied());
            for start in component {
                // Without a way in or out there is no cycle; this keeps long cycles linear.
                if !self.knows(start).is_disjoint(&within)
                    && !self.known_by(start).is_disjoint(&within)
                {
                    let longest = best.as_ref().map_or(usize::MAX, |cycle| cycle.len() - 1);
                    best = self.cycle_through(start, &within, longest).or(best);
                }
                within.remove(start);
            }
        }
        best
    }

    /// The vertices in order around the cycle, from vertex 0, if the digraph is one directed
    /// cycle and nothing else.
    pub fn as_cycle(&self) -> Option<Vec<usize>> {
        let order = self.order();
        let single = order > 0 && (0..order).all(|vertex| self.knows(vertex).count_ones(..) == 1);
        let cycle = single.then(|| self.cycle_through(0, &self.vertices(), order))??;
        (cycle.len() == order).then_some(cycle)
    }
}
