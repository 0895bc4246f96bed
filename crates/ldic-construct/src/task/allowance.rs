//! A budget as limits on the symbols that receivers read beyond the parts that they get.

use std::sync::Arc;

use ldic_code::{Budget, Measure, Subcode};
use ldic_core::Rational;
use ldic_field::Field;

use super::demands::Demands;

/// Which limit a receiver's extra reads count against.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Accounts {
    Unlimited,
    /// There may be no extra reads at all.
    Forbidden,
    /// One limit on the total, with this weight for each receiver.
    Shared(Vec<usize>),
    /// A limit for each receiver.
    Separate,
}

/// The limits where a unit is one part.
#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    pub(crate) demands: Arc<Demands>,
    pub(crate) accounts: Accounts,
    pub(crate) limits: Vec<Rational>,
}

impl Allowance {
    pub(crate) fn new(budget: &Budget, demands: &Arc<Demands>) -> Self {
        // No useful code reads more than all messages, and the cap keeps the programs well scaled.
        let everything = Rational::from(demands.total());
        let spare = |(limit, &wanted): (&Rational, &usize)| {
            ((limit - Rational::ONE) * Rational::from(wanted)).min(everything.clone())
        };
        let (accounts, limits) = match budget {
            _ if budget.is_locality_one() => (Accounts::Forbidden, Vec::new()),
            Budget::Max(limit) => (
                Accounts::Separate,
                std::iter::repeat(limit).zip(&demands.wanted).map(spare).collect(),
            ),
            Budget::Each(limits) => {
                (Accounts::Separate, limits.iter().zip(&demands.wanted).map(spare).collect())
            }
            Budget::Average(limit) => {
                let (weights, whole) = demands.average_weights();
                let total = (limit - Rational::ONE) * Rational::from(whole * demands.receivers());
                let most = everything * Rational::from(weights.iter().sum::<usize>());
                (Accounts::Shared(weights), vec![total.min(most)])
            }
            Budget::Unlimited => (Accounts::Unlimited, Vec::new()),
        };
        Self { demands: demands.clone(), accounts, limits }
    }

    /// Limits of zero, and by how much each grows with one unit of locality under the measure.
    pub(crate) fn of_unknown(measure: Measure, demands: &Arc<Demands>) -> (Self, Vec<usize>) {
        let (accounts, growth) = match measure {
            Measure::Max => (Accounts::Separate, demands.wanted.clone()),
            Measure::Average => {
                let (weights, whole) = demands.average_weights();
                (Accounts::Shared(weights), vec![whole * demands.receivers()])
            }
        };
        let limits = vec![Rational::ZERO; growth.len()];
        (Self { demands: demands.clone(), accounts, limits }, growth)
    }

    /// The limit that a receiver's extra reads count against, and what each counts for.
    pub(crate) fn account(&self, receiver: usize) -> Option<(usize, usize)> {
        match &self.accounts {
            Accounts::Shared(weights) => Some((0, weights[receiver])),
            Accounts::Separate => Some((receiver, 1)),
            Accounts::Unlimited | Accounts::Forbidden => None,
        }
    }

    /// What one use of the subcode takes from each limit; `None` if it is never allowed.
    pub(crate) fn charges<F: Field>(&self, subcode: &Subcode<F>) -> Option<Vec<(usize, usize)>> {
        let extra = || self.demands.extra_reads(subcode);
        match &self.accounts {
            Accounts::Unlimited => Some(Vec::new()),
            Accounts::Forbidden => extra().is_empty().then(Vec::new),
            Accounts::Shared(weights) => {
                let total =
                    extra().iter().map(|&(receiver, reads)| weights[receiver] * reads).sum();
                Some(Vec::from_iter((total > 0).then_some((0, total))))
            }
            Accounts::Separate => Some(extra()),
        }
    }

    /// In whole symbols, where a unit has this many parts.
    pub(crate) fn symbols(&self, parts: usize) -> Vec<usize> {
        self.limits.iter().map(|limit| whole_symbols(limit, parts)).collect()
    }
}

/// The whole symbols in so many units, each of which has this many parts.
pub(crate) fn whole_symbols(units: &Rational, parts: usize) -> usize {
    (units * Rational::from(parts)).floor().to_integer().unwrap_or(usize::MAX)
}

/// Takes what this many uses of the subcode deliver from the parts that each vertex still lacks.
pub(crate) fn deliver<F: Field>(subcode: &Subcode<F>, uses: usize, missing: &mut [usize]) {
    for (vertex, parts, _) in subcode.shares() {
        missing[vertex] = missing[vertex].saturating_sub(uses * parts);
    }
}
