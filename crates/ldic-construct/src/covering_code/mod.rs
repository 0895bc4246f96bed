//! Short linear covering codes, for the separation scheme of §VII-A.
//!
//! A code with `m` check symbols has covering radius at most `R` when every vector of length `m`
//! is a combination of at most `R` columns of its parity-check matrix. The codes here are direct
//! sums of Hamming codes, the two Golay codes, and codes found by local search where `q^m ≤ 1024`.
//!
//! ```
//! use ldic_construct::covering_code::CoveringCode;
//! use ldic_field::Gf;
//! use ldic_core::Search;
//!
//! let golay = CoveringCode::shortest(&Gf::new(3)?, 5, 2, &Search::new(0))?;
//! assert_eq!(golay.length(), Some(11));
//! assert!(golay.express(&vec![(0, 1), (1, 2), (2, 2), (4, 1)]).len() <= 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod catalogue;
mod summand;
mod syndromes;

use itertools::Itertools;
use ldic_core::Search;
use ldic_field::{Field, SparseVector, normalised};
use ldic_graph::MAX_RECEIVERS;

pub use self::catalogue::{Catalogue, FULL_EFFORT};
use self::summand::{LONGEST_LISTED, Summand};
use crate::operations::OperationError;

/// A linear code with a small covering radius, given by its parity-check matrix.
#[derive(Clone, Debug)]
pub struct CoveringCode<F: Field> {
    field: F,
    /// The diagonal blocks of the matrix, each with its first row.
    summands: Vec<(usize, Summand<F>)>,
}

impl<F: Field> Catalogue<'_, F> {
    /// The shortest code that the catalogue finds. Both numbers must be positive.
    pub fn code(&mut self, checks: usize, radius: usize) -> CoveringCode<F> {
        CoveringCode { field: self.field.clone(), summands: self.summands(checks, radius) }
    }
}

impl<F: Field> CoveringCode<F> {
    /// The shortest code found with this many check symbols and at most this covering radius.
    pub fn shortest(
        field: &F,
        checks: usize,
        radius: usize,
        search: &Search,
    ) -> Result<Self, OperationError> {
        if radius == 0 || !(1..=MAX_RECEIVERS).contains(&checks) {
            return Err(OperationError::new(format!(
                "a covering code needs a radius of at least 1 and from 1 to {MAX_RECEIVERS} check \
                 symbols, not radius {radius} and {checks} check symbols"
            )));
        }
        Ok(Catalogue::new(field, FULL_EFFORT, search).code(checks, radius))
    }

    /// The number of columns, unless it is above 2⁵³ or depends on a field's unknown order.
    pub fn length(&self) -> Option<usize> {
        let length: f64 = self.summands.iter().map(|entry| entry.1.length(&self.field)).sum();
        (length < 2f64.powi(53)).then_some(length as usize)
    }

    /// The columns of the parity-check matrix, if there are at most 2²⁰.
    pub fn columns(&self) -> Option<Vec<SparseVector<F>>> {
        self.length().filter(|&length| length <= LONGEST_LISTED)?;
        let placed = |(first, summand): &(usize, Summand<F>)| {
            let columns = summand.columns(&self.field).into_iter();
            columns.map(|column| lowered(column, *first)).collect_vec()
        };
        Some(self.summands.iter().flat_map(placed).collect())
    }

    /// No more columns than the radius, with weights that make their sum this vector. Entries
    /// beyond the last check symbol or outside the field are ignored.
    pub fn express(&self, syndrome: &SparseVector<F>) -> Vec<(SparseVector<F>, F::Element)> {
        let entries = syndrome.iter().copied().filter(|entry| self.field.contains(entry.1));
        let syndrome = normalised(&self.field, entries.collect());
        let summand_of = |row: usize| self.summands.partition_point(|entry| entry.0 <= row) - 1;
        let mut terms = Vec::new();
        for piece in syndrome.chunk_by(|a, b| summand_of(a.0) == summand_of(b.0)) {
            let (first, summand) = &self.summands[summand_of(piece[0].0)];
            let raised = piece.iter().map(|&(row, value)| (row - first, value));
            let piece = raised.filter(|entry| entry.0 < summand.checks()).collect_vec();
            if !piece.is_empty() {
                let found = summand.express(&self.field, piece).into_iter();
                terms.extend(found.map(|(column, weight)| (lowered(column, *first), weight)));
            }
        }
        terms
    }
}

fn lowered<E>(column: Vec<(usize, E)>, rows: usize) -> Vec<(usize, E)> {
    column.into_iter().map(|(row, value)| (row + rows, value)).collect()
}
