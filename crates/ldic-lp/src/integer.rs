//! Integer programs, stated through `good_lp`.

use good_lp::variable::UnsolvedProblem;
use good_lp::{
    Constraint, Expression, ProblemVariables, ResolutionError, SolverModel, Variable, variable,
};
use ldic_core::{Rational, Search};

use crate::program::{Program, Unsolved, merged};

impl Program {
    /// The non-zero variables of the best whole solution found within about this many nodes of
    /// branch and bound, checked exactly. With the feature `highs`, HiGHS does the search.
    pub fn solve_in_integers(
        &self,
        nodes: usize,
        search: &Search,
    ) -> Result<Vec<(usize, usize)>, Unsolved> {
        search.check()?;
        let mut problem = ProblemVariables::new();
        let variables = problem.add_vector(variable().integer().min(0), self.costs.len());
        let (mut cost, mut rows) =
            (Expression::default(), vec![Expression::default(); self.limits.len()]);
        for ((&variable, price), entries) in variables.iter().zip(&self.costs).zip(&self.columns) {
            cost.add_mul(price.to_f64(), variable);
            merged(entries).for_each(|(row, entry)| rows[row].add_mul(entry, variable));
        }
        let constraints =
            rows.into_iter().zip(&self.limits).map(|(row, limit)| row.leq(limit.to_f64()));
        let values =
            branch_and_bound(problem.minimise(cost), constraints, &variables, nodes, search)?;
        let counts = values.into_iter().map(|value| value.round() as usize);
        let counts: Vec<_> = counts.enumerate().filter(|&(_, count)| count > 0).collect();
        let exact: Vec<_> =
            counts.iter().map(|&(column, count)| (column, Rational::from(count))).collect();
        if self.allows(&exact) { Ok(counts) } else { Err(Unsolved::GaveUp) }
    }
}

/// The value of each variable. `good_lp` does not pass on a limit on nodes, so this runs the model that
/// it has built.
#[cfg(not(feature = "highs"))]
fn branch_and_bound(
    problem: UnsolvedProblem,
    constraints: impl Iterator<Item = Constraint>,
    _: &[Variable],
    nodes: usize,
    search: &Search,
) -> Result<Vec<f64>, ResolutionError> {
    /// The search cannot be stopped from outside, so it pauses after this many nodes.
    const NODES_PER_PAUSE: usize = 16;

    let mut options = microlp::SolveOptions::default();
    (options.node_limit, options.time_limit) = (Some(NODES_PER_PAUSE as u64), search.remaining());
    let mut outcome =
        problem.using(good_lp::microlp).with_all(constraints).as_inner().solve_with(options)?;
    for _ in 1..nodes.div_ceil(NODES_PER_PAUSE) {
        if outcome.is_optimal() || search.is_over() {
            break;
        }
        // Each call starts its time limit afresh.
        let mut options = microlp::ResumeOptions::default();
        (options.node_limit, options.time_limit) =
            (Some(NODES_PER_PAUSE as u64), search.remaining());
        outcome = outcome.resume_with(options)?;
    }
    let solution = outcome.solution().ok_or(ResolutionError::Other("no solution was found"))?;
    Ok(solution.iter().map(|(_, value)| value).collect())
}

/// The value of each variable. The stop switch does not reach HiGHS, but the deadline does.
#[cfg(feature = "highs")]
fn branch_and_bound(
    problem: UnsolvedProblem,
    constraints: impl Iterator<Item = Constraint>,
    variables: &[Variable],
    nodes: usize,
    search: &Search,
) -> Result<Vec<f64>, ResolutionError> {
    use good_lp::Solution;

    let seconds = search.remaining().map_or(f64::INFINITY, |left| left.as_secs_f64());
    let model = problem
        .using(good_lp::highs)
        .set_option("mip_max_nodes", i32::try_from(nodes).unwrap_or(i32::MAX));
    let solution = model.set_time_limit(seconds).set_threads(1).with_all(constraints).solve()?;
    Ok(variables.iter().map(|&variable| solution.value(variable)).collect())
}

impl From<ResolutionError> for Unsolved {
    fn from(error: ResolutionError) -> Self {
        match error {
            ResolutionError::Infeasible => Self::Infeasible,
            ResolutionError::Unbounded => Self::Unbounded,
            ResolutionError::Other(_) | ResolutionError::Str(_) => Self::GaveUp,
        }
    }
}
