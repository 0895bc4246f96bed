//! The chromatic number: local search from above, and SAT to show that one colour fewer fails.

use fastrand::Rng;
use ldic_core::Search;
use ldic_graph::Graph;

use super::greedy::{self, first_fit, saturation_colouring};
use super::tabu::Tabu;
use crate::sat::{Formula, Literal};

/// The most clauses that a formula for a colouring may have.
const MOST_CLAUSES: usize = 1_000_000;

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
    let mut formula: Option<(usize, Colourable)> = None;
    while found.lower < found.classes.len() && !search.is_over() {
        improve(graph, &mut found, effort * 1000, &mut rng, search);
        if search.is_over() {
            break;
        }
        let colours = found.classes.len() - 1;
        if colours >= found.lower && formula.as_ref().is_none_or(|built| built.0 != colours) {
            formula = Colourable::new(graph, &found.clique, colours).map(|built| (colours, built));
        }
        match formula
            .as_mut()
            .filter(|_| colours >= found.lower)
            .and_then(|built| built.1.solve(effort, search))
        {
            Some(Some(classes)) => found.classes = classes,
            Some(None) => found.lower = colours + 1,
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

/// The formula that a graph has a colouring with so many colours.
struct Colourable {
    formula: Formula,
    has: Vec<Vec<Literal>>,
}

impl Colourable {
    fn new(graph: &Graph, clique: &[usize], colours: usize) -> Option<Self> {
        let degrees = greedy::degrees(graph);
        if (degrees.iter().sum::<usize>() / 2 + 2 * graph.order()) * colours > MOST_CLAUSES {
            return None;
        }
        let mut formula = Formula::default();
        let has: Vec<Vec<_>> =
            degrees.iter().map(|_| (0..colours).map(|_| formula.variable()).collect()).collect();
        for (vertex, choices) in has.iter().enumerate() {
            formula.require(choices.iter().copied());
            for other in graph.neighbours(vertex).ones().take_while(|&other| other < vertex) {
                choices.iter().zip(&has[other]).for_each(|(&a, &b)| formula.require([!a, !b]));
            }
        }
        // Colours are interchangeable, so the clique takes the first ones and the others come
        // into use in order.
        clique
            .iter()
            .enumerate()
            .for_each(|(colour, &vertex)| formula.require([has[vertex][colour]]));
        let mut order: Vec<_> = (0..graph.order()).collect();
        order.sort_by_key(|&vertex| std::cmp::Reverse(degrees[vertex]));
        for colour in clique.len() + 1..colours {
            let mut earlier_used = Literal::FALSE;
            for &vertex in &order {
                formula.require([earlier_used, !has[vertex][colour]]);
                earlier_used = !formula.and(!earlier_used, !has[vertex][colour - 1]);
            }
        }
        Some(Self { formula, has })
    }

    /// A colouring, or `Some(None)` if there is none, or `None` if the effort ran out.
    fn solve(&mut self, conflicts: usize, search: &Search) -> Option<Option<Vec<Vec<usize>>>> {
        Some(self.formula.solve(conflicts, search)?.then(|| {
            let mut classes = vec![Vec::new(); self.has[0].len()];
            for (vertex, choices) in self.has.iter().enumerate() {
                classes[choices.iter().position(|&has| self.formula.holds(has)).unwrap_or(0)]
                    .push(vertex);
            }
            classes.retain(|class| !class.is_empty());
            classes
        }))
    }
}
