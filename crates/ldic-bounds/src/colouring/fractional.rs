//! The fractional chromatic number: reductions, then column generation on what is left.

use ldic_core::Search;
use ldic_graph::{Graph, vertex_set};

use super::fractional_colouring::FractionalColouring;
use super::{generation, greedy};

/// Reductions nest no deeper than this, which keeps the stack small on threshold graphs.
const DEEPEST: usize = 64;

/// Computes the fractional chromatic number with both witnesses.
///
/// It returns early enough for the clique to be checked again before the deadline.
pub fn fractional_chromatic_number(graph: &Graph, search: &Search) -> FractionalColouring {
    solve(graph, 0, search)
}

fn solve(graph: &Graph, depth: usize, search: &Search) -> FractionalColouring {
    let classes = greedy::saturation_colouring(graph, search);
    let clique = greedy::clique(graph, classes.len(), search);
    let settled = classes.len() == clique.len();
    let mut best = FractionalColouring::whole(graph.order(), classes, &clique);
    if settled || search.is_over() {
        return best;
    }
    match (depth < DEEPEST).then(|| reduced(graph, depth + 1, search)).flatten() {
        Some(found) => best.keep_better(found),
        None => generation::improve(graph, &mut best, search),
    }
    best
}

fn reduced(graph: &Graph, depth: usize, search: &Search) -> Option<FractionalColouring> {
    let order = graph.order();
    let part = |names: &[usize], search: &Search| {
        solve(&graph.induced(names), depth, search).renamed(names, order)
    };
    let combined = |mut parts: Vec<Vec<usize>>, combine: fn(_, _) -> _| {
        parts.sort_by_key(Vec::len);
        // Each part costs time in proportion to the whole, so many parts are split in stages.
        let parts: Vec<_> = parts.chunks(parts.len().div_ceil(16)).map(<[_]>::concat).collect();
        let mut left = order;
        let solved = parts.iter().map(|names| {
            let share = names.len() as f64 / left as f64;
            left -= names.len();
            part(names, &search.share(share.max(0.2)))
        });
        (parts.len() > 1).then(|| solved.reduce(combine))?
    };
    combined(graph.components(), FractionalColouring::overlaid)
        .or_else(|| combined(graph.clone().complement().components(), FractionalColouring::joined))
        .or_else(|| {
            let (kept, followers) = undominated(graph, search);
            let mut found = (!followers.is_empty()).then(|| part(&kept, search))?;
            for (follower, leader) in followers.into_iter().rev() {
                found
                    .classes
                    .iter_mut()
                    .filter(|class| class.1.contains(&leader))
                    .for_each(|class| class.1.push(follower));
            }
            Some(found)
        })
}

/// A vertex whose neighbours are all neighbours of another can copy that one's colours.
/// Returns the vertices that stay, and each other vertex with the one that it follows.
fn undominated(graph: &Graph, search: &Search) -> (Vec<usize>, Vec<(usize, usize)>) {
    let mut kept = vertex_set(graph.order(), 0..graph.order());
    let mut followers = Vec::new();
    let mut leaders = kept.clone();
    for vertex in (0..graph.order()).take_while(|_| !search.is_over()) {
        leaders.clone_from(&kept);
        leaders.remove(vertex);
        leaders.difference_with(graph.neighbours(vertex));
        for neighbour in graph.neighbours(vertex).ones().filter(|&neighbour| kept[neighbour]) {
            leaders.intersect_with(graph.neighbours(neighbour));
            if leaders.is_clear() {
                break;
            }
        }
        if let Some(leader) = leaders.minimum() {
            kept.remove(vertex);
            followers.push((vertex, leader));
        }
    }
    (kept.ones().collect(), followers)
}
