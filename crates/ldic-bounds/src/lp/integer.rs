//! Integer programs, by `good_lp`'s branch and bound.

use std::time::Duration;

use good_lp::solvers::microlp::microlp;
use good_lp::{
    Expression, ProblemVariables, ResolutionError, Solution, SolverModel, WithTimeLimit, variable,
};
use ldic_code::Rational;
use ldic_graph::Search;

use super::{Program, Unsolved};

/// Branch and bound cannot be stopped from outside, so one run never takes longer than this.
const LONGEST_BRANCHING: Duration = Duration::from_secs(3);

impl Program {
    /// The non-zero variables of the best whole solution found in a few seconds, checked exactly.
    pub fn solve_in_integers(&self, search: &Search) -> Result<Vec<(usize, usize)>, Unsolved> {
        search.check()?;
        let mut variables = ProblemVariables::new();
        let names = variables.add_vector(variable().integer().min(0), self.columns.len());
        let mut cost = Expression::default();
        let mut rows = vec![Expression::default(); self.limits.len()];
        for ((&name, price), entries) in names.iter().zip(&self.costs).zip(&self.columns) {
            cost.add_mul(price.to_f64(), name);
            entries.iter().for_each(|&(row, entry)| rows[row].add_mul(entry as f64, name));
        }
        let rows = rows.into_iter().zip(&self.limits).map(|(row, limit)| row.leq(limit.to_f64()));
        let limit =
            search.with_time_limit(LONGEST_BRANCHING).remaining().unwrap_or(LONGEST_BRANCHING);
        let found = variables
            .minimise(cost)
            .using(microlp)
            .with_time_limit(limit.as_secs_f64())
            .with_all(rows)
            .solve()?;
        let counts = names.iter().map(|&name| found.value(name).round() as usize).enumerate();
        let counts: Vec<_> = counts.filter(|entry| entry.1 > 0).collect();
        let exact: Vec<_> =
            counts.iter().map(|&(column, count)| (column, Rational::from(count))).collect();
        if self.allows(&exact) { Ok(counts) } else { Err(Unsolved::GaveUp) }
    }
}

impl From<ResolutionError> for Unsolved {
    fn from(error: ResolutionError) -> Self {
        match error {
            ResolutionError::Infeasible => Self::Infeasible,
            ResolutionError::Unbounded => Self::Unbounded,
            _ => Self::GaveUp,
        }
    }
}
