//! Column generation: the time-sharing program and the schemes, in turn.

use itertools::Itertools;
use ldic_code::{Rational, Subcode};
use ldic_field::Field;
use ldic_graph::Search;

use crate::allowance::Accounts;
use crate::effort::share;
use crate::planner::pool::ColumnPool;
use crate::planner::time_sharing::{Objective, TOLERANCE, TimeSharing};
use crate::threads::each;
use crate::{Prices, Scheme, Task};

/// Who is asked for columns, and for how long.
pub(super) struct Pricing<'a, F: Field> {
    pub(super) task: &'a Task<F>,
    pub(super) schemes: Vec<&'a dyn Scheme<F>>,
    /// The rate at which to stop, if the cost is a rate.
    pub(super) enough: Option<Rational>,
    pub(super) parallel: bool,
    /// How many rounds in a row may find nothing, and how many there may be in all.
    pub(super) patience: usize,
    pub(super) rounds: u64,
}

impl<F: Field> Pricing<'_, F> {
    /// The program after the last round, with the pool grown. `None` if it has no solution.
    pub(super) fn run(
        &self,
        pool: &mut ColumnPool<F>,
        objective: &Objective,
        search: &Search,
    ) -> Option<TimeSharing> {
        let mut program = TimeSharing::new(pool, objective);
        let mut cost = program.solve(search)?;
        let (pricing, mut failures) = (search.share(share::NEARLY_ALL), 0);
        for stream in 0..self.rounds {
            let is_above =
                self.enough.as_ref().map_or(cost > TOLERANCE, |bound| program.exceeds(cost, bound));
            let is_worthwhile = is_above && failures < self.patience && !pricing.is_over();
            let Some(mut prices) = program.prices(failures).filter(|_| is_worthwhile) else {
                break;
            };
            if self.task.effort.refines {
                prices.in_use = program.in_use().filter_map(|own| pool.queries(own)).collect();
            }
            let (known, cliques_only) =
                (pool.len(), program.allowance.accounts == Accounts::Forbidden);
            let seeded = pricing.fork(known as u64).fork(stream);
            for (subcode, scheme) in self.price(&prices, cliques_only, &seeded) {
                pool.add(subcode, scheme);
            }
            failures = if pool.len() > known { 0 } else { failures + 1 };
            if failures == 0 {
                program.take_new(pool);
                // The basis stays feasible and close to optimal, which is all that rounding needs.
                cost = program.solve(search).unwrap_or(f64::NEG_INFINITY);
            }
        }
        Some(program)
    }

    /// The profitable subcodes that the schemes find, each with the name of its scheme.
    fn price(
        &self,
        prices: &Prices,
        cliques_only: bool,
        search: &Search,
    ) -> Vec<(Subcode<F>, &'static str)> {
        let is_asked = |scheme: &&&dyn Scheme<F>| {
            !cliques_only || self.task.has_one_scheme() || scheme.prices_cliques()
        };
        let streams =
            if self.parallel { 1 + usize::from(cliques_only) + prices.failures / 2 } else { 1 };
        let calls = (0..streams).flat_map(|_| self.schemes.iter().filter(is_asked)).zip(0..);
        let threads = if self.parallel { search.threads() } else { 1 };
        let found = each(threads, &calls.collect_vec(), |&(scheme, stream)| {
            let found = scheme.price(self.task, prices, &search.fork(stream)).into_iter();
            let profitable = found.filter(|subcode| prices.profit(subcode) > 100.0 * TOLERANCE);
            profitable.map(|subcode| (subcode, scheme.name())).collect_vec()
        });
        found.into_iter().flatten().collect()
    }
}
