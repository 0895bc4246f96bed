//! The Cholesky factor of a matrix that is dense within its envelope, with most of the work in
//! matrix products.

use std::ops::Range;

use itertools::Itertools;
use ldic_core::{Interrupted, Search};
use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, s};

use crate::inverse::{add_scaled, dot};

const STRIP: usize = 96;
const LEAF: usize = 6;

/// Columns are left out of a strip in groups of this many, which divides [`STRIP`].
const GROUP: usize = 16;

/// The upper triangle of a symmetric matrix, which [`factor`](Self::factor) turns into `U` with
/// `UᵀU` equal to the matrix.
///
/// What lies above the first entry of a column stays zero, and is never touched. That is most of a
/// matrix of blocks that meet only in its last columns.
pub(crate) struct Cholesky {
    size: usize,
    by_row: Vec<f64>,
    /// The row of the first entry of each column.
    tops: Vec<usize>,
    /// For each strip of rows, the runs of columns that reach it.
    runs: Vec<Vec<Range<usize>>>,
}

impl Cholesky {
    /// Room for sums of the squares of these sparse vectors, each in increasing order of index.
    pub(crate) fn new(size: usize, vectors: &[Vec<(usize, f64)>]) -> Self {
        let mut tops = (0..size).collect_vec();
        for vector in vectors {
            vector.iter().for_each(|&(column, _)| tops[column] = tops[column].min(vector[0].0));
        }
        let runs = |start: usize| {
            let groups = (start..size).step_by(GROUP).map(|first| first..size.min(first + GROUP));
            groups
                .filter(|group| tops[group.clone()].iter().any(|&top| top < start + STRIP))
                .coalesce(|a, b| if a.end == b.start { Ok(a.start..b.end) } else { Err((a, b)) })
                .collect()
        };
        let runs = (0..size).step_by(STRIP).map(runs).collect();
        Self { size, by_row: vec![0.0; size * size], tops, runs }
    }

    pub(crate) fn clear(&mut self) {
        for (row, entries) in self.by_row.chunks_mut(self.size).enumerate() {
            self.runs[row / STRIP].iter().for_each(|run| entries[run.clone()].fill(0.0));
        }
    }

    /// Adds `scale · v·vᵀ` for one of its vectors.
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
            let top = self.tops[strip.clone()].iter().fold(start, |top, &next| top.min(next));
            self.subtract(top..start, strip.clone());
            self.finish(strip, &diagonal);
        }
        Ok(())
    }

    /// Takes the part that finished rows account for out of later rows of one strip.
    fn subtract(&mut self, finished: Range<usize>, rows: Range<usize>) {
        let (above, below) = self.by_row.split_at_mut(rows.start * self.size);
        let above =
            ArrayView2::from_shape((rows.start, self.size), above).expect("the rows are whole");
        let mut below = ArrayViewMut2::from_shape((self.size - rows.start, self.size), below)
            .expect("the rows are whole");
        let left = above.slice(s![finished.clone(), rows.clone()]);
        for run in within(&self.runs, rows.start, rows.start) {
            let right = above.slice(s![finished.clone(), run.clone()]);
            let mut target = below.slice_mut(s![..rows.len(), run]);
            general_mat_mul(-1.0, &left.t(), &right, 1.0, &mut target);
        }
    }

    fn finish(&mut self, rows: Range<usize>, diagonal: &[f64]) {
        if rows.len() > LEAF {
            let middle = rows.start + rows.len() / 2;
            self.finish(rows.start..middle, diagonal);
            self.subtract(rows.start..middle, middle..rows.end);
            return self.finish(middle..rows.end, diagonal);
        }
        for row in rows.clone() {
            let (above, current) = self.by_row.split_at_mut(row * self.size);
            for earlier in above.chunks(self.size).skip(rows.start) {
                for run in within(&self.runs, row, row) {
                    add_scaled(&mut current[run.clone()], -earlier[row], &earlier[run]);
                }
            }
            // A pivot that rounding has wiped out is made huge, which drops its unknown.
            let root =
                if current[row] > 1e-15 * diagonal[row] { current[row].sqrt() } else { 1e64 };
            for run in within(&self.runs, row, row) {
                current[run].iter_mut().for_each(|entry| *entry *= root.recip());
            }
            current[row] = root;
        }
    }

    /// Solves `UᵀU·x = b` in place.
    pub(crate) fn solve(&self, vector: &mut [f64]) {
        let rows = || self.by_row.chunks(self.size).enumerate();
        for (row, entries) in rows() {
            let value = vector[row] / entries[row];
            for run in within(&self.runs, row, row + 1) {
                add_scaled(&mut vector[run.clone()], -value, &entries[run]);
            }
            vector[row] = value;
        }
        for (row, entries) in rows().rev() {
            let later = |run: Range<usize>| dot(&entries[run.clone()], &vector[run]);
            let later: f64 = within(&self.runs, row, row + 1).map(later).sum();
            vector[row] = (vector[row] - later) / entries[row];
        }
    }
}

/// The runs of a row, from a column of its strip on.
fn within(
    runs: &[Vec<Range<usize>>],
    row: usize,
    first: usize,
) -> impl Iterator<Item = Range<usize>> {
    runs[row / STRIP].iter().map(move |run| run.start.max(first)..run.end)
}
