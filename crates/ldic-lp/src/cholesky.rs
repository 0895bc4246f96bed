//! The Cholesky factor of a dense matrix, with most of the work in matrix products.

use std::ops::Range;

use ldic_graph::{Interrupted, Search};
use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, s};

use crate::inverse::{add_scaled, dot};

const STRIP: usize = 96;
const LEAF: usize = 6;

/// The upper triangle of a symmetric matrix, which [`factor`](Self::factor) turns into `U` with
/// `UᵀU` equal to the matrix.
pub(crate) struct Cholesky {
    size: usize,
    by_row: Vec<f64>,
}

impl Cholesky {
    pub(crate) fn new(size: usize) -> Self {
        Self { size, by_row: vec![0.0; size * size] }
    }

    pub(crate) fn clear(&mut self) {
        self.by_row.fill(0.0);
    }

    /// Adds `scale · v·vᵀ` for a sparse vector in increasing order of index.
    pub(crate) fn add_square(&mut self, scale: f64, vector: &[(usize, f64)]) {
        for (at, &(row, a)) in vector.iter().enumerate() {
            vector[at..]
                .iter()
                .for_each(|&(column, b)| self.by_row[row * self.size + column] += scale * a * b);
        }
    }

    pub(crate) fn factor(&mut self, search: &Search) -> Result<(), Interrupted> {
        let diagonal: Vec<_> = self.by_row.iter().step_by(self.size + 1).copied().collect();
        for start in (0..self.size).step_by(STRIP) {
            search.check()?;
            let strip = start..self.size.min(start + STRIP);
            // Rows that are zero above the strip leave it as it is, and most are in a block matrix.
            let reaches = |&row: &usize| {
                self.by_row[row * self.size..][strip.clone()].iter().any(|&entry| entry != 0.0)
            };
            self.subtract((0..start).find(reaches).unwrap_or(start)..start, strip.clone());
            self.finish(strip, &diagonal);
        }
        Ok(())
    }

    /// Takes the part that finished rows account for out of later rows.
    fn subtract(&mut self, finished: Range<usize>, rows: Range<usize>) {
        let (above, below) = self.by_row.split_at_mut(rows.start * self.size);
        let above =
            ArrayView2::from_shape((rows.start, self.size), above).expect("the rows are whole");
        let mut below = ArrayViewMut2::from_shape((self.size - rows.start, self.size), below)
            .expect("the rows are whole");
        let (left, right) = (
            above.slice(s![finished.clone(), rows.clone()]),
            above.slice(s![finished, rows.start..]),
        );
        general_mat_mul(
            -1.0,
            &left.t(),
            &right,
            1.0,
            &mut below.slice_mut(s![..rows.len(), rows.start..]),
        );
    }

    fn finish(&mut self, rows: Range<usize>, diagonal: &[f64]) {
        if rows.len() > LEAF {
            let middle = rows.start + rows.len() / 2;
            self.finish(rows.start..middle, diagonal);
            self.subtract(rows.start..middle, middle..rows.end);
            return self.finish(middle..rows.end, diagonal);
        }
        for row in rows.clone() {
            let (above, below) = self.by_row.split_at_mut(row * self.size);
            let own = &mut below[row..self.size];
            for earlier in rows.start..row {
                let earlier = &above[earlier * self.size..][row..self.size];
                add_scaled(own, -earlier[0], earlier);
            }
            // A pivot that rounding has wiped out is made huge, which drops its unknown.
            let root = if own[0] > 1e-15 * diagonal[row] { own[0].sqrt() } else { 1e64 };
            own.iter_mut().for_each(|entry| *entry *= root.recip());
            own[0] = root;
        }
    }

    /// Solves `UᵀU·x = b` in place.
    pub(crate) fn solve(&self, vector: &mut [f64]) {
        let row = |index: usize| &self.by_row[index * self.size..][index..self.size];
        for index in 0..self.size {
            let value = vector[index] / row(index)[0];
            add_scaled(&mut vector[index + 1..], -value, &row(index)[1..]);
            vector[index] = value;
        }
        for index in (0..self.size).rev() {
            vector[index] =
                (vector[index] - dot(&row(index)[1..], &vector[index + 1..])) / row(index)[0];
        }
    }
}
