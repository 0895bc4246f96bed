use ldic_core::Search;
use ldic_field::{Field, SparseVector, normalised};
use ldic_graph::Digraph;

use crate::colouring::saturation_colouring;
use crate::rings::{Ring, pack_rings};

/// A partition of the receivers into cliques and rings: a scalar code over every field.
pub(crate) struct Cover {
    cliques: Vec<Vec<usize>>,
    rings: Vec<Ring>,
}

impl Cover {
    pub(crate) fn greedy(digraph: &Digraph, search: &Search) -> Self {
        Self::from_cliques(digraph, saturation_colouring(&digraph.interference(), search), search)
    }

    pub(crate) fn from_cliques(
        digraph: &Digraph,
        cliques: Vec<Vec<usize>>,
        search: &Search,
    ) -> Self {
        let mut cliques: Vec<_> = cliques.into_iter().map(|clique| (clique, 1)).collect();
        let rings =
            pack_rings(digraph, &mut cliques, search).into_iter().map(|packed| packed.0).collect();
        Self {
            cliques: cliques.into_iter().filter(|left| left.1 > 0).map(|left| left.0).collect(),
            rings,
        }
    }

    pub(crate) fn length(&self) -> usize {
        self.cliques.len() + self.rings.iter().map(|ring| ring.cliques().len() - 1).sum::<usize>()
    }

    /// The columns of a fitting matrix whose rank is at most the length.
    pub(crate) fn columns<F: Field>(&self, field: &F, order: usize) -> Vec<SparseVector<F>> {
        let mut columns = vec![Vec::new(); order];
        for clique in &self.cliques {
            let sum =
                normalised(field, clique.iter().map(|&member| (member, field.one())).collect());
            clique.iter().for_each(|&member| columns[member].clone_from(&sum));
        }
        for ring in &self.rings {
            let (slots, forms) = (ring.slots().collect::<Vec<_>>(), ring.forms(field));
            for &(member, clique) in &slots {
                columns[member] = normalised(
                    field,
                    forms[clique].iter().map(|&(slot, value)| (slots[slot].0, value)).collect(),
                );
            }
        }
        columns
    }
}
