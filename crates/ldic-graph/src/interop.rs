//! [`Digraph`] as a `petgraph` graph.

use std::ops::Range;

use fixedbitset::Ones;
use petgraph::Direction;
use petgraph::graph::DiGraph;
use petgraph::visit::{
    GraphBase, IntoNeighbors, IntoNeighborsDirected, IntoNodeIdentifiers, Visitable,
};

use crate::{Digraph, ProblemError, VertexSet};

impl GraphBase for Digraph {
    type NodeId = usize;
    type EdgeId = (usize, usize);
}

impl<'a> IntoNeighbors for &'a Digraph {
    type Neighbors = Ones<'a>;

    fn neighbors(self, vertex: usize) -> Ones<'a> {
        self.knows(vertex).ones()
    }
}

impl<'a> IntoNeighborsDirected for &'a Digraph {
    type NeighborsDirected = Ones<'a>;

    fn neighbors_directed(self, vertex: usize, direction: Direction) -> Ones<'a> {
        match direction {
            Direction::Outgoing => self.knows(vertex).ones(),
            Direction::Incoming => self.known_by(vertex).ones(),
        }
    }
}

impl IntoNodeIdentifiers for &Digraph {
    type NodeIdentifiers = Range<usize>;

    fn node_identifiers(self) -> Range<usize> {
        0..self.order()
    }
}

impl Visitable for Digraph {
    type Map = VertexSet;

    fn visit_map(&self) -> VertexSet {
        VertexSet::with_capacity(self.order())
    }

    fn reset_map(&self, map: &mut VertexSet) {
        map.clear();
        map.grow(self.order());
    }
}

impl<N, E> TryFrom<&DiGraph<N, E>> for Digraph {
    type Error = ProblemError;

    fn try_from(graph: &DiGraph<N, E>) -> Result<Self, ProblemError> {
        let arcs = graph.raw_edges().iter().map(|arc| (arc.source().index(), arc.target().index()));
        Self::from_arcs(graph.node_count(), arcs)
    }
}

impl From<&Digraph> for DiGraph<(), ()> {
    fn from(digraph: &Digraph) -> Self {
        let mut graph = Self::new();
        let nodes: Vec<_> = (0..digraph.order()).map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(digraph.arcs().map(|(from, to)| (nodes[from], nodes[to])));
        graph
    }
}
