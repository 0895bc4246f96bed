//! Codes for rings, from trees on their cliques.
//!
//! The forms of a ring's cliques add up to zero. Join the cliques in a tree, and for each edge
//! send the sum of the forms below it. A clique then gets its own form from the symbols on its
//! edges, so its locality is its degree. This is the construction behind Theorem 7.

use ldic_bounds::rings::Ring;
use ldic_code::Subcode;
use ldic_field::{Field, add_scaled};

/// The code of a tree, given as `(clique, parent)` for each symbol, with children before parents.
pub(super) fn tree_code<F: Field>(field: &F, ring: &Ring, edges: &[(usize, usize)]) -> Subcode<F> {
    let mut sums = ring.forms(field);
    let mut reads = vec![Vec::new(); sums.len()];
    let mut symbols = Vec::new();
    for (symbol, &(clique, parent)) in edges.iter().enumerate() {
        sums[parent] = add_scaled(field, &sums[parent], field.one(), &sums[clique]);
        symbols.push(std::mem::take(&mut sums[clique]));
        reads[clique].push(symbol);
        reads[parent].push(symbol);
    }
    let (slots, reads) =
        ring.slots().map(|(member, clique)| (member, reads[clique].clone())).unzip();
    Subcode::new(slots, symbols, reads).expect("every index is in range")
}

/// The clique `first` and the one before it read one symbol, and the others two.
pub(super) fn path_code<F: Field>(field: &F, ring: &Ring, first: usize) -> Subcode<F> {
    let count = ring.cliques().len();
    let edges: Vec<_> =
        (first..first + count - 1).map(|clique| (clique % count, (clique + 1) % count)).collect();
    tree_code(field, ring, &edges)
}

/// The clique `hub` reads every symbol, and the others one each.
pub(super) fn star_code<F: Field>(field: &F, ring: &Ring, hub: usize) -> Subcode<F> {
    let edges: Vec<_> = (0..ring.cliques().len())
        .filter(|&clique| clique != hub)
        .map(|clique| (clique, hub))
        .collect();
    tree_code(field, ring, &edges)
}
