//! The fractional chromatic number: reductions, then column generation on what is left.

use ldic_code::{FractionalClique, Rational};
use ldic_graph::{Graph, Search, vertex_set};

use super::{generation, greedy};

/// Reductions nest no deeper than this, which keeps the stack small on threshold graphs.
const DEEPEST: usize = 64;

/// A fractional colouring and a fractional clique. Their values are equal, and are the fractional
/// chromatic number, unless the deadline struck.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FractionalColouring {
    /// Weighted independent sets that cover each vertex with weight 1 or more.
    pub classes: Vec<(Rational, Vec<usize>)>,
    /// Weights of which no independent set has more than 1.
    pub clique: FractionalClique,
}

impl FractionalColouring {
    /// The weight of the colouring, an upper bound.
    pub fn value(&self) -> Rational {
        self.classes.iter().map(|class| &class.0).sum()
    }

    /// Whether the clique proves the colouring optimal.
    pub fn is_optimal(&self) -> bool {
        self.value() == self.clique.value()
    }

    pub(super) fn whole(order: usize, classes: Vec<Vec<usize>>, clique: &[usize]) -> Self {
        let mut weights = vec![Rational::ZERO; order];
        clique.iter().for_each(|&vertex| weights[vertex] = Rational::ONE);
        Self {
            classes: classes.into_iter().map(|class| (Rational::ONE, class)).collect(),
            clique: FractionalClique { weights },
        }
    }

    /// Takes the better colouring and the better clique of the two.
    pub(super) fn keep_better(&mut self, other: Self) {
        if other.value() < self.value() {
            self.classes = other.classes;
        }
        if other.clique.value() > self.clique.value() {
            self.clique = other.clique;
        }
    }

    /// From an induced subgraph to the graph in which its vertex `k` is `names[k]`.
    fn renamed(mut self, names: &[usize], order: usize) -> Self {
        self.classes
            .iter_mut()
            .flat_map(|class| &mut class.1)
            .for_each(|vertex| *vertex = names[*vertex]);
        let weights = std::mem::replace(&mut self.clique.weights, vec![Rational::ZERO; order]);
        names.iter().zip(weights).for_each(|(&name, weight)| self.clique.weights[name] = weight);
        self
    }

    /// For parts with every edge between them: the colours are separate and the cliques add up.
    fn joined(mut self, other: Self) -> Self {
        self.classes.extend(other.classes);
        let weights = self.clique.weights.iter_mut().zip(other.clique.weights);
        weights.filter(|pair| !pair.1.is_zero()).for_each(|(weight, more)| *weight = more);
        self
    }

    /// For parts with no edge between them: they share the colours, and one clique is enough.
    fn overlaid(mut self, mut other: Self) -> Self {
        let mut classes = Vec::new();
        while let (Some(own), Some(theirs)) = (self.classes.last_mut(), other.classes.last_mut()) {
            let shared = (&own.0).min(&theirs.0).clone();
            own.0 -= &shared;
            theirs.0 -= &shared;
            classes.push((shared, [&own.1[..], &theirs.1].concat()));
            self.classes.pop_if(|class| class.0.is_zero());
            other.classes.pop_if(|class| class.0.is_zero());
        }
        classes.extend(self.classes.into_iter().chain(other.classes));
        Self {
            classes,
            clique: std::cmp::max_by_key(self.clique, other.clique, FractionalClique::value),
        }
    }
}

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
