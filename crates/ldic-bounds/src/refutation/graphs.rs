//! Colourings and chains.

use itertools::Itertools;
use ldic_code::{Refutation, Statement};
use ldic_core::{Rational, Search};
use ldic_field::Gf;
use ldic_graph::{Digraph, Message, Problem, Receiver};
use ldic_verify::MAX_WIDTH;

use crate::colouring::greedy_clique;
use crate::sat::Solver;

/// Chains are refuted for up to so many wants, and with up to so many cycles.
const MOST_WANTS: usize = MAX_WIDTH;
const MOST_CYCLES: usize = 20_000;

/// A proof that the interference graph needs more colours, if so many conflicts find one.
pub fn refute_colouring(
    problem: &Problem,
    colours: usize,
    conflicts: usize,
    search: &Search,
) -> Option<Refutation> {
    let graph = problem.digraph().ok()?.interference();
    let clique =
        greedy_clique(&graph, colours + 1, search).into_iter().map(Receiver::new).collect_vec();
    let formula = ldic_verify::colouring_formula(&graph, colours, &clique).ok()?;
    let mut solver = Solver::recording(&formula);
    solver.solve(conflicts, search).filter(|exists| !exists)?;
    let statement = Statement::Colouring { colours, clique };
    Some(Refutation { statement, proof: solver.proof(&formula, search)? })
}

/// The same that no chain's value is above this. Each set of wants that the solver offers adds
/// some of its cycles to the formula.
pub fn refute_chain(
    problem: &Problem,
    above: &Rational,
    mut conflicts: usize,
    search: &Search,
) -> Option<Refutation> {
    let wants = problem.receivers().flat_map(|(receiver, demand)| {
        demand.wants().iter().map(move |&message| (receiver, message))
    });
    let wants = (problem.want_count() <= MOST_WANTS).then(|| wants.collect_vec())?;
    let digraph = Digraph::from_fn(wants.len(), |from, to| {
        let [(receiver, wanted), (_, message)] = [wants[from], wants[to]];
        from != to && wanted == message || problem.demands()[receiver.index()].holds(message)
    });
    let with = |cycles: Vec<Vec<(Receiver, Message)>>| {
        let statement = Statement::Chain { above: above.clone(), cycles };
        Some((ldic_verify::formula(problem, &Gf::BINARY, &statement).ok()?, statement))
    };
    let (start, mut cycles) = (with(Vec::new())?.0, Vec::new());
    let mut solver = Solver::recording(&start);
    while solver.solve(conflicts, search)? {
        let (known, mut gained) =
            (cycles.len(), solver.values().into_iter().positions(|value| value == 1).collect_vec());
        while let Some(cycle) = digraph.induced(&gained).shortest_cycle() {
            let members = cycle.iter().map(|&place| gained[place]).collect_vec();
            solver.require(members.iter().map(|&want| start.unknowns[want][0]));
            cycles.push(members.iter().map(|&want| wants[want]).collect());
            gained.remove(cycle[0]);
        }
        (known < cycles.len() && cycles.len() <= MOST_CYCLES).then_some(())?;
        conflicts = solver.spare_conflicts();
    }
    let (formula, statement) = with(cycles)?;
    Some(Refutation { statement, proof: solver.proof(&formula, search)? })
}
