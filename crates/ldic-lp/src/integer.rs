//! Integer programs, by `microlp`'s branch and bound.

use ldic_code::Rational;
use ldic_graph::Search;
use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, ResumeOptions, SolveOptions};

use crate::program::{Program, Unsolved, merged};

/// Branch and bound cannot be stopped from outside, so it pauses after this many nodes.
const NODES_PER_PAUSE: usize = 16;

impl Program {
    /// The non-zero variables of the best whole solution found within about this many nodes of
    /// branch and bound, checked exactly.
    pub fn solve_in_integers(
        &self,
        nodes: usize,
        search: &Search,
    ) -> Result<Vec<(usize, usize)>, Unsolved> {
        search.check()?;
        let mut problem = microlp::Problem::new(OptimizationDirection::Minimize);
        let mut rows = vec![LinearExpr::empty(); self.limits.len()];
        for (cost, entries) in self.costs.iter().zip(&self.columns) {
            let variable = problem.add_integer_var(cost.to_f64(), (0.0, f64::INFINITY));
            merged(entries).for_each(|(row, entry)| rows[row].add(variable, entry));
        }
        for (row, limit) in rows.into_iter().zip(&self.limits) {
            problem.add_constraint(row, ComparisonOp::Le, limit.to_f64());
        }
        let mut options = SolveOptions::default();
        options.node_limit = Some(NODES_PER_PAUSE as u64);
        options.time_limit = search.remaining();
        let mut outcome = problem.solve_with(options).map_err(unsolved)?;
        for _ in 1..nodes.div_ceil(NODES_PER_PAUSE) {
            if outcome.is_optimal() || search.is_over() {
                break;
            }
            // Each call starts its time limit afresh.
            let mut options = ResumeOptions::default();
            options.node_limit = Some(NODES_PER_PAUSE as u64);
            options.time_limit = search.remaining();
            outcome = outcome.resume_with(options).map_err(unsolved)?;
        }
        let values = outcome.solution().ok_or(Unsolved::GaveUp)?.iter();
        let counts = values.map(|(_, value)| value.round() as usize).enumerate();
        let counts: Vec<_> = counts.filter(|entry| entry.1 > 0).collect();
        let exact: Vec<_> =
            counts.iter().map(|&(column, count)| (column, Rational::from(count))).collect();
        if self.allows(&exact) { Ok(counts) } else { Err(Unsolved::GaveUp) }
    }
}

fn unsolved(error: microlp::Error) -> Unsolved {
    match error {
        microlp::Error::Infeasible => Unsolved::Infeasible,
        microlp::Error::Unbounded => Unsolved::Unbounded,
        _ => Unsolved::GaveUp,
    }
}
