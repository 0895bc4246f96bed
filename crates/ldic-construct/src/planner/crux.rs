//! The part of a problem that a proof is likely to need.
//!
//! Each receiver multiplies the cost of an entropy program by dozens. But mixtures often need the
//! same rate when some receivers are left out, or may read as much as they like. Then the program
//! is tried without them first.

use ldic_bounds::lower::Level;
use ldic_code::{Budget, Rational};
use ldic_field::Field;
use ldic_graph::Search;

use super::allowance::Allowance;
use super::master::{Aim, Master};
use super::prover::Method;
use super::workshop::Workshop;

impl<F: Field> Workshop<'_, F> {
    /// Tries to raise the lower bound to a rate that mixtures reach within the budget.
    pub(super) fn prove(
        &mut self,
        method: Method,
        budget: &Budget,
        rate: &Rational,
        search: &Search,
    ) {
        if method >= Method::Queries
            && self.pool.order > 4
            && self.prover.at(budget) < *rate
            && let Some((members, limited)) = self.crux(budget, rate, search)
        {
            if method == Method::Queries && limited.count_ones() < members.len() as u32 {
                self.prover.entropy(Level::SomeQueries(limited), &members, budget, rate, search);
            }
            if members.len() < self.pool.order {
                self.prover.prove_on(method, &members, budget, rate, search);
            }
        }
        self.prover.prove(method, budget, rate, search);
    }

    /// A minimal subproblem on which mixtures still need this rate, and as a bit mask over its
    /// members, a minimal set whose budgets are enough to make them need it.
    fn crux(&self, budget: &Budget, rate: &Rational, search: &Search) -> Option<(Vec<usize>, u32)> {
        let order = self.pool.order;
        let mut master = Master::new(&self.pool, &Aim::Rate(budget.clone()));
        let (mut wanted, mut allowance) = (vec![1; order], master.allowance.clone());
        let mut needs_rate = |wanted: &[usize], allowance: &Allowance| {
            master.demand(wanted, allowance.clone());
            Some(master.simplex.solve(search).ok()? > rate.to_f64() - 1e-9)
        };
        for receiver in 0..order {
            wanted[receiver] = 0;
            wanted[receiver] = usize::from(!needs_rate(&wanted, &allowance)?);
        }
        let members: Vec<_> = (0..order).filter(|&receiver| wanted[receiver] > 0).collect();
        let mut limited = 0;
        for (place, &member) in members.iter().enumerate() {
            match allowance.without_limit_on(member) {
                Some(wider) if needs_rate(&wanted, &wider)? => allowance = wider,
                _ => limited |= 1 << place,
            }
        }
        Some((members, limited))
    }
}
