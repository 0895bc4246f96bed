use ldic_code::{Budget, Measure};
use ldic_core::Rational;

use crate::Goal;
use crate::task::Demands;

/// What a piece is planned for.
#[derive(Clone, Debug)]
pub(super) enum Target {
    /// The least rate within a budget.
    Rate(Budget),
    /// The least locality at this rate or less.
    Locality(Measure, Rational),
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
            Goal::LeastLocality(rate) | Goal::LeastAverageLocality(rate) => {
                Self::Locality(goal.measure(), rate.clone())
            }
        }
    }

    /// The goal that schemes are given, and that picks the best plan.
    pub(super) fn goal(&self) -> Goal {
        match self {
            Self::Rate(budget) => Goal::LeastRate(budget.clone()),
            Self::Locality(measure, rate) => Goal::least_locality(*measure, rate.clone()),
            Self::RateThenLocality | Self::Curve(_) => Goal::LeastRate(Budget::Unlimited),
        }
    }

    /// The same with each limit lowered to the most that a code with up to `parts` subpackets can
    /// use. That loses no such code, and keeps limits like 1.3333333333333333 far enough from a
    /// corner for floating point to tell the side.
    pub(super) fn attainable(self, demands: &Demands, parts: usize) -> Self {
        let (receivers, everything) = (demands.receivers(), demands.total());
        let lowered = |limit: Rational, among: usize| {
            // No rate or locality of use is higher, and products of this one stay in range.
            let total = limit.min(everything.max(2).into()) * Rational::from(among);
            greatest_fraction(&total, parts.into()) / Rational::from(among)
        };
        match self {
            Self::Rate(Budget::Max(limit)) => Self::Rate(Budget::Max(lowered(limit, 1))),
            Self::Rate(Budget::Average(limit)) => {
                Self::Rate(Budget::Average(lowered(limit, receivers)))
            }
            Self::Rate(Budget::Each(limits)) => Self::Rate(Budget::Each(
                limits.into_iter().map(|limit| lowered(limit, 1)).collect(),
            )),
            Self::Locality(measure, rate) => {
                let units = demands.in_units(&rate);
                Self::Locality(
                    measure,
                    if units.is_negative() { rate } else { demands.rate(lowered(units, 1)) },
                )
            }
            other => other,
        }
    }
}

/// The greatest fraction that is not above the value and has at most this denominator. Two
/// neighbours in the Stern–Brocot tree close in on the value, each by as many steps as it can.
fn greatest_fraction(value: &Rational, most: Rational) -> Rational {
    let (mut low, mut high) = ([value.floor(), Rational::ONE], [value.ceil(), Rational::ONE]);
    while value.denominator() > most && &low[1] + &high[1] <= most {
        let [below, above] = [&low, &high].map(|[top, bottom]| value * bottom - top);
        let ratio = -below / above;
        let (moving, fixed, steps) = if ratio > Rational::ONE {
            (&mut low, &high, ratio)
        } else {
            (&mut high, &low, Rational::ONE / ratio)
        };
        let steps = steps.min((&most - &moving[1]) / &fixed[1]).floor();
        moving.iter_mut().zip(fixed).for_each(|(term, step)| *term += step * &steps);
    }
    if value.denominator() <= most { value.clone() } else { &low[0] / &low[1] }
}
