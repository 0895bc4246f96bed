use itertools::Itertools;
use ldic_code::{Budget, CodeError, LinearCode, Measure, Rational};
use ldic_field::Field;

use super::pool::{Pool, UNCODED, deliver, excess};
use crate::{Goal, Task};

/// How many times a design uses each subcode of the pool. What they leave out is sent uncoded.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) parts: usize,
    pub(super) uses: Vec<(usize, usize)>,
    pub(super) length: usize,
    /// For each receiver, the symbols that it reads beyond `parts`.
    excess: Vec<usize>,
}

impl Plan {
    pub(super) fn new<F: Field>(
        pool: &Pool<F>,
        parts: usize,
        mut uses: Vec<(usize, usize)>,
    ) -> Self {
        uses.retain(|&(number, count)| number >= pool.order && count > 0);
        uses.sort_unstable();
        let (mut length, mut missing, mut extra) =
            (0, vec![parts; pool.order], vec![0; pool.order]);
        for &(number, count) in &uses {
            let subcode = &pool.subcodes[number];
            length += count * subcode.length();
            deliver(subcode, count, &mut missing);
            excess(subcode).for_each(|(vertex, reads)| extra[vertex] += count * reads);
        }
        Self { parts, uses, length: length + missing.iter().sum::<usize>(), excess: extra }
    }

    /// The plan that uses one subcode once, with as many parts as that gives any receiver.
    pub(super) fn of_one<F: Field>(pool: &Pool<F>, number: usize) -> Self {
        Self::new(
            pool,
            pool.subcodes[number].shares().map(|share| share.1).max().unwrap_or(1),
            vec![(number, 1)],
        )
    }

    /// The plan for an exact mixture, unless that takes more than `most` parts.
    pub(super) fn of_mixture<F: Field>(
        pool: &Pool<F>,
        mixture: &[(usize, Rational)],
        most: usize,
    ) -> Option<Self> {
        let coded = || mixture.iter().filter(|entry| entry.0 >= pool.order);
        let scale = Rational::common_denominator(coded().map(|entry| &entry.1));
        let parts = scale.to_integer().filter(|&parts| parts <= most)?;
        Some(Self::new(
            pool,
            parts,
            coded()
                .map(|(number, share)| Some((*number, (share * &scale).to_integer()?)))
                .collect::<Option<_>>()?,
        ))
    }

    pub(super) fn rate(&self) -> Rational {
        Rational::ratio(self.length, self.parts)
    }

    pub(super) fn localities(&self) -> Vec<Rational> {
        self.excess.iter().map(|excess| Rational::ratio(self.parts + excess, self.parts)).collect()
    }

    pub(super) fn locality(&self) -> Rational {
        Measure::Max.of(&self.localities())
    }

    /// A key that is smaller for plans that serve the goal better; `None` if this one fails it.
    pub(super) fn merit(&self, goal: &Goal) -> Option<(Rational, Rational, usize)> {
        match goal {
            Goal::LeastRate(Budget::Unlimited) => Some((self.rate(), self.locality(), self.parts)),
            Goal::LeastRate(budget) => {
                budget.allows(&self.localities()).then(|| (self.rate(), Rational::ZERO, self.parts))
            }
            Goal::LeastLocality(rate) => {
                (self.rate() <= *rate).then(|| (self.locality(), self.rate(), self.parts))
            }
        }
    }

    pub(super) fn code<F: Field>(
        &self,
        pool: &Pool<F>,
        task: &Task<F>,
    ) -> Result<LinearCode<F>, CodeError> {
        let uses = self.uses.iter().map(|&(number, count)| (&pool.subcodes[number], count));
        LinearCode::time_share(task.problem(), task.field(), self.parts, uses)
    }

    pub(super) fn schemes<F: Field>(&self, pool: &Pool<F>) -> String {
        if self.uses.is_empty() {
            UNCODED.into()
        } else {
            self.uses.iter().map(|entry| pool.schemes[entry.0]).unique().join("+")
        }
    }
}

/// The plan that serves the goal best.
pub(super) fn best(plans: impl IntoIterator<Item = Plan>, goal: &Goal) -> Option<Plan> {
    plans
        .into_iter()
        .filter_map(|plan| Some((plan.merit(goal)?, plan)))
        .min_by(|a, b| a.0.cmp(&b.0))
        .map(|entry| entry.1)
}
