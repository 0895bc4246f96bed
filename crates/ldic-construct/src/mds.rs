//! MDS codes, and partition multicast on them: a group of `n` receivers who each know `k` of the
//! group's messages is served by the `n − k` parity checks of an `[n, k]` MDS code.

use itertools::Itertools;
use ldic_code::Subcode;
use ldic_field::{Field, SparseVector};
use ldic_graph::Digraph;

/// The MDS codes over one field, up to some length.
pub struct Mds<'a, F: Field> {
    field: &'a F,
    elements: Vec<F::Element>,
}

impl<'a, F: Field> Mds<'a, F> {
    /// The codes of up to about this length.
    pub fn new(field: &'a F, longest: usize) -> Self {
        Self { field, elements: field.elements(longest.max(2)) }
    }

    /// Every dimension has a code up to this length, `q + 1`.
    pub fn longest(&self) -> usize {
        self.elements.len() + 1
    }

    /// The greatest dimension up to `known` that a code of this length can have. Beyond `q + 1`
    /// there are the trivial dimensions, and 3 and `q − 1` at length `q + 2` when `q` is even.
    pub fn dimension(&self, length: usize, known: usize) -> usize {
        if length <= self.longest() || known + 1 == length {
            return known;
        }
        let is_oval = length == self.longest() + 1 && self.field.has_characteristic_two();
        let ovals = [3, length - 3].into_iter().filter(|&dimension| is_oval && dimension <= known);
        ovals.max().unwrap_or(known.min(1))
    }

    /// An entry of the matrix `P` in the parity-check matrix `[I P]`. Every square submatrix of it
    /// is invertible: it is all ones, a Cauchy matrix with a column of ones, or a hyperoval.
    fn parity(&self, (rows, columns): (usize, usize), row: usize, column: usize) -> F::Element {
        let (field, points) = (self.field, &self.elements);
        let power = |point: usize, exponent| {
            (0..exponent).fold(field.one(), |product, _| field.mul(product, points[point + 1]))
        };
        match (rows, columns) {
            (1, _) | (_, 1) => field.one(),
            (3, _) if rows + columns > self.longest() => power(column, row),
            (_, 3) if rows + columns > self.longest() => power(row, column),
            _ => (points.get(rows + column))
                .and_then(|&point| field.inverse(field.sub(points[row], point)))
                .unwrap_or(field.one()),
        }
    }

    /// A matrix, by rows, in which every square submatrix is invertible, if the field has one.
    pub fn superregular(&self, rows: usize, columns: usize) -> Option<Vec<SparseVector<F>>> {
        let entry = |row, column| (column, self.parity((rows, columns), row, column));
        let row = |row| (0..columns).map(|column| entry(row, column)).collect();
        (rows + columns <= self.longest()).then(|| (0..rows).map(row).collect())
    }

    /// The code for a group, unless it saves nothing.
    ///
    /// A receiver reads one check for each column of `P` whose message it lacks, and its own check
    /// if it has one. So the best-known messages go to `P`.
    pub fn multicast(&self, digraph: &Digraph, group: &[usize]) -> Option<Subcode<F>> {
        let count = |holds: &dyn Fn(usize) -> bool| group.iter().filter(|&&v| holds(v)).count();
        let known =
            group.iter().map(|&member| count(&|other| digraph.has_arc(member, other))).min()?;
        let dimension = Some(self.dimension(group.len(), known)).filter(|&saved| saved > 0)?;
        let mut slots = group.to_vec();
        slots.sort_by_cached_key(|&member| count(&|other| digraph.has_arc(other, member)));
        let checks = slots.len() - dimension;
        let symbol = |row: usize| {
            let entry = |column| (checks + column, self.parity((checks, dimension), row, column));
            [(row, self.field.one())].into_iter().chain((0..dimension).map(entry)).collect()
        };
        let reads = |(slot, &member): (usize, &usize)| {
            let lacking = slots[checks..].iter().filter(|&&other| !digraph.has_arc(member, other));
            let clean = (0..checks).filter(|&row| digraph.has_arc(member, slots[row]));
            clean.take(lacking.count()).chain((slot < checks).then_some(slot)).collect()
        };
        let reads = slots.iter().enumerate().map(reads).collect_vec();
        Subcode::new(slots, (0..checks).map(symbol).collect(), reads).ok()
    }
}
