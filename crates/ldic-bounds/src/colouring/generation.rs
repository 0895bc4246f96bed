//! Column generation for the fractional chromatic number.
//!
//! The program covers the vertices with the independent sets found so far, and its prices are
//! weights on the vertices. A set that weighs more than 1 becomes a new column. When there is
//! none, the prices are a fractional clique of the same value.

use fastrand::Rng;
use ldic_code::FractionalClique;
use ldic_core::{Rational, Search};
use ldic_graph::Graph;
use ldic_lp::{Program, Simplex};

use super::fractional_colouring::FractionalColouring;
use super::pricing::{heavy_independent_sets, maximal};
use super::tabu::Tabu;

/// With more vertices than this, a pivot takes too long to be of use.
const LARGEST: usize = 2500;

/// Prices become whole numbers at this scale for the exact search.
const SCALE: f64 = (1u64 << 40) as f64;

/// Improves both sides of `best`, which holds an ordinary colouring and an ordinary clique.
pub(super) fn improve(graph: &Graph, best: &mut FractionalColouring, search: &Search) {
    let order = graph.order();
    let start: Vec<_> = best.classes.iter().map(|class| class.1.clone()).collect();
    if order > LARGEST {
        return best.keep_better(FractionalColouring::whole(
            order,
            super::good_colouring(graph, 1 << 28, search),
            &[],
        ));
    }
    // Many graphs need no more colours than their largest clique has vertices. A search for such
    // a colouring runs alongside, with a share of the work.
    let mut tabu = best
        .clique
        .value()
        .to_integer()
        .and_then(|colours| Tabu::new(graph, &start, colours, search.seed()));
    let listed = all_maximal_sets(graph, search);
    let mut master = Master::new(graph, listed.is_some(), listed.unwrap_or(start), search);
    let pricing = search.share(0.85);
    let mut counted = 0;
    while !best.is_optimal() {
        let work = (master.simplex.pivots() + order / 2 - counted) * order * order / 32;
        counted = master.simplex.pivots();
        if let Some(classes) = tabu.as_mut().and_then(|tabu| tabu.run(work, &pricing)) {
            return best.keep_better(FractionalColouring::whole(order, classes, &[]));
        }
        if master.round(best, &pricing).is_none() {
            return master.salvage(best, search);
        }
    }
}

/// Every maximal independent set, if there are only a few for each vertex, as in a dense graph.
fn all_maximal_sets(graph: &Graph, search: &Search) -> Option<Vec<Vec<usize>>> {
    let (mut sets, most) = (Vec::new(), 12 * graph.order());
    let list = |set: &[usize], _| {
        sets.push(set.to_vec());
        if sets.len() < most { 0 } else { u128::MAX }
    };
    graph.heavy_independent_sets(&vec![1; graph.order()], 0, search, list).ok()?;
    (sets.len() < most).then_some(sets)
}

struct Master<'a> {
    graph: &'a Graph,
    /// Whether it has every column already.
    complete: bool,
    simplex: Simplex,
    sets: Vec<Vec<usize>>,
    /// The last solution and prices that were optimal for their columns.
    solution: Vec<(usize, f64)>,
    prices: Vec<f64>,
    rng: Rng,
}

impl<'a> Master<'a> {
    fn new(graph: &'a Graph, complete: bool, start: Vec<Vec<usize>>, search: &Search) -> Self {
        let simplex = Simplex::new(Program::new(vec![-Rational::ONE; graph.order()]));
        let rng = Rng::with_seed(search.seed());
        let mut master = Self {
            graph,
            complete,
            simplex,
            sets: Vec::new(),
            solution: Vec::new(),
            prices: Vec::new(),
            rng,
        };
        start.into_iter().for_each(|set| master.add(set));
        master
    }

    fn add(&mut self, set: Vec<usize>) {
        let set = maximal(self.graph, set, &mut self.rng);
        self.simplex.add_column(Rational::ONE, set.iter().map(|&vertex| (vertex, -1)).collect());
        self.sets.push(set);
    }

    /// Solves the program and adds columns, or settles `best`. `None` when it cannot go on.
    fn round(&mut self, best: &mut FractionalColouring, search: &Search) -> Option<()> {
        let value = self.simplex.solve(search).ok()?;
        (self.solution, self.prices) = (self.simplex.solution(), self.simplex.prices());
        if value < best.clique.value().to_f64() + 1e-7 {
            best.classes = self.exact_classes(search)?;
            if best.is_optimal() {
                return Some(());
            }
        }
        let mut sets = if self.complete { Vec::new() } else { self.price_locally(search) };
        if sets.is_empty() {
            sets = self.price_exactly(best, search)?;
        }
        sets.into_iter().for_each(|set| self.add(set));
        Some(())
    }

    fn price_locally(&mut self, search: &Search) -> Vec<Vec<usize>> {
        let order = self.graph.order();
        let mut starts: Vec<_> =
            self.solution.iter().map(|&(column, _)| &self.sets[column][..]).collect();
        self.rng.shuffle(&mut starts);
        let wanted = 4 + order / 8;
        let efforts = [(12, 3 * wanted), (order / 2, if order > 60 { order } else { 0 })];
        let mut attempts = efforts.into_iter().map(|(moves, runs)| {
            let starts = starts.iter().copied().cycle().take(runs);
            heavy_independent_sets(
                self.graph,
                &self.prices,
                starts,
                moves,
                wanted,
                &search.fork(self.rng.u64(..)),
            )
        });
        attempts.find(|sets| !sets.is_empty()).unwrap_or_default()
    }

    /// Overweight sets under the exact prices; if there is none, `best` becomes optimal.
    fn price_exactly(
        &mut self,
        best: &mut FractionalColouring,
        search: &Search,
    ) -> Option<Vec<Vec<usize>>> {
        let whole: Vec<_> = self.prices.iter().map(|price| (price * SCALE) as u128).collect();
        let (mut sets, wanted) = (Vec::new(), 4 + self.graph.order() / 4);
        let collect = |set: &[usize], weight: u128| {
            sets.push(set.to_vec());
            if sets.len() < wanted { weight } else { u128::MAX }
        };
        if !self.complete {
            self.graph
                .heavy_independent_sets(
                    &whole,
                    (SCALE * (1.0 + 1e-8)) as u128,
                    &search.share(0.34),
                    collect,
                )
                .ok()?;
        }
        if !sets.is_empty() {
            return Some(sets);
        }
        let clique = FractionalClique { weights: self.simplex.exact_prices(search)? };
        // A set that is overweight by less than floating point can see would not enter the basis.
        (self.complete
            || ldic_verify::overweight_set(&clique, self.graph, &search.share(0.5))
                .ok()?
                .is_none())
        .then_some(())?;
        *best = FractionalColouring { classes: self.exact_classes(search)?, clique };
        Some(sets)
    }

    fn exact_classes(&self, search: &Search) -> Option<Vec<(Rational, Vec<usize>)>> {
        Some(
            self.simplex
                .exact_solution(search)?
                .into_iter()
                .map(|(column, weight)| (weight, self.sets[column].clone()))
                .collect(),
        )
    }

    /// Makes true bounds of the last solution, rounded up, and of its prices, scaled down.
    fn salvage(&self, best: &mut FractionalColouring, search: &Search) {
        const UNIT: u64 = 100_000;
        let order = self.graph.order();
        let mut missing = vec![UNIT; order];
        let mut classes = Vec::new();
        for &(column, value) in &self.solution {
            let weight = (value * UNIT as f64 - 1e-3).ceil() as u64;
            self.sets[column]
                .iter()
                .for_each(|&vertex| missing[vertex] = missing[vertex].saturating_sub(weight));
            classes.push((weight, self.sets[column].clone()));
        }
        classes
            .extend(missing.into_iter().enumerate().map(|(vertex, weight)| (weight, vec![vertex])));
        let classes = classes
            .into_iter()
            .filter(|class| class.0 > 0)
            .map(|(weight, set)| (Rational::ratio(weight, UNIT), set))
            .collect();
        best.keep_better(FractionalColouring { classes, clique: self.scaled_prices(search) });
    }

    /// The prices divided by the weight of the heaviest set, on as many of the dearest vertices as
    /// the exact search gets through.
    fn scaled_prices(&self, search: &Search) -> FractionalClique {
        const UNIT: u128 = 1000;
        let order = self.graph.order();
        let mut dearest: Vec<_> = self.prices.iter().copied().enumerate().collect();
        dearest.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut whole, mut best) =
            (vec![0; order], FractionalClique { weights: vec![Rational::ZERO; order] });
        let search = search.share(0.7);
        for batch in dearest.chunks(order.div_ceil(8)) {
            batch
                .iter()
                .for_each(|&(vertex, price)| whole[vertex] = (price * UNIT as f64).round() as u128);
            let mut heaviest = 1;
            let raise = |_: &[usize], weight| {
                heaviest = weight;
                weight
            };
            if self.graph.heavy_independent_sets(&whole, 1, &search, raise).is_err() {
                break;
            }
            let clique = FractionalClique {
                weights: whole.iter().map(|&weight| Rational::ratio(weight, heaviest)).collect(),
            };
            best = std::cmp::max_by_key(best, clique, FractionalClique::value);
        }
        best
    }
}
