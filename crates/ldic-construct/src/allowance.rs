//! A budget as limits on the symbols that receivers read beyond the parts that they get.

use ldic_code::{Budget, Rational, Subcode};
use ldic_field::Field;

/// Which limit a receiver's extra reads count against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Accounts {
    Unlimited,
    /// There may be no extra reads at all.
    Forbidden,
    /// One limit on the total.
    Shared,
    /// A limit for each receiver.
    Separate,
}

impl Accounts {
    pub(crate) fn of(self, vertex: usize) -> Option<usize> {
        match self {
            Self::Shared => Some(0),
            Self::Separate => Some(vertex),
            Self::Unlimited | Self::Forbidden => None,
        }
    }

    /// What one use of the subcode takes from each limit; `None` if it is never allowed.
    pub(crate) fn charges<F: Field>(self, subcode: &Subcode<F>) -> Option<Vec<(usize, usize)>> {
        let mut extra = extra_reads(subcode);
        match self {
            Self::Unlimited => Some(Vec::new()),
            Self::Forbidden => extra.next().is_none().then(Vec::new),
            Self::Shared => Some(
                extra.map(|own| (0, own.1)).reduce(|a, b| (0, a.1 + b.1)).into_iter().collect(),
            ),
            Self::Separate => Some(extra.collect()),
        }
    }
}

/// The limits for one part of each message.
#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    pub(crate) accounts: Accounts,
    pub(crate) limits: Vec<Rational>,
}

impl Allowance {
    pub(crate) fn new(budget: &Budget, order: usize) -> Self {
        // No useful code reads this much, and the cap keeps the programs well scaled.
        let spare = |limit: &Rational| (limit - Rational::ONE).min(Rational::from(order));
        let (accounts, limits) = match budget {
            _ if is_locality_one(budget) => (Accounts::Forbidden, Vec::new()),
            Budget::Max(limit) => (Accounts::Separate, vec![spare(limit); order]),
            Budget::Each(limits) => (Accounts::Separate, limits.iter().map(spare).collect()),
            Budget::Average(limit) => {
                (Accounts::Shared, vec![spare(limit) * Rational::from(order)])
            }
            _ => (Accounts::Unlimited, Vec::new()),
        };
        Self { accounts, limits }
    }

    /// In whole symbols, for this many parts of each message.
    pub(crate) fn symbols(&self, parts: usize) -> Vec<usize> {
        self.limits.iter().map(|limit| whole_symbols(limit, parts)).collect()
    }
}

/// The whole symbols in this amount of a message that is cut into so many parts.
pub(crate) fn whole_symbols(amount: &Rational, parts: usize) -> usize {
    (amount * Rational::from(parts)).floor().to_integer().unwrap_or(usize::MAX)
}

pub(crate) fn is_locality_one(budget: &Budget) -> bool {
    match budget {
        Budget::Max(limit) | Budget::Average(limit) => *limit == Rational::ONE,
        Budget::Each(limits) => limits.iter().all(|limit| *limit == Rational::ONE),
        _ => false,
    }
}

/// Each receiver that reads more symbols of the subcode than it gets parts, and how many more.
pub(crate) fn extra_reads<F: Field>(subcode: &Subcode<F>) -> impl Iterator<Item = (usize, usize)> {
    let reading_more = subcode.shares().filter(|(_, parts, reads)| reads > parts);
    reading_more.map(|(vertex, parts, reads)| (vertex, reads - parts))
}

/// Takes what this many uses of the subcode deliver from the parts that each receiver still lacks.
pub(crate) fn deliver<F: Field>(subcode: &Subcode<F>, uses: usize, missing: &mut [usize]) {
    for (vertex, parts, _) in subcode.shares() {
        missing[vertex] = missing[vertex].saturating_sub(uses * parts);
    }
}
