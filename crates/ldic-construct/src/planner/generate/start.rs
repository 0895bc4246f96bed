//! Whole codes as starts: a user's, or those that a prover comes across.

use std::collections::BTreeMap;

use itertools::Itertools;
use ldic_code::{Code, LinearCode, Subcode, Symbol};
use ldic_field::Field;
use petgraph::unionfind::UnionFind;

use crate::planner::piece::Piece;
use crate::planner::plan::Plan;

/// Keeps a valid code as a plan. In the paper's case its independent blocks become columns too, so
/// that any of them can be traded for a better one.
pub(in crate::planner) fn add<F: Field>(
    piece: &mut Piece<F>,
    code: LinearCode<F>,
    source: &'static str,
) {
    piece.keep_given(Plan::of_start(piece.starts.len(), &code));
    if piece.task.is_unicast() && code.is_uniform() {
        blocks(&code).for_each(|block| _ = piece.pool.add(block, source));
    }
    piece.starts.push((code, source));
}

/// The smallest sets of symbols that share no part of a message with any other.
pub(in crate::planner) fn blocks<F: Field>(
    code: &LinearCode<F>,
) -> impl Iterator<Item = Subcode<F>> {
    let parts = code.subpackets();
    let mut joined = UnionFind::new(parts * code.problem().message_count());
    for (a, b) in code.symbols().iter().flat_map(|terms| terms.iter().tuple_windows()) {
        joined.union(a.row(parts), b.row(parts));
    }
    let mut blocks = BTreeMap::<usize, Vec<Symbol>>::new();
    for (symbol, terms) in code.symbols().iter().enumerate().filter(|entry| !entry.1.is_empty()) {
        blocks.entry(joined.find_mut(terms[0].row(parts))).or_default().push(Symbol::new(symbol));
    }
    blocks.into_values().filter_map(move |symbols| {
        let mut columns = symbols.iter().map(|&symbol| code.column(symbol)).collect_vec();
        let rows = columns.iter().flatten().map(|entry| entry.0).sorted().dedup().collect_vec();
        for (row, _) in columns.iter_mut().flatten() {
            *row = rows.partition_point(|other| other < row);
        }
        let slots = rows.iter().map(|row| row / parts).collect_vec();
        // A receiver's first slot stands for all that it reads.
        let reads = |(slot, &receiver): (usize, &usize)| {
            let is_read = |symbol| code.queries()[receiver].binary_search(symbol).is_ok();
            let is_first = slots[..slot].last() != Some(&receiver);
            if is_first { symbols.iter().positions(is_read).collect() } else { Vec::new() }
        };
        let reads = slots.iter().enumerate().map(reads).collect();
        Subcode::new(slots, columns, reads).ok()
    })
}
