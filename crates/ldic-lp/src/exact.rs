//! The exact solution at a basis.
//!
//! The floating-point inverse gives the next few bits of the solution, and the residual is kept
//! in whole numbers, so any precision can be reached. Continued fractions then recover the
//! fractions, and substituting them back confirms the result.

use ldic_core::{Rational, Search};

use crate::simplex::Simplex;

const BITS_PER_STEP: u32 = 24;
const MOST_STEPS: usize = 256;

/// Whole numerators over one denominator.
struct Fractions {
    numerators: Vec<Rational>,
    denominator: Rational,
}

impl Simplex {
    /// The non-zero variables at the current basis, if they meet every constraint exactly.
    pub fn exact_solution(&self, search: &Search) -> Option<Vec<(usize, Rational)>> {
        let rows = self.basis.len();
        let mut matrix = vec![Vec::new(); rows];
        for (position, &variable) in self.basis.iter().enumerate() {
            self.entries(variable).for_each(|(row, value)| matrix[row].push((position, value)));
        }
        let approximate = |target: &[f64]| self.inverse.times(target.iter().copied().enumerate());
        let Fractions { numerators, denominator } =
            solve(&matrix, &self.program.limits, approximate, search)?;
        if numerators.iter().any(Rational::is_negative) {
            return None;
        }
        let used = self
            .basis
            .iter()
            .zip(numerators)
            .filter(|(variable, value)| **variable >= rows && !value.is_zero());
        let mut solution: Vec<_> =
            used.map(|(variable, value)| (variable - rows, value / &denominator)).collect();
        solution.sort_by_key(|entry| entry.0);
        Some(solution)
    }

    /// The rows' prices at the current basis, if they are exactly feasible for the dual program.
    /// Together with an [`exact_solution`](Self::exact_solution) they prove it optimal.
    pub fn exact_prices(&self, search: &Search) -> Option<Vec<Rational>> {
        let rows = self.basis.len();
        let matrix: Vec<Vec<_>> =
            self.basis.iter().map(|&variable| self.entries(variable).collect()).collect();
        let gain = |variable: &usize| {
            variable
                .checked_sub(rows)
                .map_or(Rational::ZERO, |column| -self.program.costs[column].clone())
        };
        let target: Vec<_> = self.basis.iter().map(gain).collect();
        let Fractions { numerators, denominator } =
            solve(&matrix, &target, |target| self.inverse.premultiplied(target), search)?;
        let cheap = |(cost, entries): (&Rational, &Vec<_>)| {
            (cost * &denominator + product(entries, &numerators)).is_negative()
        };
        if numerators.iter().any(Rational::is_negative)
            || self.program.costs.iter().zip(&self.program.columns).any(cheap)
        {
            return None;
        }
        Some(numerators.into_iter().map(|price| price / &denominator).collect())
    }
}

fn product(entries: &[(usize, i64)], vector: &[Rational]) -> Rational {
    let mut sum = Rational::ZERO;
    for &(index, value) in entries.iter().filter(|entry| !vector[entry.0].is_zero()) {
        match value {
            1 => sum += &vector[index],
            -1 => sum -= &vector[index],
            _ => sum += &vector[index] * Rational::from(value),
        }
    }
    sum
}

/// Solves the square system with these sparse rows, given a floating-point solver for it.
fn solve(
    matrix: &[Vec<(usize, i64)>],
    target: &[Rational],
    approximate: impl Fn(&[f64]) -> Vec<f64>,
    search: &Search,
) -> Option<Fractions> {
    let scale = Rational::common_denominator(target);
    let whole: Vec<i64> =
        target.iter().map(|value| (value * &scale).to_integer()).collect::<Option<_>>()?;
    let mut residual: Vec<_> = whole.iter().map(|&value| i128::from(value)).collect();
    let estimate = |residual: &[i128]| {
        approximate(&residual.iter().map(|&value| value as f64).collect::<Vec<_>>())
    };
    let confirmed = |found: Fractions| {
        let holds = |(row, &value): (&Vec<_>, &i64)| {
            product(row, &found.numerators) == Rational::from(value) * &found.denominator
        };
        matrix.iter().zip(&whole).all(holds).then(|| Fractions {
            denominator: found.denominator * &scale,
            numerators: found.numerators,
        })
    };
    let mut rest = estimate(&residual);
    if let Some(found) = small_fractions(&rest).and_then(confirmed) {
        return Some(found);
    }
    let shift = Rational::from(1u32 << BITS_PER_STEP);
    let mut sum =
        Fractions { numerators: vec![Rational::ZERO; matrix.len()], denominator: Rational::ONE };
    for step in 1..=MOST_STEPS {
        let digits: Vec<_> = rest
            .iter()
            .map(|value| (value * f64::from(1u32 << BITS_PER_STEP)).round() as i128)
            .collect();
        for (residual, row) in residual.iter_mut().zip(matrix) {
            let subtract = |left: i128, &(at, value): &(usize, i64)| {
                left.checked_sub(digits[at].checked_mul(value.into())?)
            };
            *residual = row.iter().try_fold(residual.checked_mul(1 << BITS_PER_STEP)?, subtract)?;
        }
        sum.numerators
            .iter_mut()
            .zip(digits)
            .for_each(|(sum, digit)| *sum = &*sum * &shift + Rational::from(digit));
        sum.denominator *= &shift;
        rest = estimate(&residual);
        if step > 2 && step.is_power_of_two() {
            search.check().ok()?;
            let error = rest.iter().fold(1.0, |most: f64, value| most.max(2.0 * value.abs())).ceil()
                as i128;
            if let Some(found) = nearby_fractions(&sum, &error.into()).and_then(confirmed) {
                return Some(found);
            }
        }
    }
    None
}

/// The usual case: all the values are fractions with one small denominator.
fn small_fractions(values: &[f64]) -> Option<Fractions> {
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-6;
    let mut denominator = 1.0;
    for &value in values {
        let (scaled, mut before, mut factor) = (value * denominator, 0.0, 1.0);
        let mut rest = scaled;
        while !is_whole(scaled * factor) {
            rest = 1.0 / (rest - rest.floor());
            (before, factor) = (factor, rest.floor() * factor + before);
            if !(1.0..1e6).contains(&(factor * denominator)) {
                return None;
            }
        }
        denominator *= factor;
    }
    let numerators =
        values.iter().map(|value| Rational::from((value * denominator).round() as i64)).collect();
    Some(Fractions { numerators, denominator: Rational::from(denominator as i64) })
}

/// The simplest fractions within `error` units of the numerators, if they are simple enough to
/// be the only ones.
fn nearby_fractions(approximate: &Fractions, error: &Rational) -> Option<Fractions> {
    let (unit, half) = (&approximate.denominator, Rational::ratio(1, 2));
    let mut denominator = Rational::ONE;
    let nearest = |numerator: &Rational, denominator: &Rational| {
        (numerator * denominator / unit + &half).floor()
    };
    for numerator in &approximate.numerators {
        let [low, high] = [numerator - error, numerator + error].map(|end| end * &denominator);
        if !(&low..=&high).contains(&&(nearest(numerator, &denominator) * unit)) {
            denominator *= Rational::simplest_between(&(low / unit), &(high / unit)).denominator();
            if &denominator * &denominator > *unit {
                return None;
            }
        }
    }
    Some(Fractions {
        numerators: approximate
            .numerators
            .iter()
            .map(|numerator| nearest(numerator, &denominator))
            .collect(),
        denominator,
    })
}
