//! Scalar codes for messages of unequal sizes, in which a symbol is as long as its longest term.

use std::collections::BTreeMap;

use itertools::Itertools;
use ldic_code::{Code, CodeError, LinearCode, Symbol, Term};
use ldic_field::{Field, Gf, SparseVector, add_scaled};
use ldic_graph::{Message, Problem};

/// A longer code keeps its symbols, since elimination would make them dense.
const LONGEST_ELIMINATED: usize = 200;

/// A scalar code for messages of one size, as a code for the sized problem. Once no two symbols
/// have the same longest term, no other basis of them is shorter.
pub(super) fn padded(code: &LinearCode, problem: &Problem) -> Result<LinearCode, CodeError> {
    let (field, length) = (code.field(), code.length());
    let sized =
        |symbols, queries| LinearCode::new(problem.clone(), field.clone(), 1, symbols, queries);
    if length > LONGEST_ELIMINATED {
        return sized(code.symbols().to_vec(), code.queries().to_vec());
    }
    let mut by_longest = BTreeMap::<usize, (u16, SparseVector<Gf>)>::new();
    for mut symbol in (0..length).map(|number| code.column(Symbol::new(number))) {
        while let Some(&(longest, ours)) =
            symbol.iter().max_by_key(|entry| problem.size(Message::new(entry.0)))
        {
            let Some((theirs, other)) = by_longest.get(&longest) else {
                by_longest.insert(longest, (ours, symbol));
                break;
            };
            symbol =
                add_scaled(field, &symbol, field.neg(field.div(ours, *theirs).unwrap_or(0)), other);
        }
    }
    let terms = |(_, symbol): (u16, SparseVector<Gf>)| {
        symbol.into_iter().map(|entry| Term::from_entry(entry, 1)).collect()
    };
    let symbols = by_longest.into_values().map(terms).collect_vec();
    let everything = (0..symbols.len()).map(Symbol::new).collect();
    Ok(sized(symbols, vec![everything; problem.receiver_count()])?.pruned())
}
