use ldic::ldic_code::{Certificate, Inequality, Line, Proof, Step};
use ldic::ldic_graph::{Digraph, Receiver};
use ldic::{Cost, Gap, Gf, Prover, Rational, Search, Task};

/// The line `(n − 2)·β ≥ n(n − 1) − Σ r_i` of a long induced cycle.
pub struct LongCycle;

impl Prover<Gf> for LongCycle {
    fn name(&self) -> &'static str {
        "long-cycle"
    }

    fn summary(&self) -> &'static str {
        "Theorem 4's line for the longest of the shortest cycles through each receiver"
    }

    fn cost(&self, task: &Task<Gf>) -> Option<Cost> {
        task.is_unicast().then_some(Cost::Slight)
    }

    fn certificates(&self, task: &Task<Gf>, _: &Gap, search: &Search) -> Vec<Certificate> {
        let digraph = task.digraph();
        let starts = (0..task.order()).take_while(|_| !search.is_over());
        let cycles = starts
            .filter_map(|start| digraph.cycle_through(start, &digraph.vertices(), task.order()));
        let induced =
            cycles.filter(|cycle| cycle.len() > 2 && digraph.induced(cycle).as_cycle().is_some());
        Vec::from_iter(induced.max_by_key(Vec::len).map(|cycle| certificate(digraph, &cycle)))
    }
}

/// The cycle without any one receiver is acyclic. The proof adds up those sets.
fn certificate(digraph: &Digraph, cycle: &[usize]) -> Certificate {
    let weight = Rational::ratio(1, cycle.len() - 2);
    let without = |gone: &usize| {
        let others = cycle.iter().filter(|&member| member != gone);
        Step {
            weight: weight.clone(),
            inequality: Inequality::Acyclic(others.copied().map(Receiver::new).collect()),
        }
    };
    let mut prices = vec![Rational::ZERO; digraph.order()];
    cycle.iter().for_each(|&member| prices[member] = weight.clone());
    let constant = &weight * Rational::from(cycle.len() * (cycle.len() - 1));
    Certificate::new(
        Line { constant, prices },
        Proof::Patterns(cycle.iter().map(without).collect()),
    )
}
