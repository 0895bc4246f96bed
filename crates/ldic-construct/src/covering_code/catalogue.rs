//! The shortest code for each number of check symbols and radius, by dynamic programming: in a
//! direct sum the lengths, the check symbols and the radii all add.

use std::sync::Arc;

use itertools::iproduct;
use ldic_core::Search;
use ldic_field::Field;
use rustc_hash::FxHashMap;

use super::summand::Summand;
use super::syndromes::{Space, Table};

/// The work that one local search may do before it gives up, in visits to a syndrome.
pub const FULL_EFFORT: usize = 1 << 22;

/// Local search takes on this many syndromes.
const MOST_SYNDROMES: usize = 1024;

/// Up to this many check symbols every split is tried, and beyond it only an even one.
const MOST_SPLIT: usize = 40;

/// The field's order, the radius, the length, and the generator polynomial from its constant term.
const GOLAY: [(u32, usize, usize, &[usize]); 2] =
    [(2, 3, 23, &[1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1]), (3, 2, 11, &[2, 0, 1, 2, 1, 1])];

/// The number of check symbols and the radius.
type Shape = (usize, usize);

#[derive(Clone)]
enum Recipe<F: Field> {
    Single(Summand<F>),
    Sum(Shape, Shape),
}

/// The covering codes over a field, each searched for once.
pub struct Catalogue<'a, F: Field> {
    pub(super) field: &'a F,
    effort: usize,
    search: &'a Search,
    known: FxHashMap<Shape, (f64, Recipe<F>)>,
}

impl<'a, F: Field> Catalogue<'a, F> {
    /// A catalogue whose local searches may each do this much work.
    pub fn new(field: &'a F, effort: usize, search: &'a Search) -> Self {
        Self { field, effort, search, known: FxHashMap::default() }
    }

    /// The diagonal blocks of the shortest code, each with its first row.
    pub(super) fn summands(&mut self, checks: usize, radius: usize) -> Vec<(usize, Summand<F>)> {
        let mut pending = vec![(checks, radius.min(checks))];
        self.length(pending[0]);
        let (mut summands, mut row) = (Vec::new(), 0);
        while let Some(shape) = pending.pop() {
            match &self.known[&shape].1 {
                Recipe::Sum(first, second) => pending.extend([*second, *first]),
                Recipe::Single(summand) => {
                    summands.push((row, summand.clone()));
                    row += shape.0;
                }
            }
        }
        summands
    }

    fn length(&mut self, shape: Shape) -> f64 {
        if let Some(known) = self.known.get(&shape) {
            return known.0;
        }
        let single = |summand: Summand<F>| (summand.length(self.field), Recipe::Single(summand));
        let best = if shape.1 == 1 {
            single(Summand::Hamming(shape.0))
        } else {
            let sum = self.best_sum(shape);
            let table = self.golay(shape).or_else(|| self.searched(shape, sum.0));
            table.map_or(sum, |table| single(Summand::Tabled(Arc::new(table))))
        };
        self.known.entry(shape).or_insert(best).0
    }

    fn best_sum(&mut self, (checks, radius): Shape) -> (f64, Recipe<F>) {
        let even = (checks * (radius / 2) / radius, radius / 2);
        let others = iproduct!(1..if checks <= MOST_SPLIT { checks } else { 0 }, 1..=radius / 2);
        std::iter::once(even)
            .chain(others)
            .map(|first| (first, (checks - first.0, radius - first.1)))
            .filter(|(first, second)| first.1 <= first.0 && second.1 <= second.0)
            .map(|(a, b)| (self.length(a) + self.length(b), Recipe::Sum(a, b)))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("the even split leaves no more radius than check symbols on either side")
    }

    fn golay(&self, (checks, radius): Shape) -> Option<Table<F>> {
        let order = self.field.order()?;
        let &(_, _, length, generator) = GOLAY
            .iter()
            .find(|code| (code.0, code.1, code.3.len() - 1) == (order, radius, checks))?;
        let space = Space::new(self.field, checks, usize::MAX)?;
        Some(space.cyclic_code(generator, length))
    }

    /// A code shorter than `length`, by shortening for as long as the search succeeds.
    fn searched(&self, (checks, radius): Shape, length: f64) -> Option<Table<F>> {
        if self.effort == 0 || radius == checks {
            return None;
        }
        let space = Space::new(self.field, checks, MOST_SYNDROMES)?;
        let lengths = (checks + 1..length as usize).rev();
        let columns =
            lengths.map_while(|length| space.cover(length, radius, self.effort, self.search));
        let shortest = columns.last()?;
        Some(Table::new(space, shortest))
    }
}
