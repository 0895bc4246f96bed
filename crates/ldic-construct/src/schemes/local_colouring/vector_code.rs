//! A vector code whose symbols can still be traded for combinations of them that are cheaper to read.

use itertools::Itertools;
use ldic_code::{FittingMatrix, Subcode};
use ldic_core::Search;
use ldic_field::{Field, Span, SparseVector};
use ldic_graph::Digraph;

use crate::basis::{Basis, combination};

pub(super) struct VectorCode<F: Field> {
    /// The vertex of each slot, in increasing order.
    slots: Vec<usize>,
    symbols: Vec<SparseVector<F>>,
    /// For each slot, the combination of the symbols that its receiver forms.
    decoding: FittingMatrix<F>,
}

impl<F: Field> VectorCode<F> {
    /// The code of these symbols, if every slot can be decoded from them.
    pub(super) fn new(
        digraph: &Digraph,
        field: &F,
        slots: Vec<usize>,
        symbols: Vec<SparseVector<F>>,
    ) -> Option<Self> {
        let mut columns = Vec::new();
        for (parts, &receiver) in slots.iter().dedup_with_count() {
            let mut span = Span::new(field.clone());
            for symbol in &symbols {
                let lacked = symbol.iter().filter(|term| !digraph.has_arc(receiver, slots[term.0]));
                span.insert(lacked.copied().collect());
            }
            for _ in 0..parts {
                columns.push(span.express(vec![(columns.len(), field.one())])?);
            }
        }
        Some(Self { slots, symbols, decoding: FittingMatrix { columns } })
    }

    /// The code in a basis in which reads cost little at these tolls.
    pub(super) fn subcode(&self, field: &F, toll: &[f64], search: &Search) -> Option<Subcode<F>> {
        let basis = Basis::cheap(field, &self.decoding, &self.slots, toll, search)?;
        let symbols =
            basis.symbols.iter().map(|weights| combination(field, &self.symbols, weights));
        Subcode::new(self.slots.clone(), symbols.collect(), basis.reads(self.slots.len())).ok()
    }

    /// Whether it would be profitable if reads were free.
    pub(super) fn could_pay(&self, worth: &[f64]) -> bool {
        self.slots.iter().map(|&vertex| worth[vertex]).sum::<f64>() > self.symbols.len() as f64
    }
}
