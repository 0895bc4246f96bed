//! Quick colourings and cliques.

use std::cmp::Reverse;

use ldic_graph::{Graph, Search, VertexSet, vertex_set};

pub(super) fn degrees(graph: &Graph) -> Vec<usize> {
    (0..graph.order()).map(|vertex| graph.neighbours(vertex).count_ones(..)).collect()
}

/// Brélaz's rule: colour next the vertex whose neighbours have the most colours.
pub(crate) fn saturation_colouring(graph: &Graph) -> Vec<Vec<usize>> {
    let order = graph.order();
    // The key is the saturation and then the degree, and zero once the vertex has a colour.
    let mut keys: Vec<_> = degrees(graph).into_iter().map(|degree| degree as u32 + 1).collect();
    let mut classes = Classes::default();
    let mut uncoloured = vertex_set(order, 0..order);
    let mut affected = VertexSet::new();
    while let Some(most) = keys.iter().copied().max().filter(|&most| most > 0) {
        let vertex = keys.iter().position(|&key| key == most).expect("the greatest key is there");
        keys[vertex] = 0;
        uncoloured.remove(vertex);
        let colour = classes.first_fit(vertex, order);
        affected.clone_from(graph.neighbours(vertex));
        affected.difference_with(&classes.blocked[colour]);
        affected.intersect_with(&uncoloured);
        affected.ones().for_each(|other| keys[other] += 1 << 16);
        classes.add(graph, colour, vertex);
    }
    classes.members
}

/// Gives each vertex in turn its first free colour. When the order keeps the classes of a
/// colouring together, the result has no more colours than that one.
pub(super) fn first_fit(
    graph: &Graph,
    vertices: impl IntoIterator<Item = usize>,
) -> Vec<Vec<usize>> {
    let mut classes = Classes::default();
    for vertex in vertices {
        let colour = classes.first_fit(vertex, graph.order());
        classes.add(graph, colour, vertex);
    }
    classes.members
}

#[derive(Default)]
struct Classes {
    members: Vec<Vec<usize>>,
    blocked: Vec<VertexSet>,
}

impl Classes {
    fn first_fit(&mut self, vertex: usize, order: usize) -> usize {
        self.blocked.iter().position(|blocked| !blocked[vertex]).unwrap_or_else(|| {
            self.members.push(Vec::new());
            self.blocked.push(VertexSet::with_capacity(order));
            self.members.len() - 1
        })
    }

    fn add(&mut self, graph: &Graph, colour: usize, vertex: usize) {
        self.members[colour].push(vertex);
        self.blocked[colour].union_with(graph.neighbours(vertex));
    }
}

/// A large clique, grown greedily from the vertices of highest degree until it has `enough`.
pub(super) fn clique(graph: &Graph, enough: usize, search: &Search) -> Vec<usize> {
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
