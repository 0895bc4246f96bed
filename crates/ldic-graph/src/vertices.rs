/// A set of vertices, which are numbered from zero.
pub type VertexSet = fixedbitset::FixedBitSet;

/// The set of the given vertices in a graph with `order` vertices.
pub fn vertex_set(order: usize, vertices: impl IntoIterator<Item = usize>) -> VertexSet {
    let mut set = VertexSet::with_capacity(order);
    set.extend(vertices);
    set
}
