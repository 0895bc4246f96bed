//! The best cover by acyclic sets. The least `P/Q` is the optimum of a covering program.

use std::cmp::Reverse;

use fastrand::Rng;
use itertools::Itertools;
use ldic_core::{Rational, Search};
use ldic_graph::{Digraph, VertexSet};
use ldic_lp::{Program, Simplex};

use super::AisCover;
use crate::subsets::{LARGEST_TABULATED, Subsets};
use crate::task::PRACTICAL_SUBPACKETS;

/// The nodes of branch and bound for each fold.
const NODES: usize = 5000;

impl AisCover {
    /// The cover with the greatest `Q/P` found among those of at most `most` sets.
    ///
    /// Up to 16 receivers it comes from a linear program over all maximal acyclic sets, or from
    /// integer programs if that needs too many. Beyond that, the sets are found greedily. Where
    /// `most` sets cannot hold everyone, the result is one set with `Q = 0`.
    pub fn best(digraph: &Digraph, most: usize, search: &Search) -> Self {
        let (order, most) = (digraph.order(), most.max(1));
        if order == 0 {
            return Self::of(0, Vec::new());
        }
        let (sets, mut covers) = if order <= LARGEST_TABULATED {
            (Subsets::new(digraph).maximal_acyclic_sets(), Vec::new())
        } else {
            let sets = greedy_sets(digraph, most.min(4 * PRACTICAL_SUBPACKETS), &search.share(0.5));
            let prefixes = (1..=sets.len()).map(|count| Self::of(order, sets[..count].to_vec()));
            let prefix = prefixes.min_by_key(merit);
            (sets, Vec::from_iter(prefix))
        };
        covers.extend(
            sets.iter().max_by_key(|set| set.len()).map(|set| Self::of(order, vec![set.clone()])),
        );
        if order <= most && order <= 1024 {
            let size = digraph.shortest_cycle().map_or(order, |cycle| cycle.len() - 1);
            covers.extend(Self::windows(digraph, size));
        }
        if order <= PRACTICAL_SUBPACKETS {
            covers.extend(programmed(order, &sets, most, search));
        }
        covers.into_iter().min_by_key(merit).expect("there is at least one set")
    }
}

fn merit(cover: &AisCover) -> (Reverse<Rational>, usize) {
    (Reverse(Rational::ratio(cover.fold(), cover.sets().len())), cover.sets().len())
}

fn program(order: usize, sets: &[Vec<usize>], fold: usize) -> Program {
    let mut program = Program::new(vec![-Rational::from(fold); order]);
    for set in sets {
        program.add_column(Rational::ONE, set.iter().map(|&vertex| (vertex, -1)).collect());
    }
    program
}

fn programmed(order: usize, sets: &[Vec<usize>], most: usize, search: &Search) -> Option<AisCover> {
    let cover = |counts: Vec<(usize, usize)>| {
        let copies = |(set, count): (usize, usize)| vec![sets[set].clone(); count];
        AisCover::of(order, counts.into_iter().flat_map(copies).collect())
    };
    let mut simplex = Simplex::new(program(order, sets, 1));
    simplex.solve(search).ok()?;
    let weights = simplex.exact_solution(search)?;
    let ratio: Rational = weights.iter().map(|entry| &entry.1).sum();
    let scale = Rational::common_denominator(weights.iter().map(|entry| &entry.1));
    if &ratio * &scale <= most.into() {
        let count =
            |(set, weight): &(usize, Rational)| Some((*set, (weight * &scale).to_integer()?));
        return Some(cover(weights.iter().map(count).collect::<Option<_>>()?));
    }
    if order > LARGEST_TABULATED {
        return None;
    }
    let fewest = |fold: usize| (&ratio * Rational::from(fold)).ceil();
    let best_possible = |fold: usize| Reverse(Rational::ratio(fold, fewest(fold)));
    let folds = (1..=PRACTICAL_SUBPACKETS).filter(|&fold| fewest(fold) <= most.into());
    let mut best: Option<AisCover> = None;
    for fold in folds.sorted_by_key(|&fold| best_possible(fold)) {
        if best.as_ref().is_some_and(|best| merit(best).0 <= best_possible(fold)) {
            break;
        }
        let counts = program(order, sets, fold).solve_in_integers(NODES, &search.share(0.5));
        let found = counts.ok().map(cover).filter(|found| found.sets().len() <= most);
        best = best.into_iter().chain(found).min_by_key(merit);
    }
    best
}

/// Up to `count` acyclic sets, each of which takes first the receivers held least often so far.
fn greedy_sets(digraph: &Digraph, count: usize, search: &Search) -> Vec<Vec<usize>> {
    let mut rng = Rng::with_seed(search.seed());
    let (mut held, mut sets) = (vec![0; digraph.order()], Vec::new());
    while sets.is_empty() || sets.len() < count && !search.is_over() {
        let mut set = VertexSet::with_capacity(digraph.order());
        for vertex in (0..digraph.order()).sorted_by_cached_key(|&v| (held[v], rng.u32(..))) {
            if !search.is_over() && digraph.cycle_through(vertex, &set, digraph.order()).is_none() {
                set.insert(vertex);
                held[vertex] += 1;
            }
        }
        sets.push(set.ones().collect());
    }
    sets
}
