//! Whether two components are copies of each other.

use ldic_graph::Digraph;

/// The search gives up after this many tries for each pair of receivers.
const TRIES_PER_PAIR: usize = 200;

/// For each vertex of a connected digraph, a vertex of the other with the same arcs and the same
/// colour. `None` if there is no such renumbering, or none is found soon.
pub(super) fn isomorphism<C: PartialEq>(
    [from, to]: [&Digraph; 2],
    colours: [&[C]; 2],
) -> Option<Vec<usize>> {
    // Each vertex follows a neighbour, which rules out most images at once.
    let (mut order, mut unseen) = (vec![(0, 0)], from.vertices());
    unseen.remove(0);
    for head in 0..from.order() {
        let vertex = order.get(head)?.0;
        for next in from.knows(vertex).union(from.known_by(vertex)) {
            order.extend(unseen[next].then_some((next, head)));
            unseen.remove(next);
        }
    }
    let arcs = |digraph: &Digraph, a, b| (digraph.has_arc(a, b), digraph.has_arc(b, a));
    let (mut images, mut next) = (Vec::<usize>::new(), 0);
    for _ in 0..TRIES_PER_PAIR.saturating_mul(from.order().pow(2)) {
        let Some(&(vertex, neighbour)) = order.get(images.len()) else {
            let mut by_vertex = vec![0; images.len()];
            order.iter().zip(images).for_each(|(step, image)| by_vertex[step.0] = image);
            return Some(by_vertex);
        };
        let agrees = |at: usize| {
            images[at] != next && arcs(from, order[at].0, vertex) == arcs(to, images[at], next)
        };
        if next == to.order() {
            next = images.pop()? + 1;
        } else if colours[0][vertex] == colours[1][next]
            && (images.is_empty() || agrees(neighbour))
            && (0..images.len()).all(agrees)
        {
            images.push(std::mem::take(&mut next));
        } else {
            next += 1;
        }
    }
    None
}
