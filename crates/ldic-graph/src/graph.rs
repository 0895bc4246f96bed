use crate::{VertexSet, vertex_set};

/// An undirected graph without loops, such as the interference graph of a problem.
///
/// Vertices are numbered from zero, and methods panic on one that is out of range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    rows: Vec<VertexSet>,
}

impl Graph {
    pub(crate) fn from_rows(rows: Vec<VertexSet>) -> Self {
        Self { rows }
    }

    /// The number of vertices.
    pub fn order(&self) -> usize {
        self.rows.len()
    }

    /// The vertices adjacent to this one.
    #[inline]
    pub fn neighbours(&self, vertex: usize) -> &VertexSet {
        &self.rows[vertex]
    }

    /// Whether two vertices are adjacent.
    #[inline]
    pub fn has_edge(&self, a: usize, b: usize) -> bool {
        self.rows[a].contains(b)
    }

    /// Whether no two of these vertices are adjacent.
    pub fn is_independent(&self, vertices: &[usize]) -> bool {
        let set = vertex_set(self.order(), vertices.iter().copied());
        vertices.iter().all(|&vertex| self.rows[vertex].is_disjoint(&set))
    }

    /// The graph with exactly the edges that this one lacks.
    pub fn complement(mut self) -> Self {
        for (vertex, row) in self.rows.iter_mut().enumerate() {
            row.toggle_range(..);
            row.remove(vertex);
        }
        self
    }

    /// The subgraph induced by distinct `members`, whose vertex `k` is `members[k]`.
    pub fn induced(&self, members: &[usize]) -> Self {
        if members.iter().copied().eq(0..self.order()) {
            return self.clone();
        }
        let row = |&vertex: &usize| {
            let neighbours = &self.rows[vertex];
            let block = |chunk: &[usize]| {
                chunk.iter().rev().fold(0, |bits, &v| bits << 1 | usize::from(neighbours[v]))
            };
            VertexSet::with_capacity_and_blocks(
                members.len(),
                members.chunks(usize::BITS as usize).map(block),
            )
        };
        Self { rows: members.iter().map(row).collect() }
    }

    /// The connected components, each in increasing order.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut unseen = vertex_set(self.order(), 0..self.order());
        let mut fresh = VertexSet::new();
        let mut components = Vec::new();
        while let Some(start) = unseen.minimum() {
            unseen.remove(start);
            let mut component = vec![start];
            let mut head = 0;
            while let Some(&vertex) = component.get(head) {
                fresh.clone_from(&unseen);
                fresh.intersect_with(&self.rows[vertex]);
                unseen.difference_with(&fresh);
                component.extend(fresh.ones());
                head += 1;
            }
            component.sort_unstable();
            components.push(component);
        }
        components
    }
}
