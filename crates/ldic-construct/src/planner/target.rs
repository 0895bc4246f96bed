use ldic_code::{Budget, Measure, Rational};

use crate::Goal;
use crate::allowance::whole_symbols;

/// What a piece is planned for.
#[derive(Clone, Debug)]
pub(super) enum Target {
    /// The least rate within a budget.
    Rate(Budget),
    /// The least locality at this rate or less.
    Locality(Rational),
    /// The least rate of all, and the least locality at that rate.
    RateThenLocality,
    /// The least rate at every locality.
    Curve(Measure),
}

impl Target {
    pub(super) fn of(goal: &Goal) -> Self {
        match goal {
            Goal::LeastRate(Budget::Unlimited) => Self::RateThenLocality,
            Goal::LeastRate(budget) => Self::Rate(budget.clone()),
            Goal::LeastLocality(rate) => Self::Locality(rate.clone()),
        }
    }

    /// The goal that schemes are given, and that picks the best plan.
    pub(super) fn goal(&self) -> Goal {
        match self {
            Self::Rate(budget) => Goal::LeastRate(budget.clone()),
            Self::Locality(rate) => Goal::LeastLocality(rate.clone()),
            Self::RateThenLocality | Self::Curve(_) => Goal::LeastRate(Budget::Unlimited),
        }
    }

    /// The same with each limit lowered to the most that a code with up to `parts` subpackets can
    /// use. That loses no such code, and keeps limits like 1.3333333333333333 far enough from a
    /// corner for floating point to tell the side.
    pub(super) fn attainable(self, receivers: usize, parts: usize) -> Self {
        let lowered = |limit: Rational, among: usize| {
            // No rate or locality of use is higher, and products of this one stay in range.
            let total = limit.min(receivers.max(2).into()) * Rational::from(among);
            let used = |parts| Rational::ratio(whole_symbols(&total, parts), parts);
            let is_whole = total.denominator() <= parts.into();
            let most = if is_whole { None } else { (1..=parts).map(used).max() };
            most.unwrap_or(total) / Rational::from(among)
        };
        match self {
            Self::Rate(Budget::Max(limit)) => Self::Rate(Budget::Max(lowered(limit, 1))),
            Self::Rate(Budget::Average(limit)) => {
                Self::Rate(Budget::Average(lowered(limit, receivers)))
            }
            Self::Rate(Budget::Each(limits)) => {
                Self::Rate(Budget::Each(limits.into_iter().map(|own| lowered(own, 1)).collect()))
            }
            Self::Locality(rate) => Self::Locality(lowered(rate.max(Rational::ZERO), 1)),
            other => other,
        }
    }
}
