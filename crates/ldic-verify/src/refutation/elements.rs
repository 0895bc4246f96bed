//! Unknown elements of a field, and their arithmetic by its tables.

use itertools::Itertools;
use ldic_field::{Field, Gf};

use super::formula::{FALSE, Formula, Literal, TRUE};

/// For each element of the field, the literal that it is this one.
pub(super) type Element = Vec<Literal>;

/// An element for each symbol.
pub(super) type Vector = Vec<Element>;

pub(super) fn constant(order: usize, value: usize) -> Element {
    (0..order).map(|other| if other == value { TRUE } else { FALSE }).collect()
}

pub(super) fn require_equal(formula: &mut Formula, a: &Element, b: &Element) {
    a.iter().zip(b).for_each(|(&ours, &theirs)| formula.require([-ours, theirs]));
}

/// The sum of the products of these pairs.
pub(super) fn product<'a>(
    formula: &mut Formula,
    field: &Gf,
    pairs: impl Iterator<Item = (&'a Element, &'a Element)>,
) -> Element {
    let order = field.size() as usize;
    let table = |least| (least..order).cartesian_product(least..order);
    let mut sum = None::<Element>;
    for (a, b) in pairs.filter(|(a, b)| a[0] != TRUE && b[0] != TRUE) {
        let term = formula.choice(order);
        formula.require([-a[0], term[0]]);
        formula.require([-b[0], term[0]]);
        for (x, y) in table(1) {
            formula.require([-a[x], -b[y], term[usize::from(field.mul(x as u16, y as u16))]]);
        }
        let Some(before) = sum.replace(term.clone()) else { continue };
        let total = sum.insert(formula.choice(order));
        for (x, y) in table(0) {
            formula.require([
                -before[x],
                -term[y],
                total[usize::from(field.add(x as u16, y as u16))],
            ]);
        }
    }
    sum.unwrap_or_else(|| constant(order, 0))
}
