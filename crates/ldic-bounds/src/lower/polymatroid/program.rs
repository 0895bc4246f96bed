//! The best sum of a family's rules.
//!
//! There is a column for each rule and a row for each orbit, whose price is its value of `f`.
//! Few rules matter, so only those that the prices break become columns.

use itertools::Itertools;
use ldic_core::{Rational, Search};
use ldic_lp::{Program, Simplex};

use super::family::{EVERYTHING, Family, Linear, NOTHING};

const TOLERANCE: f64 = 1e-7;

/// Each use of a rule is charged one over this, so that of the best sums a short one is found.
const CHARGE: u32 = 1 << 18;

pub(super) struct Optimum {
    pub(super) value: Rational,
    /// The numbers of the rules that prove it, with their weights.
    pub(super) uses: Vec<(usize, Rational)>,
    /// A value of `f` for each orbit that obeys every rule, but for the charge.
    pub(super) prices: Vec<f64>,
}

impl Optimum {
    /// Starts from the rules that an `earlier` optimum uses.
    pub(super) fn of(
        family: &Family,
        earlier: &[(usize, Rational)],
        search: &Search,
    ) -> Option<Self> {
        let limits = (0..family.len()).map(|orbit| u32::from(orbit == EVERYTHING).into());
        let mut simplex = Simplex::new(Program::new(limits.collect()));
        let (mut columns, mut is_column) = (Vec::new(), vec![false; family.rules.len()]);
        let mut new = earlier.iter().map(|used| used.0).collect_vec();
        let charge = Rational::ratio(1, CHARGE);
        let prices = loop {
            for number in new {
                let linear = &family.rules[number];
                simplex.add_column(&charge - exact_gain(family, linear), entries(linear));
                columns.push(number);
                is_column[number] = true;
            }
            simplex.solve(search).ok()?;
            let prices = simplex.prices();
            let total = |orbits: [usize; 2]| prices[orbits[0]] + prices[orbits[1]];
            let charge = charge.to_f64();
            let excess =
                |rule: &Linear| total(rule.smaller) + rule.gain - charge - total(rule.larger);
            let broken = family.rules.iter().map(excess).enumerate();
            let broken =
                broken.filter(|&(number, excess)| excess > TOLERANCE && !is_column[number]);
            let worst = broken.k_largest_by(2 * family.len(), |a, b| a.1.total_cmp(&b.1));
            new = worst.map(|entry| entry.0).collect();
            if new.is_empty() {
                break prices;
            }
        };
        let solution = simplex.exact_solution(search)?.into_iter();
        let uses = solution.map(|(column, weight)| (columns[column], weight)).collect_vec();
        let gained =
            |(number, weight): &(usize, _)| exact_gain(family, &family.rules[*number]) * weight;
        Some(Self { value: uses.iter().map(gained).sum(), uses, prices })
    }
}

fn exact_gain(family: &Family, linear: &Linear) -> Rational {
    let decoded = |&set: &_| family.quotient.gain(set & !family.quotient.core(set));
    linear.rule.smaller.iter().map(decoded).sum()
}

fn entries(linear: &Linear) -> Vec<(usize, i64)> {
    let signed = [linear.larger.map(|orbit| (orbit, 1)), linear.smaller.map(|orbit| (orbit, -1))];
    signed.into_iter().flatten().filter(|entry| entry.0 != NOTHING).collect()
}
