//! Quick colourings and cliques.

use std::cmp::Reverse;

use ldic_core::Search;
use ldic_graph::{Graph, VertexSet, vertex_set};

pub(super) fn degrees(graph: &Graph) -> Vec<usize> {
    (0..graph.order()).map(|vertex| graph.neighbours(vertex).count_ones(..)).collect()
}

/// Brélaz's rule: colour next the vertex whose neighbours have the most colours. Once the time
/// is up, a large graph's other vertices come in any order.
pub(crate) fn saturation_colouring(graph: &Graph, search: &Search) -> Vec<Vec<usize>> {
    let order = graph.order();
    // The key is the saturation and then the degree, and zero once the vertex has a colour.
    let mut keys: Vec<_> = degrees(graph).into_iter().map(|degree| degree as u32 + 1).collect();
    let mut classes = Classes::new(graph);
    let mut uncoloured = vertex_set(order, 0..order);
    let mut affected = VertexSet::new();
    while let Some(most) =
        keys.iter().copied().max().filter(|&most| most > 0 && (order < 1000 || !search.is_over()))
    {
        let vertex = keys.iter().position(|&key| key == most).expect("the greatest key is there");
        keys[vertex] = 0;
        uncoloured.remove(vertex);
        let colour = classes.first_fit(vertex);
        affected.clone_from(graph.neighbours(vertex));
        affected.difference_with(&classes.blocked[colour]);
        affected.intersect_with(&uncoloured);
        affected.ones().for_each(|other| keys[other] += 1 << 16);
        classes.add(colour, vertex);
    }
    classes.completed(uncoloured.ones())
}

/// Gives each vertex in turn its first free colour. When the order keeps the classes of a
/// colouring together, the result has no more colours than that one.
pub(super) fn first_fit(
    graph: &Graph,
    vertices: impl IntoIterator<Item = usize>,
) -> Vec<Vec<usize>> {
    Classes::new(graph).completed(vertices)
}

struct Classes<'a> {
    graph: &'a Graph,
    members: Vec<Vec<usize>>,
    blocked: Vec<VertexSet>,
    /// The first member of each class, and the class of each of those.
    founders: VertexSet,
    founded: Vec<usize>,
}

impl<'a> Classes<'a> {
    fn new(graph: &'a Graph) -> Self {
        let (founders, founded) = (VertexSet::with_capacity(graph.order()), vec![0; graph.order()]);
        Self { graph, members: Vec::new(), blocked: Vec::new(), founders, founded }
    }

    /// The first class with no neighbour of the vertex, which is a new one if need be.
    fn first_fit(&mut self, vertex: usize) -> usize {
        let hopeful = self
            .founders
            .difference(self.graph.neighbours(vertex))
            .map(|founder| self.founded[founder]);
        let count = self.members.len();
        let colour = hopeful.fold(count, |first, colour| {
            if colour < first && !self.blocked[colour][vertex] { colour } else { first }
        });
        if colour == count {
            self.founders.insert(vertex);
            self.founded[vertex] = colour;
            self.members.push(Vec::new());
            self.blocked.push(VertexSet::with_capacity(self.graph.order()));
        }
        colour
    }

    fn add(&mut self, colour: usize, vertex: usize) {
        self.members[colour].push(vertex);
        self.blocked[colour].union_with(self.graph.neighbours(vertex));
    }

    fn completed(mut self, vertices: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
        for vertex in vertices {
            let colour = self.first_fit(vertex);
            self.add(colour, vertex);
        }
        self.members
    }
}

/// A large clique, grown greedily from the vertices of highest degree until it has `enough`.
pub(crate) fn clique(graph: &Graph, enough: usize, search: &Search) -> Vec<usize> {
    let degrees = degrees(graph);
    let mut seeds: Vec<_> = (0..graph.order()).collect();
    seeds.sort_by_key(|&vertex| Reverse(degrees[vertex]));
    let (mut best, mut joinable) = (Vec::new(), VertexSet::new());
    for &seed in seeds.iter().take(if graph.order() > 1000 { 2 } else { 32 }) {
        let mut clique = vec![seed];
        joinable.clone_from(graph.neighbours(seed));
        for &vertex in &seeds {
            if joinable[vertex] {
                clique.push(vertex);
                joinable.intersect_with(graph.neighbours(vertex));
            }
        }
        if clique.len() > best.len() {
            best = clique;
        }
        if best.len() >= enough || search.is_over() {
            break;
        }
    }
    best
}
