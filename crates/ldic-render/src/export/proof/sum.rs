//! A weighted sum of steps, with one row for each orbit and one unknown for each class of entropies.

use std::collections::{BTreeMap, HashMap};

use ldic_code::{Family, Inequality, Joint, Step};
use ldic_core::Rational;

use super::entropies::{Sides, Subproblem};
use super::orbits::{Classes, Symmetry};

/// `|counted| + Σ coefficient · unknown ≥ constant`, which `inequality` and its images say.
pub(super) struct Row<'a> {
    pub(super) weight: Rational,
    pub(super) inequality: &'a Inequality,
    pub(super) sides: Sides,
    /// None of these is 0.
    pub(super) coefficients: BTreeMap<usize, i64>,
    pub(super) constant: Rational,
}

pub(super) struct Sum<'a> {
    pub(super) rows: Vec<Row<'a>>,
    /// Each unknown is the entropy of these symbols given these messages, which they decode no more of.
    pub(super) unknowns: Vec<Joint>,
    /// If the sum rests on symmetry, the generators that act on it, as far as they are known.
    pub(super) symmetries: Option<Vec<Symmetry>>,
    /// The symbols that each step counts, with its weight, before any are merged.
    pub(super) counts: Vec<([Family; 2], Rational)>,
}

impl<'a> Sum<'a> {
    pub(super) fn new(subproblem: &Subproblem, steps: &'a [Step], prices: &[Rational]) -> Self {
        let (mut unknowns, mut counts) = (Classes::new(), Classes::<[Family; 2]>::new());
        let mut rows = Vec::new();
        for Step { weight, inequality } in steps.iter().filter(|step| !step.weight.is_zero()) {
            if let Some(sides) = subproblem.sides(inequality) {
                let (coefficients, constant) = linear(subproblem, &sides, &mut unknowns);
                sides.counted.clone().map(|counted| counts.number(counted));
                rows.push(Row {
                    weight: weight.clone(),
                    inequality,
                    sides,
                    coefficients,
                    constant,
                });
            } else if let Inequality::Symmetry { of, images } = inequality
                && let Some(image) = of.permuted(images)
            {
                let closed =
                    [of, &image].map(|side| subproblem.closed(&subproblem.joined(&[side])));
                let [of, image] = closed.map(|side| unknowns.number(side));
                unknowns.join(of, image);
            }
        }
        let mut symmetries = Vec::new();
        if rows.len() > 1 {
            symmetries = Symmetry::generators(subproblem, prices).unwrap_or_default();
        }
        symmetries.retain(|symmetry| {
            unknowns.join_images(|joint| symmetry.of_joint(joint))
                | counts.join_images(|families| {
                    families.each_ref().map(|family| symmetry.of_family(family))
                })
        });
        let symmetries = (unknowns.has_joined() || counts.has_joined()).then_some(symmetries);
        let counted = |row: &Row| Some((row.sides.counted.clone()?, row.weight.clone()));
        Self {
            counts: rows.iter().filter_map(counted).collect(),
            rows: merged(rows, &mut unknowns, &mut counts),
            unknowns: unknowns.items,
            symmetries,
        }
    }
}

/// The coefficients and the constant of a [`Row`].
fn linear(
    subproblem: &Subproblem,
    sides: &Sides,
    unknowns: &mut Classes<Joint>,
) -> (BTreeMap<usize, i64>, Rational) {
    let (mut coefficients, mut constant) = (BTreeMap::new(), sides.least.clone());
    for (side, sign) in [(&sides.larger, 1), (&sides.smaller, -1)] {
        for closed in side.iter().map(|joint| subproblem.closed(joint)) {
            constant -= subproblem.size(&closed) * Rational::from(sign);
            if !closed.symbols.is_empty() {
                *coefficients.entry(unknowns.number(closed)).or_default() += sign;
            }
        }
    }
    (coefficients, constant)
}

/// The rows in terms of the first unknown of each class, with those that then say the same as one.
fn merged<'a>(
    rows: Vec<Row<'a>>,
    unknowns: &mut Classes<Joint>,
    counts: &mut Classes<[Family; 2]>,
) -> Vec<Row<'a>> {
    let (mut merged, mut places) = (Vec::<Row>::new(), HashMap::new());
    for mut row in rows {
        for (unknown, coefficient) in std::mem::take(&mut row.coefficients) {
            *row.coefficients.entry(unknowns.first(unknown)).or_default() += coefficient;
        }
        row.coefficients.retain(|_, coefficient| *coefficient != 0);
        let count = row.sides.counted.clone().map(|counted| counts.number(counted));
        let key = (
            count.map(|number| counts.first(number)),
            row.coefficients.clone(),
            row.constant.clone(),
        );
        if key.0.is_none() && key.1.is_empty() && key.2.is_zero() {
            continue;
        }
        let place = *places.entry(key).or_insert(merged.len());
        match merged.get_mut(place) {
            Some(earlier) => earlier.weight += row.weight,
            None => merged.push(row),
        }
    }
    merged
}
