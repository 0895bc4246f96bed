//! Lower bounds for linear codes in few even parts.
//!
//! With `m` parts, a code's length and each receiver's queries are whole numbers. So a budget can be
//! rounded down, and the length that a line then allows rounded up. Refutations rule out more.

use ldic_core::Rational;
use ldic_graph::Problem;

use crate::{Budget, Certificate, Curve, Measure, Point, Refutation};

/// The most subpackets of a staircase.
pub const MAX_STAIRCASE_SUBPACKETS: usize = 64;

/// Each number of parts is rounded for by itself, up to so many, and so many for all receivers.
const MOST_SUBPACKETS: usize = 4096;
const MOST_PARTS: usize = 1_000_000;

/// The last of so many steps of a lower staircase falls to the bound for any locality.
const MOST_STEPS: usize = 1000;

/// What certificates and refutations, taken at their word, leave for linear codes in even parts.
pub struct LinearBounds<'a> {
    problem: &'a Problem,
    max_subpackets: usize,
    certificates: &'a [Certificate],
    refutations: &'a [Refutation],
    /// The lower curves of the certificates, for the maximum and the average.
    curves: [Curve; 2],
    /// A multiple of the number of messages that each receiver wants.
    wants: Rational,
    largest_demand: Rational,
}

impl<'a> LinearBounds<'a> {
    /// `None` for a problem with sizes, or too many parts to round for.
    pub fn new(
        problem: &'a Problem,
        max_subpackets: usize,
        certificates: &'a [Certificate],
        refutations: &'a [Refutation],
    ) -> Option<Self> {
        let most = MOST_SUBPACKETS.min(MOST_PARTS / problem.receiver_count().max(1));
        (problem.sizes().is_none() && (1..=most).contains(&max_subpackets)).then_some(())?;
        let lines = certificates.iter().map(|certificate| &certificate.line);
        let shares: Vec<_> =
            problem.wanted_sizes().iter().map(|size| Rational::ONE / size).collect();
        Some(Self {
            problem,
            max_subpackets,
            certificates,
            refutations,
            curves: [Measure::Max, Measure::Average].map(|by| Curve::envelope(lines.clone(), by)),
            wants: Rational::common_denominator(&shares),
            largest_demand: problem.largest_demand(),
        })
    }

    /// The least rate within a budget.
    pub fn rate(&self, budget: &Budget) -> Rational {
        let rate = |parts| self.length(parts, budget) / Rational::from(parts);
        (1..=self.max_subpackets).map(rate).min().unwrap_or_default()
    }

    /// The least locality at this rate or less; `None` if there is no such code.
    pub fn locality(&self, measure: Measure, rate: &Rational) -> Option<Rational> {
        self.least_locality(measure, |parts| (rate * parts).floor())
    }

    /// The least rate at every locality.
    pub fn staircase(&self, measure: Measure) -> Curve {
        let (mut corners, mut next) = (Vec::new(), Some(Rational::ONE));
        while let Some(locality) = next {
            let is_last = corners.len() + 1 == MOST_STEPS;
            let budget =
                if is_last { Budget::Unlimited } else { measure.at_most(locality.clone()) };
            let rate = self.rate(&budget);
            next = self.least_locality(measure, |parts| (&rate * parts).ceil() - Rational::ONE);
            corners.push(Point { locality, rate });
        }
        Curve::staircase(corners)
    }

    /// The fewest symbols of a code in just so many parts.
    pub fn length(&self, parts: usize, budget: &Budget) -> Rational {
        let budget = self.rounded(budget, parts);
        let rate = match &budget {
            Budget::Max(limit) => self.curves[0].at(limit),
            Budget::Average(limit) => self.curves[1].at(limit),
            _ => self.certificates.iter().map(|proven| proven.line.at(&budget)).max(),
        };
        let rate = rate.unwrap_or_default().max(self.largest_demand.clone());
        let refuted = self.refuted(parts).filter(|(_, refuted)| budget.is_within(refuted));
        let longer = refuted.map(|(length, _)| Rational::from(length) + Rational::ONE);
        longer.fold((rate * Rational::from(parts)).ceil(), Ord::max)
    }

    /// A budget that allows the same codes in so many parts, and is no wider.
    pub fn rounded(&self, budget: &Budget, parts: usize) -> Budget {
        let floor = |limit: &Rational, step: Rational| (limit / &step).floor() * step;
        match budget {
            Budget::Unlimited => Budget::Unlimited,
            Budget::Max(limit) => Budget::Max(floor(limit, self.step(Measure::Max, parts))),
            Budget::Average(limit) => {
                Budget::Average(floor(limit, self.step(Measure::Average, parts)))
            }
            Budget::Each(limits) => {
                let step = |wanted| Rational::ratio(1, parts) / wanted;
                let limits = limits.iter().zip(self.problem.wanted_sizes());
                Budget::Each(limits.map(|(limit, wanted)| floor(limit, step(wanted))).collect())
            }
        }
    }

    /// The locality of every code in so many parts is a multiple of this.
    pub fn step(&self, measure: Measure, parts: usize) -> Rational {
        let among = if measure == Measure::Max { 1 } else { self.problem.receiver_count() };
        Rational::ratio(1, parts * among) / &self.wants
    }

    /// The least locality of a code whose length is at most this function of its parts.
    fn least_locality(
        &self,
        measure: Measure,
        most_length: impl Fn(Rational) -> Rational,
    ) -> Option<Rational> {
        let least = |parts: usize| {
            let (length, step) = (most_length(parts.into()), self.step(measure, parts));
            let rate = Some(Rational::ratio(length.clone(), parts));
            let rate = rate.filter(|rate| *rate >= self.largest_demand)?;
            let allowed = self.curves[usize::from(measure != Measure::Max)].locality_for(&rate)?;
            let mut steps = (allowed / &step).ceil();
            for (_, budget) in self.refuted(parts).filter(|limits| length <= limits.0.into()) {
                match (budget, measure) {
                    (Budget::Unlimited, _) => return None,
                    (Budget::Max(limit), Measure::Max)
                    | (Budget::Average(limit), Measure::Average) => {
                        steps = steps.max((limit / &step).floor() + Rational::ONE);
                    }
                    _ => {}
                }
            }
            Some(steps * step)
        };
        (1..=self.max_subpackets).filter_map(least).min()
    }

    fn refuted(&self, parts: usize) -> impl Iterator<Item = (usize, &Budget)> {
        self.refutations.iter().filter_map(move |refutation| refutation.statement.limits(parts))
    }
}

/// Leaves out each of a document's proofs without which a bound stays the same, the last first.
pub(crate) fn keep_needed<D, P, B: PartialEq>(
    document: &mut D,
    proofs: impl Fn(&mut D) -> &mut Vec<P>,
    bound: impl Fn(&D) -> B,
) {
    let whole = bound(document);
    for index in (0..proofs(document).len()).rev() {
        let proof = proofs(document).remove(index);
        if bound(document) != whole {
            proofs(document).insert(index, proof);
        }
    }
}
