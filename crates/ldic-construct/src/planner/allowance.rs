use ldic_code::{Budget, Rational};

use crate::task::is_locality_one;

/// A budget as limits on the symbols that receivers read beyond the parts that they get.
#[derive(Clone, Debug)]
pub(super) enum Allowance {
    Unlimited,
    Nothing,
    /// One limit on the total.
    Shared(Vec<Rational>),
    /// A limit for each receiver.
    Separate(Vec<Rational>),
}

impl Allowance {
    /// For one part of each message.
    pub(super) fn new(budget: &Budget, order: usize) -> Self {
        // No useful code reads this much, and the cap keeps the programs well scaled.
        let spare = |limit: &Rational| (limit - Rational::ONE).min(Rational::from(order));
        match budget {
            _ if is_locality_one(budget) => Self::Nothing,
            Budget::Max(limit) => Self::Separate(vec![spare(limit); order]),
            Budget::Each(limits) => Self::Separate(limits.iter().map(spare).collect()),
            Budget::Average(limit) => Self::Shared(vec![spare(limit) * Rational::from(order)]),
            _ => Self::Unlimited,
        }
    }

    /// In whole symbols, for this many parts of each message.
    pub(super) fn for_parts(mut self, parts: usize) -> Self {
        if let Self::Shared(limits) | Self::Separate(limits) = &mut self {
            limits.iter_mut().for_each(|limit| *limit = (&*limit * Rational::from(parts)).floor());
        }
        self
    }

    pub(super) fn limits(&self) -> &[Rational] {
        match self {
            Self::Shared(limits) | Self::Separate(limits) => limits,
            Self::Unlimited | Self::Nothing => &[],
        }
    }

    /// The same with more for one receiver than any code needs, if it has a limit of its own.
    pub(super) fn without_limit_on(&self, vertex: usize) -> Option<Self> {
        let Self::Separate(limits) = self else { return None };
        let mut limits = limits.clone();
        limits[vertex] = limits.len().into();
        Some(Self::Separate(limits))
    }

    /// The limit that a receiver's reads count against.
    pub(super) fn limit_of(&self, vertex: usize) -> Option<usize> {
        match self {
            Self::Shared(_) => Some(0),
            Self::Separate(_) => Some(vertex),
            Self::Unlimited | Self::Nothing => None,
        }
    }

    /// What these extra reads, by distinct receivers, take from each limit; `None` if never allowed.
    pub(super) fn charges(
        &self,
        mut excess: impl Iterator<Item = (usize, usize)>,
    ) -> Option<Vec<(usize, usize)>> {
        match self {
            Self::Unlimited => Some(Vec::new()),
            Self::Nothing => excess.next().is_none().then(Vec::new),
            Self::Shared(_) => Some(
                excess
                    .reduce(|a, b| (0, a.1 + b.1))
                    .map(|total| (0, total.1))
                    .into_iter()
                    .collect(),
            ),
            Self::Separate(_) => Some(excess.collect()),
        }
    }

    /// Takes the extra reads from the limits, unless that would overdraw one.
    pub(super) fn spend(&mut self, excess: impl Iterator<Item = (usize, usize)>) -> bool {
        let Some(charges) = self.charges(excess) else { return false };
        let affordable = charges.iter().all(|&(limit, reads)| self.limits()[limit] >= reads.into());
        if affordable && let Self::Shared(limits) | Self::Separate(limits) = self {
            charges.into_iter().for_each(|(limit, reads)| limits[limit] -= Rational::from(reads));
        }
        affordable
    }
}
