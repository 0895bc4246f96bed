//! The chromatic number: local search from above, and SAT to show that one colour fewer fails.

use fastrand::Rng;
use itertools::Itertools;
use ldic_core::Search;
use ldic_graph::{Graph, Receiver};

use super::greedy::{self, first_fit, saturation_colouring};
use super::tabu::Tabu;
use crate::sat::Solver;

/// A colouring, and how few colours one can have.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Colouring {
    /// The vertices of each colour.
    pub classes: Vec<Vec<usize>>,
    /// Vertices that are all adjacent.
    pub clique: Vec<usize>,
    /// No colouring has fewer colours. It equals the number of classes unless the deadline struck.
    pub lower: usize,
}

/// Colours the graph with as few colours as possible. `at_least` is a lower bound known already.
pub fn chromatic_number(graph: &Graph, at_least: usize, search: &Search) -> Colouring {
    let mut found = start(graph, at_least, search);
    let (mut rng, mut effort) = (Rng::with_seed(search.seed()), 100);
    let clique = found.clique.iter().copied().map(Receiver::new).collect_vec();
    let mut solver: Option<(usize, Solver)> = None;
    while found.lower < found.classes.len() && !search.is_over() {
        improve(graph, &mut found, effort * 1000, &mut rng, search);
        let colours = found.classes.len() - 1;
        if colours < found.lower || search.is_over() {
            break;
        } else if solver.as_ref().is_none_or(|built| built.0 != colours) {
            let formula = ldic_verify::colouring_formula(graph, colours, &clique);
            solver = formula.ok().map(|formula| (colours, Solver::new(&formula)));
        }
        match solver.as_mut().and_then(|(_, solver)| Some((solver.solve(effort, search)?, solver)))
        {
            Some((true, solver)) => {
                let colour = solver.values();
                let class = |of| colour.iter().positions(|&other| other == of).collect_vec();
                found.classes = (0..colours).map(class).filter(|class| !class.is_empty()).collect();
            }
            Some((false, _)) => found.lower = colours + 1,
            None => effort = effort.saturating_mul(2).min(usize::MAX / 1000),
        }
    }
    found
}

/// The best colouring that local search finds, giving up after about `work` steps without gain.
pub fn good_colouring(graph: &Graph, work: usize, search: &Search) -> Vec<Vec<usize>> {
    let mut found = start(graph, 0, search);
    improve(graph, &mut found, work, &mut Rng::with_seed(search.seed()), search);
    found.classes
}

fn start(graph: &Graph, at_least: usize, search: &Search) -> Colouring {
    let classes = saturation_colouring(graph, search);
    let clique = greedy::clique(graph, classes.len(), search);
    Colouring { classes, lower: clique.len().max(at_least), clique }
}

fn improve(graph: &Graph, found: &mut Colouring, work: usize, rng: &mut Rng, search: &Search) {
    // Recolouring class by class is cheap and does best where classes are small.
    let rounds = work / (1 + graph.order() * found.classes.len().min(200)) / 2;
    let mut stale = 0;
    while stale < rounds && found.lower < found.classes.len() && !search.is_over() {
        let before = found.classes.len();
        rng.shuffle(&mut found.classes);
        if rng.bool() {
            found.classes.sort_by_key(|class| std::cmp::Reverse(class.len()));
        }
        found.classes = first_fit(graph, found.classes.iter().flatten().copied());
        stale = if found.classes.len() < before { 0 } else { stale + 1 };
    }
    while found.lower < found.classes.len()
        && !search.is_over()
        && let Some(mut tabu) =
            Tabu::new(graph, &found.classes, found.classes.len() - 1, rng.u64(..))
        && let Some(classes) = tabu.run(work, search)
    {
        found.classes = classes;
    }
}
