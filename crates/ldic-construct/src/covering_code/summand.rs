//! The codes of which a covering code is a direct sum.

use std::sync::Arc;

use itertools::Itertools;
use ldic_field::{Field, SparseVector, normalised};

use super::syndromes::Table;

/// The most columns that are written out.
pub(super) const LONGEST_LISTED: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(super) enum Summand<F: Field> {
    /// With this many check symbols. Its columns are the vectors whose first non-zero entry is 1,
    /// and are never stored.
    Hamming(usize),
    Tabled(Arc<Table<F>>),
}

impl<F: Field> Summand<F> {
    pub(super) fn checks(&self) -> usize {
        match self {
            Self::Hamming(checks) => *checks,
            Self::Tabled(table) => table.checks(),
        }
    }

    /// Infinite where it is too large to count.
    pub(super) fn length(&self, field: &F) -> f64 {
        let order = field.order().map_or(f64::INFINITY, f64::from);
        match self {
            Self::Hamming(checks) => (1..*checks).fold(1.0, |length, _| length * order + 1.0),
            Self::Tabled(table) => table.length() as f64,
        }
    }

    pub(super) fn columns(&self, field: &F) -> Vec<SparseVector<F>> {
        match self {
            Self::Hamming(checks) => {
                let elements = field.elements(if *checks > 1 { LONGEST_LISTED } else { 0 });
                let led_by = |lead: usize| {
                    let entries = |row| elements.iter().map(move |&value| (row, value));
                    let tails = (lead + 1..*checks).map(entries).multi_cartesian_product();
                    tails.map(move |tail| {
                        normalised(field, [vec![(lead, field.one())], tail].concat())
                    })
                };
                (0..*checks).flat_map(led_by).collect()
            }
            Self::Tabled(table) => table.columns(),
        }
    }

    pub(super) fn express(
        &self,
        field: &F,
        syndrome: SparseVector<F>,
    ) -> Vec<(SparseVector<F>, F::Element)> {
        match self {
            Self::Hamming(_) => {
                let lead = syndrome[0].1;
                let scaled = |&(row, value): &(usize, _)| Some((row, field.div(value, lead)?));
                vec![(syndrome.iter().filter_map(scaled).collect(), lead)]
            }
            Self::Tabled(table) => table.express(&syndrome),
        }
    }
}
