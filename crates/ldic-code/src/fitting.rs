use ldic_field::{Field, Gf, Span, SparseVector};
use ldic_graph::Digraph;

/// A square matrix meant to fit a digraph: column `i` has 1 in row `i`, and its other entries
/// only in the rows of messages that receiver `i` knows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FittingMatrix<F: Field = Gf> {
    /// The column of each receiver.
    pub columns: Vec<SparseVector<F>>,
}

impl<F: Field> FittingMatrix<F> {
    /// Whether it fits the digraph and has its entries in the field, in increasing order of row.
    pub fn fits(&self, digraph: &Digraph, field: &F) -> bool {
        let fits = |(i, column): (usize, &SparseVector<F>)| {
            column.is_sorted_by(|a, b| a.0 < b.0)
                && column.contains(&(i, field.one()))
                && column
                    .iter()
                    .all(|&(j, value)| field.contains(value) && (j == i || digraph.has_arc(i, j)))
        };
        self.columns.len() == digraph.order() && self.columns.iter().enumerate().all(fits)
    }

    /// The rank.
    pub fn rank(&self, field: &F) -> usize {
        let mut span = Span::new(field.clone());
        self.columns.iter().filter(|&column| span.insert(column.clone())).count()
    }
}
