use itertools::Itertools;
use ldic_code::{Budget, Measure, Point, Rational};
use ldic_field::Field;

use super::pool::ColumnPool;
use crate::Goal;
use crate::allowance::{deliver, extra_reads};

/// How many times a code uses each subcode of the pool. What they leave out is sent uncoded.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) parts: usize,
    pub(super) uses: Vec<(usize, usize)>,
    pub(super) length: usize,
    /// For each receiver, the symbols that it reads beyond `parts`.
    extra: Vec<usize>,
}

impl Plan {
    pub(super) fn new<F: Field>(
        pool: &ColumnPool<F>,
        parts: usize,
        uses: impl IntoIterator<Item = (usize, usize)>,
    ) -> Self {
        let coded = uses.into_iter().filter(|&(number, count)| number >= pool.order && count > 0);
        let uses = coded.sorted_unstable().collect_vec();
        let (mut length, mut missing, mut extra) =
            (0, vec![parts; pool.order], vec![0; pool.order]);
        for &(number, count) in &uses {
            let subcode = &pool.subcodes[number];
            length += count * subcode.length();
            deliver(subcode, count, &mut missing);
            extra_reads(subcode).for_each(|(vertex, reads)| extra[vertex] += count * reads);
        }
        Self { parts, uses, length: length + missing.iter().sum::<usize>(), extra }
    }

    /// The plan for an exact mixture, unless that takes more than `most` parts.
    pub(super) fn of_mixture<F: Field>(
        pool: &ColumnPool<F>,
        mixture: &[(usize, Rational)],
        most: usize,
    ) -> Option<Self> {
        let coded = || mixture.iter().filter(|entry| entry.0 >= pool.order);
        let scale = Rational::common_denominator(coded().map(|entry| &entry.1));
        let parts = scale.to_integer().filter(|&parts| parts <= most)?;
        let uses = coded().map(|(number, share)| Some((*number, (share * &scale).to_integer()?)));
        Some(Self::new(pool, parts, uses.collect::<Option<Vec<_>>>()?))
    }

    pub(super) fn rate(&self) -> Rational {
        Rational::ratio(self.length, self.parts)
    }

    pub(super) fn localities(&self) -> Vec<Rational> {
        self.extra.iter().map(|extra| Rational::ratio(self.parts + extra, self.parts)).collect()
    }

    pub(super) fn locality(&self, measure: Measure) -> Rational {
        let (extra, receivers) = match measure {
            Measure::Max => (self.extra.iter().copied().max().unwrap_or(0), 1),
            _ => (self.extra.iter().sum(), self.extra.len()),
        };
        Rational::ratio(self.parts * receivers + extra, self.parts * receivers)
    }

    pub(super) fn point(&self, measure: Measure) -> Point {
        Point { locality: self.locality(measure), rate: self.rate() }
    }

    /// What the goal minimises, and then what breaks a tie; `None` if the plan fails the goal.
    pub(super) fn cost(&self, goal: &Goal) -> Option<(Rational, Rational)> {
        let is_met = match goal {
            Goal::LeastRate(Budget::Max(limit)) => self.locality(Measure::Max) <= *limit,
            Goal::LeastRate(Budget::Average(limit)) => self.locality(Measure::Average) <= *limit,
            Goal::LeastRate(Budget::Unlimited) => true,
            Goal::LeastRate(budget) => budget.allows(&self.localities()),
            Goal::LeastLocality(rate) => self.rate() <= *rate,
        };
        is_met.then(|| match goal {
            Goal::LeastRate(Budget::Unlimited) => (self.rate(), self.locality(Measure::Max)),
            Goal::LeastRate(_) => (self.rate(), Rational::ZERO),
            Goal::LeastLocality(_) => (self.locality(Measure::Max), self.rate()),
        })
    }
}

/// The plan that serves the goal best, with the fewest subpackets, and then the earliest.
pub(super) fn best<'a>(plans: impl IntoIterator<Item = &'a Plan>, goal: &Goal) -> Option<&'a Plan> {
    let ranked = plans.into_iter().filter_map(|plan| Some(((plan.cost(goal)?, plan.parts), plan)));
    ranked.min_by(|a, b| a.0.cmp(&b.0)).map(|entry| entry.1)
}
