//! The min-rank: the least rank of a fitting matrix, and the length of the best scalar linear code.
//!
//! It adds over strong components. Within one, receivers and messages with a single arc are
//! folded away, MAIS bounds it from below and a cover by cliques and rings from above, and
//! searches close what gap is left.

mod folding;
mod interval;
mod narrowing;

use ldic_code::FittingMatrix;
use ldic_core::Search;
use ldic_field::{Field, SparseVector};
use ldic_graph::Digraph;

use self::folding::Folded;
pub use self::interval::Minrank;
use crate::components::timed_components;

/// Computes the min-rank over a field.
///
/// The ends meet unless the deadline strikes or the field is too large to search: outside GF(2),
/// showing that a rank `k` is out of reach takes `q^k ≤ 65536`.
pub fn minrank<F: Field>(digraph: &Digraph, field: &F, search: &Search) -> Minrank<F> {
    minrank_with_effort(digraph, field, usize::MAX, search)
}

/// [`minrank`], giving up on each component after searches of about `effort` steps each.
pub fn minrank_with_effort<F: Field>(
    digraph: &Digraph,
    field: &F,
    effort: usize,
    search: &Search,
) -> Minrank<F> {
    let folded = Folded::new(digraph, search);
    let mut columns: Vec<SparseVector<F>> = vec![Vec::new(); digraph.order()];
    let (mut lower, mut upper, mut acyclic) =
        (folded.rank(), folded.rank(), folded.acyclic().collect::<Vec<_>>());
    for (members, search) in timed_components(&folded.kernel, search) {
        let found = narrowing::narrow(&folded.kernel.induced(&members), field, effort, &search);
        let name = |vertex: usize| folded.names[members[vertex]];
        for (vertex, column) in found.matrix.columns.into_iter().enumerate() {
            columns[name(vertex)] =
                column.into_iter().map(|(row, value)| (name(row), value)).collect();
        }
        acyclic.extend(found.acyclic.into_iter().map(name));
        (lower, upper) = (lower + found.lower, upper + found.upper);
    }
    folded.unfold(field, &mut columns);
    acyclic.sort_unstable();
    Minrank { matrix: FittingMatrix { columns }, upper, lower, acyclic }
}
