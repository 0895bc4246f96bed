//! From a solution of the program so far to a certificate.

use itertools::Itertools;
use ldic_code::{Certificate, Inequality, Line, Proof, Step};
use ldic_core::{Interrupted, Rational, Search};
use ldic_graph::{Receiver, vertex_set};
use ldic_verify::Coverage;

use crate::mask::{WideMask, ones};

/// A solution that is not kept exact is rounded to whole multiples of one over this.
const GRID: u32 = 1_000_000;

/// The work that a certificate may take to check: a few tenths of a second.
const MOST_TRIES: usize = 5_000_000;

/// Weighted acyclic sets, and a price for each member.
#[derive(Clone)]
pub(super) struct Sum<T> {
    pub(super) sets: Vec<(WideMask, T)>,
    pub(super) prices: Vec<T>,
}

impl Sum<f64> {
    pub(super) fn rounded(&self) -> Sum<Rational> {
        let round = |value: f64| Rational::ratio((value * f64::from(GRID)).round() as i64, GRID);
        let sets = self.sets.iter().map(|&(set, weight)| (set, round(weight)));
        Sum {
            sets: sets.filter(|entry| !entry.1.is_zero()).collect(),
            prices: self.prices.iter().copied().map(round).collect(),
        }
    }
}

impl Sum<Rational> {
    /// Whether rounding would not make its fractions any shorter.
    pub(super) fn is_plain(&self) -> bool {
        let values = self.sets.iter().map(|set| &set.1).chain(&self.prices);
        Rational::common_denominator(values) <= GRID.into()
    }

    /// Patterns of readers that it counts more than once. The last is the worst of all.
    pub(super) fn overcounted(
        &self,
        search: &Search,
    ) -> Result<Vec<(WideMask, Rational)>, Interrupted> {
        let order = self.prices.len();
        let sets =
            self.sets.iter().map(|(set, weight)| (vertex_set(order, ones(*set)), weight.clone()));
        let mut found = Vec::new();
        Coverage::new(&sets.collect_vec(), &self.prices).overcounted(
            Some(MOST_TRIES),
            search,
            |readers, count| {
                found.push((readers.iter().map(|&reader| 1 << reader).sum(), count.clone()));
                true
            },
        )?;
        Ok(found)
    }

    /// The certificate, with everything divided by the most that a symbol is counted.
    pub(super) fn certificate(
        &self,
        most: &Rational,
        members: &[usize],
        whole: usize,
    ) -> Certificate {
        let mut prices = vec![Rational::ZERO; whole];
        members.iter().zip(&self.prices).for_each(|(&member, price)| prices[member] = price / most);
        let sizes = self.sets.iter().map(|(set, weight)| weight * Rational::from(set.count_ones()));
        let step = |(set, weight): &(WideMask, Rational)| Step {
            weight: weight / most,
            inequality: Inequality::Acyclic(
                ones(*set).map(|k| Receiver::new(members[k])).collect(),
            ),
        };
        let line = Line { constant: sizes.sum::<Rational>() / most, prices };
        Certificate::new(line, Proof::Patterns(self.sets.iter().map(step).collect()))
    }
}
