//! Simulated annealing for a large acyclic set.
//!
//! The set is kept in an order in which every arc runs forward. A move puts an outside vertex
//! just after all who know it, or just before all that it knows, and evicts those in the way.

use fastrand::Rng;
use ldic_core::Search;
use ldic_graph::Digraph;

const STAGES: i32 = 60;

/// The most neighbours that all the moves together may look at.
const MOST_WORK: usize = 150_000_000;

pub(super) fn anneal(digraph: &Digraph, search: &Search) -> Vec<usize> {
    let order = digraph.order();
    let mut rng = Rng::with_seed(search.seed());
    let work_per_move = 2 * digraph.knows(order / 2).count_ones(..) + order / 32 + 1;
    let moves = (order * order.min(400) / 8).min(MOST_WORK / STAGES as usize / work_per_move);
    let mut place: Vec<Option<f64>> = vec![None; order];
    let mut outside: Vec<_> = (0..order).collect();
    let (mut best, mut evicted) = (vec![0], Vec::new());
    for stage in (0..STAGES).take_while(|&stage| stage == 0 || !search.is_over()) {
        let temperature = 0.5 * 0.972f64.powi(stage);
        for step in 0..moves {
            if outside.is_empty() || step % 256 == 255 && search.is_over() {
                break;
            }
            let (pick, forward) = (rng.usize(..outside.len()), rng.bool());
            let vertex = outside[pick];
            // Going backward is going forward in the mirror image.
            let (sign, earlier, later) = if forward {
                (1.0, digraph.known_by(vertex), digraph.knows(vertex))
            } else {
                (-1.0, digraph.knows(vertex), digraph.known_by(vertex))
            };
            let floor =
                earlier.ones().filter_map(|v| place[v]).map(|at| sign * at).fold(-1e9, f64::max);
            let mut ceiling = 1e9;
            evicted.clear();
            for (other, at) in later.ones().filter_map(|v| Some((v, sign * place[v]?))) {
                if at <= floor { evicted.push(other) } else { ceiling = at.min(ceiling) }
            }
            let at = floor + (ceiling - floor) * (0.25 + rng.f64() / 2.0);
            if floor < at
                && at < ceiling
                && rng.f64() < ((1.0 - evicted.len() as f64) / temperature).exp()
            {
                if evicted.len() > 1 && order - outside.len() > best.len() {
                    best = members(&place);
                }
                place[vertex] = Some(sign * at);
                outside.swap_remove(pick);
                evicted.iter().for_each(|&other| place[other] = None);
                outside.extend(&evicted);
            }
        }
        let mut inside = members(&place);
        inside
            .sort_by(|&a, &b| place[a].partial_cmp(&place[b]).unwrap_or(std::cmp::Ordering::Equal));
        let spacing = 2e9 / (inside.len() + 1) as f64;
        inside
            .iter()
            .zip(1..)
            .for_each(|(&vertex, rank)| place[vertex] = Some(f64::from(rank) * spacing - 1e9));
        if inside.len() > best.len() {
            best = inside;
        }
    }
    best
}

fn members(place: &[Option<f64>]) -> Vec<usize> {
    (0..place.len()).filter(|&vertex| place[vertex].is_some()).collect()
}
