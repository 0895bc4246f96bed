//! Local search for heavy independent sets, which prices columns before the exact search must.

use fastrand::Rng;
use ldic_core::Search;
use ldic_graph::{Graph, VertexSet};

/// Up to `wanted` distinct maximal independent sets that weigh more than 1, each in increasing
/// order, from a tabu search of `moves` moves out of each of the independent sets in `starts`.
pub fn heavy_independent_sets<'a>(
    graph: &Graph,
    weights: &[f64],
    starts: impl IntoIterator<Item = &'a [usize]>,
    moves: usize,
    wanted: usize,
    search: &Search,
) -> Vec<Vec<usize>> {
    let mut walk = Walk::new(graph, weights, search.seed());
    let mut found = Vec::new();
    for start in starts {
        if let Some(set) = walk
            .best_from(start, moves)
            .map(|set| maximal(graph, set, &mut walk.rng))
            .filter(|set| !found.contains(set))
        {
            found.push(set);
        }
        if found.len() >= wanted || search.is_over() {
            break;
        }
    }
    found
}

/// Adds vertices to an independent set until no more fit, and sorts it.
pub(super) fn maximal(graph: &Graph, mut set: Vec<usize>, rng: &mut Rng) -> Vec<usize> {
    let mut blocked = VertexSet::with_capacity(graph.order());
    for &vertex in &set {
        blocked.union_with(graph.neighbours(vertex));
        blocked.insert(vertex);
    }
    let mut free: Vec<_> = blocked.zeroes().collect();
    rng.shuffle(&mut free);
    for vertex in free {
        if !blocked[vertex] {
            blocked.union_with(graph.neighbours(vertex));
            set.push(vertex);
        }
    }
    set.sort_unstable();
    set
}

/// A move puts a vertex into the set and takes its neighbours out. Only vertices with weight take
/// part. Gains are kept in single precision and updated a whole row at a time, which vectorises.
struct Walk<'a> {
    graph: &'a Graph,
    exact: &'a [f64],
    names: Vec<usize>,
    position: Vec<Option<usize>>,
    weights: Vec<f32>,
    /// Row `v` holds 1 for each neighbour; it is filled when first needed.
    rows: Vec<Vec<u8>>,
    /// What each vertex would add, less a large penalty while it is inside or barred.
    gains: Vec<f32>,
    penalties: Vec<f32>,
    inside: Vec<usize>,
    rng: Rng,
}

const PENALTY: f32 = 1e6;

impl<'a> Walk<'a> {
    fn new(graph: &'a Graph, exact: &'a [f64], seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut names: Vec<_> = (0..graph.order()).filter(|&vertex| exact[vertex] > 0.0).collect();
        rng.shuffle(&mut names);
        let mut position = vec![None; graph.order()];
        names.iter().enumerate().for_each(|(k, &vertex)| position[vertex] = Some(k));
        let weights: Vec<_> = names.iter().map(|&vertex| exact[vertex] as f32).collect();
        let (rows, penalties) = (vec![Vec::new(); names.len()], vec![0.0; names.len()]);
        Self {
            graph,
            exact,
            names,
            position,
            gains: weights.clone(),
            weights,
            rows,
            penalties,
            inside: Vec::new(),
            rng,
        }
    }

    fn shift(&mut self, vertex: usize, amount: f32) {
        if self.rows[vertex].is_empty() {
            let neighbours = self.graph.neighbours(self.names[vertex]);
            self.rows[vertex] = self.names.iter().map(|&other| neighbours[other].into()).collect();
        }
        self.gains
            .iter_mut()
            .zip(&self.rows[vertex])
            .for_each(|(gain, &adjacent)| *gain += amount * f32::from(adjacent));
    }

    fn enter(&mut self, vertex: usize) {
        self.shift(vertex, -self.weights[vertex]);
        self.penalties[vertex] = PENALTY;
        self.inside.push(vertex);
    }

    fn best_move(&self) -> Option<usize> {
        let scores =
            || self.gains.iter().zip(&self.penalties).map(|(gain, penalty)| gain - penalty);
        let best = scores().fold(-PENALTY / 2.0, f32::max);
        scores().position(|score| score == best)
    }

    fn best_from(&mut self, start: &[usize], moves: usize) -> Option<Vec<usize>> {
        self.gains.copy_from_slice(&self.weights);
        self.penalties.fill(0.0);
        self.inside.clear();
        for &vertex in start {
            self.position[vertex].into_iter().for_each(|vertex| self.enter(vertex));
        }
        let (mut best, mut most) = (None, 1.0 + 1e-8);
        let mut barred: Vec<(usize, usize)> = Vec::new();
        for step in 0..moves {
            barred
                .extract_if(.., |entry| entry.1 <= step)
                .for_each(|(vertex, _)| self.penalties[vertex] = 0.0);
            let kick = (step % 32 == 0 && !self.names.is_empty())
                .then(|| self.rng.usize(..self.names.len()));
            let Some(vertex) =
                kick.filter(|&v| self.penalties[v] == 0.0).or_else(|| self.best_move())
            else {
                continue;
            };
            self.enter(vertex);
            let first_evicted = barred.len();
            let evicted = self.inside.extract_if(.., |other| self.rows[vertex][*other] == 1);
            barred.extend(evicted.map(|other| (other, step + self.rng.usize(3..10))));
            (first_evicted..barred.len())
                .for_each(|k| self.shift(barred[k].0, self.weights[barred[k].0]));
            let weight: f64 =
                self.inside.iter().map(|&vertex| self.exact[self.names[vertex]]).sum();
            if weight > most {
                (best, most) =
                    (Some(self.inside.iter().map(|&vertex| self.names[vertex]).collect()), weight);
            }
        }
        best
    }
}
