//! Bit-packed elimination over GF(2).

use fixedbitset::FixedBitSet;

/// Brings the rows to reduced echelon form and returns the pivot column of each non-zero row.
pub(crate) fn reduce(rows: &mut [FixedBitSet], columns: usize) -> Vec<usize> {
    let mut pivots = Vec::new();
    for column in 0..columns {
        let rank = pivots.len();
        let Some(found) = (rank..rows.len()).find(|&row| rows[row][column]) else { continue };
        rows.swap(rank, found);
        let pivot = std::mem::take(&mut rows[rank]);
        for row in rows.iter_mut().filter(|row| row.contains(column)) {
            row.symmetric_difference_with(&pivot);
        }
        rows[rank] = pivot;
        pivots.push(column);
    }
    pivots
}
