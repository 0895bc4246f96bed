//! The time-sharing program.
//!
//! A column is a subcode, used some fraction of the time. The rows say that each receiver gets at
//! least its whole message, that its extra reads keep to the budget, and that the rate keeps to a
//! target. Column 0 is the locality beyond 1, where that is an unknown.

use ldic_code::{Budget, Measure, Point, Rational, Subcode};
use ldic_field::Field;
use ldic_graph::Search;
use ldic_lp::{Program, Simplex};

use super::allowance::Allowance;
use super::pool::{Pool, excess};
use crate::Prices;

/// What the program minimises.
#[derive(Clone, Debug)]
pub(super) enum Aim {
    /// The rate, within a budget.
    Rate(Budget),
    /// The locality, at this rate or less.
    Locality(Measure, Rational),
    /// The rate plus this multiple of the locality, which finds a corner of the curve.
    Blend(Measure, Rational),
}

/// An exact optimum: the share of each subcode of the pool, with the rate and, where it was an
/// unknown, the locality.
#[derive(Clone)]
pub(super) struct Mixture {
    pub(super) shares: Vec<(usize, Rational)>,
    pub(super) point: Point,
}

#[derive(Clone)]
pub(super) struct Master {
    order: usize,
    pub(super) allowance: Allowance,
    /// The row that limits the rate, if the rate is not the cost.
    rate_row: Option<usize>,
    pub(super) simplex: Simplex,
    /// The pool's number for each column after column 0.
    numbers: Vec<usize>,
    synced: usize,
}

impl Master {
    pub(super) fn new<F: Field>(pool: &Pool<F>, aim: &Aim) -> Self {
        Self::of_some(pool, aim, |_| true)
    }

    /// The program on those subcodes of the pool whose numbers are `wanted`.
    pub(super) fn of_some<F: Field>(
        pool: &Pool<F>,
        aim: &Aim,
        wanted: impl Fn(usize) -> bool,
    ) -> Self {
        let order = pool.order;
        let unknown = |measure| match measure {
            Measure::Max => (Allowance::Separate(vec![Rational::ZERO; order]), 1),
            _ => (Allowance::Shared(vec![Rational::ZERO]), order as i64),
        };
        let ((allowance, weight), cost, rate) = match aim {
            Aim::Rate(budget) => ((Allowance::new(budget, order), 0), Rational::ONE, None),
            Aim::Locality(measure, rate) => {
                (unknown(*measure), Rational::ONE, Some(rate.clone().min(order.into())))
            }
            Aim::Blend(measure, fall) => (unknown(*measure), fall.clone(), None),
        };
        let limits = order..order + allowance.limits().len();
        let rate_row = rate.is_some().then_some(limits.end);
        let mut program = Program::new(
            std::iter::repeat_n(-Rational::ONE, order)
                .chain(allowance.limits().iter().cloned())
                .chain(rate)
                .collect(),
        );
        program.add_column(cost, limits.filter(|_| weight > 0).map(|row| (row, -weight)).collect());
        let mut master = Self {
            order,
            allowance,
            rate_row,
            simplex: Simplex::new(program),
            numbers: Vec::new(),
            synced: 0,
        };
        master.take(pool, wanted);
        master
    }

    /// Takes in the subcodes that the pool has gained.
    pub(super) fn sync<F: Field>(&mut self, pool: &Pool<F>) {
        self.take(pool, |_| true);
    }

    fn take<F: Field>(&mut self, pool: &Pool<F>, wanted: impl Fn(usize) -> bool) {
        for number in (self.synced..pool.len()).filter(|&number| wanted(number)) {
            if let Some((cost, entries)) = self.column(&pool.subcodes[number]) {
                self.simplex.add_column(cost, entries);
                self.numbers.push(number);
            }
        }
        self.synced = pool.len();
    }

    /// A subcode's cost and entries, unless the budget rules it out.
    pub(super) fn column<F: Field>(
        &self,
        subcode: &Subcode<F>,
    ) -> Option<(Rational, Vec<(usize, i64)>)> {
        let charges = self
            .allowance
            .charges(excess(subcode))?
            .into_iter()
            .map(|(limit, reads)| (self.order + limit, reads as i64));
        let delivered = subcode.shares().map(|(vertex, parts, _)| (vertex, -(parts as i64)));
        let entries = delivered
            .chain(charges)
            .chain(self.rate_row.map(|row| (row, subcode.length() as i64)))
            .collect();
        Some((
            if self.rate_row.is_some() { Rational::ZERO } else { subcode.length().into() },
            entries,
        ))
    }

    /// Asks for these parts for each receiver, within this allowance of the same kind as before.
    pub(super) fn demand(&mut self, parts: &[usize], allowance: Allowance) {
        let limits = parts
            .iter()
            .map(|&parts| -Rational::from(parts))
            .chain(allowance.limits().iter().cloned());
        limits.enumerate().for_each(|(row, limit)| self.simplex.set_limit(row, limit));
        self.allowance = allowance;
    }

    /// The pool's number for a column.
    pub(super) fn number(&self, column: usize) -> Option<usize> {
        Some(self.numbers[column.checked_sub(1)?])
    }

    /// The prices after a solve; `None` if symbols cost nothing, so that no subcode can help.
    pub(super) fn prices(&self, failures: usize) -> Option<Prices> {
        let prices = self.simplex.prices();
        let symbol =
            Some(self.rate_row.map_or(1.0, |row| prices[row])).filter(|&price| price > 0.0)?;
        let forbidden =
            if matches!(self.allowance, Allowance::Nothing) { self.order as f64 } else { 0.0 };
        let toll = |vertex| {
            self.allowance
                .limit_of(vertex)
                .map_or(forbidden, |limit| prices[self.order + limit] / symbol)
        };
        Some(Prices {
            worth: prices[..self.order].iter().map(|price| price / symbol).collect(),
            toll: (0..self.order).map(toll).collect(),
            failures,
        })
    }

    /// The exact optimum after a solve.
    pub(super) fn mixture<F: Field>(&self, pool: &Pool<F>, search: &Search) -> Option<Mixture> {
        let mut mixture = Mixture {
            shares: Vec::new(),
            point: Point { locality: Rational::ONE, rate: Rational::ZERO },
        };
        for (column, value) in self.simplex.exact_solution(search)? {
            let Some(number) = self.number(column) else {
                mixture.point.locality += value;
                continue;
            };
            mixture.point.rate += &value * Rational::from(pool.subcodes[number].length());
            mixture.shares.push((number, value));
        }
        Some(mixture)
    }
}
