//! The state of one planning run, and column generation.

use ldic_code::{Rational, Subcode};
use ldic_field::Field;
use ldic_graph::Search;
use rayon::prelude::*;

use super::allowance::Allowance;
use super::master::{Aim, Master, Mixture};
use super::plan::Plan;
use super::pool::Pool;
use super::prover::Prover;
use crate::schemes::COLOURING;
use crate::{DesignError, Mixing, Prices, Scheme, Task};

/// With more receivers than this, the time-sharing program is too slow and packing takes over.
pub(super) const LARGEST_MIXED: usize = 400;

/// How many rounds of pricing in a row may find nothing, for small problems and for large ones.
const PATIENCE: (usize, usize) = (2, 12);

pub(super) struct Workshop<'a, F: Field> {
    pub(super) task: &'a Task<F>,
    pub(super) schemes: Vec<&'a dyn Scheme<F>>,
    pub(super) pool: Pool<F>,
    pub(super) prover: Prover<'a, F>,
    rounds: u64,
}

impl<'a, F: Field> Workshop<'a, F> {
    /// Collects what the schemes list, and the lower bounds that come cheaply.
    pub(super) fn new(
        task: &'a Task<F>,
        schemes: Vec<&'a dyn Scheme<F>>,
        search: &Search,
    ) -> Result<Self, DesignError> {
        let list = |scheme: &&dyn Scheme<F>| scheme.subcodes(task, &search.share(0.9));
        let (lists, acyclic): (Vec<_>, _) = if task.is_small() {
            (schemes.iter().map(list).collect(), ldic_bounds::acyclic_set(task.digraph(), search))
        } else {
            let acyclic = || ldic_bounds::acyclic_set(task.digraph(), &search.share(0.3));
            let (acyclic, lists) =
                rayon::join(acyclic, || schemes.par_iter().with_max_len(1).map(list).collect());
            (lists, acyclic)
        };
        let mut pool = Pool::new(task.field(), task.order());
        for (scheme, list) in schemes.iter().zip(lists) {
            match list {
                Ok(subcodes) => {
                    subcodes.into_iter().for_each(|subcode| _ = pool.add(subcode, scheme.name()))
                }
                Err(reason) if task.has_one_scheme() => {
                    return Err(DesignError::Inapplicable(scheme.name(), reason));
                }
                Err(_) => {}
            }
        }
        Ok(Self { task, schemes, pool, prover: Prover::new(task, acyclic, search), rounds: 0 })
    }

    pub(super) fn mixing(&self) -> Mixing {
        if self.task.has_one_scheme() { self.schemes[0].mixing() } else { Mixing::TimeShared }
    }

    /// The most subpackets that a plan may have.
    pub(super) fn most_parts(&self) -> usize {
        if self.mixing() == Mixing::Partition { 1 } else { self.task.max_subpackets() }
    }

    /// The plans that are a single subcode for all the receivers, or uncoded.
    pub(super) fn whole_plans(&self) -> impl Iterator<Item = Plan> {
        let whole = (0..self.pool.len())
            .filter(|&number| self.pool.subcodes[number].shares().len() == self.pool.order);
        let uncoded = (self.mixing() != Mixing::Whole).then_some(0);
        uncoded
            .into_iter()
            .chain(whole)
            .map(|number| Plan::of_one(&self.pool, number))
            .filter(|plan| plan.parts <= self.most_parts())
    }

    /// Solves the program, adding what the schemes find at its prices, until they find nothing or
    /// its cost is down to `enough`. `None` if it has no solution.
    pub(super) fn generate(
        &mut self,
        aim: &Aim,
        enough: &Rational,
        search: &Search,
    ) -> Option<Master> {
        let mut master = Master::new(&self.pool, aim);
        let mut cost = master.simplex.solve(search).ok()?;
        let (pricing, mut failures) = (search.share(0.9), 0);
        while failures < if self.task.is_small() { PATIENCE.0 } else { PATIENCE.1 }
            && cost > enough.to_f64() + 1e-9
            && !pricing.is_over()
            && let Some(prices) = master.prices(failures)
        {
            let before = self.pool.len();
            for (subcode, scheme) in
                self.price(&prices, matches!(master.allowance, Allowance::Nothing), &pricing)
            {
                self.pool.add(subcode, scheme);
            }
            failures = if self.pool.len() > before { 0 } else { failures + 1 };
            if failures == 0 {
                master.sync(&self.pool);
                // The basis stays feasible and close to optimal, which is all that rounding needs.
                cost = master.simplex.solve(search).unwrap_or(f64::NEG_INFINITY);
            }
        }
        Some(master)
    }

    /// [`generate`](Self::generate), and then the exact optimum.
    pub(super) fn optimise(
        &mut self,
        aim: &Aim,
        enough: &Rational,
        search: &Search,
    ) -> Option<Mixture> {
        self.generate(aim, enough, search)?.mixture(&self.pool, search)
    }

    /// At locality 1 no code beats cliques (Theorem 1), so the other schemes rest.
    fn price(
        &mut self,
        prices: &Prices,
        cliques_only: bool,
        search: &Search,
    ) -> Vec<(Subcode<F>, &'static str)> {
        let (task, first) = (self.task, self.rounds);
        let streams =
            if task.is_small() { 1 } else { 1 + usize::from(cliques_only) + prices.failures / 2 };
        let active = |scheme: &&&dyn Scheme<F>| {
            !cliques_only || task.has_one_scheme() || scheme.name() == COLOURING
        };
        let calls: Vec<_> =
            (0..streams).flat_map(|_| self.schemes.iter().filter(active)).zip(first..).collect();
        self.rounds += calls.len() as u64;
        let call = |&(scheme, stream): &(&&dyn Scheme<F>, u64)| {
            let found = scheme.price(task, prices, &search.fork(stream)).into_iter();
            found
                .filter(|subcode| prices.profit(subcode) > 1e-7)
                .map(|subcode| (subcode, scheme.name()))
                .collect::<Vec<_>>()
        };
        if task.is_small() {
            calls.iter().flat_map(call).collect()
        } else {
            calls.par_iter().with_max_len(1).flat_map_iter(call).collect()
        }
    }
}
