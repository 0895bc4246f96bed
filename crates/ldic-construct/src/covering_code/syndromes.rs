//! Covering codes small enough for a table of all their syndromes, and the search for them.

use fastrand::Rng;
use itertools::Itertools;
use ldic_core::Search;
use ldic_field::{Field, SparseVector};

/// One step of the search in this many is random, which gets it out of a local optimum.
const WANDERING: u8 = 24;

/// The vectors of one length, each as the number whose digits are the places of its entries among
/// the field's elements.
#[derive(Clone, Debug)]
pub(super) struct Space<F: Field> {
    field: F,
    elements: Vec<F::Element>,
    checks: usize,
    size: usize,
    /// The sum of every two vectors, unless adding them is an exclusive or.
    sums: Vec<u16>,
    /// For each vector, its multiple by each non-zero element in turn.
    multiples: Vec<Vec<usize>>,
}

impl<F: Field> Space<F> {
    /// `None` if there are more than `most` vectors.
    pub(super) fn new(field: &F, checks: usize, most: usize) -> Option<Self> {
        let order = field.order()? as usize;
        let size = order.checked_pow(checks as u32).filter(|&size| size <= most)?;
        let (elements, sums, multiples) = (field.elements(order), Vec::new(), Vec::new());
        let mut space = Self { field: field.clone(), elements, checks, size, sums, multiples };
        let vectors = (0..size).map(|number| space.entries(number).collect_vec()).collect_vec();
        let scaled = |vector: &[F::Element], scale| {
            space.number(vector.iter().map(|&entry| field.mul(entry, scale)).enumerate())
        };
        let multiples = (vectors.iter())
            .map(|vector| space.elements[1..].iter().map(|&scale| scaled(vector, scale)).collect())
            .collect();
        if order > 2 {
            let sum = |(a, b): (&Vec<_>, &Vec<_>)| {
                space.number(a.iter().zip(b).map(|(&a, &b)| field.add(a, b)).enumerate()) as u16
            };
            space.sums = vectors.iter().cartesian_product(&vectors).map(sum).collect();
        }
        Some(Self { multiples, ..space })
    }

    fn unit(&self, row: usize) -> usize {
        self.elements.len().pow(row as u32)
    }

    fn entries(&self, number: usize) -> impl Iterator<Item = F::Element> {
        (0..self.checks)
            .map(move |row| self.elements[number / self.unit(row) % self.elements.len()])
    }

    fn number(&self, entries: impl Iterator<Item = (usize, F::Element)>) -> usize {
        let digit = |value| self.elements.iter().position(|&other| other == value).unwrap_or(0);
        entries.map(|(row, value)| digit(value) * self.unit(row)).sum()
    }

    fn sparse(&self, number: usize) -> SparseVector<F> {
        self.entries(number).enumerate().filter(|entry| !self.field.is_zero(entry.1)).collect()
    }

    fn add(&self, a: usize, b: usize) -> usize {
        if self.sums.is_empty() { a ^ b } else { self.sums[a * self.size + b].into() }
    }

    /// The cyclic code whose columns are the powers of `x` modulo this monic polynomial.
    pub(super) fn cyclic_code(self, generator: &[usize], length: usize) -> Table<F> {
        let negated = generator.iter().map(|&digit| self.field.neg(self.elements[digit]));
        let carry = self.number(negated.enumerate().take(self.checks));
        let times_x = |&power: &usize| {
            let shifted = power * self.elements.len();
            let top = (shifted / self.size).checked_sub(1);
            Some(self.add(shifted % self.size, top.map_or(0, |top| self.multiples[carry][top])))
        };
        let columns = std::iter::successors(Some(1), times_x).take(length).collect();
        Table::new(self, columns)
    }

    /// Lowers the number of columns that each vector needs, now that there is one more.
    fn admit(&self, needed: &mut [u8], column: usize) {
        for &step in &self.multiples[column] {
            for vector in 0..self.size {
                needed[vector] = needed[vector].min(needed[self.add(step, vector)] + 1);
            }
        }
    }

    /// This many columns with this covering radius. The unit vectors stay, and each step exchanges
    /// one other column for the one that covers the most, other than itself.
    pub(super) fn cover(
        &self,
        length: usize,
        radius: usize,
        effort: usize,
        search: &Search,
    ) -> Option<Vec<usize>> {
        let mut rng = Rng::with_seed(search.seed());
        let weights = (0..self.size).map(|vector| self.sparse(vector).len() as u8).collect_vec();
        let mut free = (self.checks..length).map(|_| rng.usize(1..self.size)).collect_vec();
        let mut work = 0;
        while work < effort && !search.is_over() {
            let dropped = free.swap_remove(rng.usize(..free.len()));
            let mut needed = weights.clone();
            free.iter().for_each(|&column| self.admit(&mut needed, column));
            let missed =
                needed.iter().positions(|&count| usize::from(count) > radius).collect_vec();
            let gain = |column: usize| {
                let reached = |&&vector: &&usize| {
                    let mut steps = self.multiples[column].iter();
                    steps.any(|&step| usize::from(needed[self.add(step, vector)]) < radius)
                };
                missed.iter().filter(reached).count()
            };
            let (gained, _, column) = (1..self.size)
                .filter(|&column| self.multiples[column].iter().all(|&other| other >= column))
                .map(|column| (gain(column), column))
                .filter(|&(gained, column)| column != dropped || gained == missed.len())
                .map(|(gained, column)| (gained, rng.u32(..), column))
                .max()?;
            let wanders = gained < missed.len() && rng.u8(..WANDERING) == 0;
            free.push(if wanders { rng.usize(1..self.size) } else { column });
            if gained == missed.len() {
                return Some((0..self.checks).map(|row| self.unit(row)).chain(free).collect());
            }
            work += self.size * (free.len() * (self.elements.len() - 1) + missed.len());
        }
        None
    }
}

/// A code with a shortest way to write each syndrome.
#[derive(Debug)]
pub(super) struct Table<F: Field> {
    space: Space<F>,
    columns: Vec<usize>,
    /// For each syndrome but zero: a column, its weight, and the syndrome that is left.
    steps: Vec<Option<(usize, F::Element, usize)>>,
}

impl<F: Field> Table<F> {
    pub(super) fn new(space: Space<F>, columns: Vec<usize>) -> Self {
        let mut steps = vec![None; space.size];
        let mut queue = std::collections::VecDeque::from([0]);
        while let Some(rest) = queue.pop_front() {
            for &column in &columns {
                for (&step, &weight) in space.multiples[column].iter().zip(&space.elements[1..]) {
                    let sum = space.add(rest, step);
                    if sum != 0 && steps[sum].is_none() {
                        steps[sum] = Some((column, weight, rest));
                        queue.push_back(sum);
                    }
                }
            }
        }
        Self { space, columns, steps }
    }

    pub(super) fn checks(&self) -> usize {
        self.space.checks
    }

    pub(super) fn length(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn columns(&self) -> Vec<SparseVector<F>> {
        self.columns.iter().map(|&column| self.space.sparse(column)).collect()
    }

    pub(super) fn express(&self, syndrome: &SparseVector<F>) -> Vec<(SparseVector<F>, F::Element)> {
        let first = self.steps[self.space.number(syndrome.iter().copied())];
        std::iter::successors(first, |step| self.steps[step.2])
            .map(|(column, weight, _)| (self.space.sparse(column), weight))
            .collect()
    }
}
