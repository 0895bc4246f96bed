//! The solvers behind `good_lp`: branch and bound, and the interior-point method.

use std::time::Duration;

use good_lp::solvers::{clarabel::clarabel, microlp::microlp};
use good_lp::{
    Constraint, Expression, ProblemVariables, ResolutionError, Solution, SolverModel, Variable,
    WithTimeLimit, variable,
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
        let (variables, names, cost, rows) = self.model(true);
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

    /// A hint: every variable at an optimum found by the interior-point method, and the cost.
    pub(crate) fn interior_point(&self, search: &Search) -> Result<Vec<f64>, Unsolved> {
        search.check()?;
        let (variables, names, cost, rows) = self.model(false);
        let mut model = variables.minimise(cost).using(clarabel).with_all(rows);
        model
            .settings()
            .time_limit(search.remaining().map_or(f64::INFINITY, |left| left.as_secs_f64()));
        let found = model.solve()?;
        Ok(names.iter().map(|&name| found.value(name)).collect())
    }

    fn model(&self, whole: bool) -> (ProblemVariables, Vec<Variable>, Expression, Vec<Constraint>) {
        let mut variables = ProblemVariables::new();
        let definition = if whole { variable().integer() } else { variable() };
        let names = variables.add_vector(definition.min(0), self.columns.len());
        let mut cost = Expression::default();
        let mut rows = vec![Expression::default(); self.limits.len()];
        for ((&name, price), entries) in names.iter().zip(&self.costs).zip(&self.columns) {
            cost.add_mul(price.to_f64(), name);
            entries.iter().for_each(|&(row, entry)| rows[row].add_mul(entry as f64, name));
        }
        let rows = rows
            .into_iter()
            .zip(&self.limits)
            .map(|(row, limit)| row.leq(limit.to_f64()))
            .collect();
        (variables, names, cost, rows)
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
