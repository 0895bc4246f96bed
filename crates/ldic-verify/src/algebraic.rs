//! Theorem 2's criterion. Elimination proposes each decoder, and multiplying it out confirms it.

use ldic_code::{Code, Confusion, LinearCode, Recipe, Symbol};
use ldic_field::{Field, SparseVector};
use ldic_graph::{Receiver, Search, vertex_set};
use rustc_hash::FxHashMap;

use crate::failure::require;
use crate::{Ambiguity, Failure};

/// Checks that every receiver can decode from its queries and its side information.
///
/// The cost follows what each receiver reads, so sparse codes are quick at any size.
pub fn code<F: Field>(code: &LinearCode<F>, search: &Search) -> Result<(), Failure> {
    for ((receiver, demand), query) in code.problem().receivers().zip(code.queries()) {
        search.check()?;
        let decoder = code
            .decoder_outline(receiver)
            .map_err(|confusion| undecodable(code, receiver, confusion))?;
        let known = demand.knows().iter().map(|message| message.index());
        let known = vertex_set(code.problem().message_count(), known);
        let unknown = |symbol: &Symbol| {
            let terms = code.symbols()[symbol.index()].iter();
            let terms = terms.filter(|term| !known[term.message.index()]);
            (*symbol, terms.map(|term| (term.row(code.subpackets()), term.coefficient)).collect())
        };
        let read = query.iter().map(unknown).collect();
        require!(
            code.wanted_parts(receiver)
                .eq(decoder.iter().map(|recipe| (recipe.message, recipe.part)))
                && decoder.iter().all(|recipe| yields_its_part(code, &read, recipe)),
            "the decoder derived for receiver {receiver} does not give its message"
        );
    }
    Ok(())
}

/// `read` has the symbols that the receiver reads, less the terms that it knows and can subtract.
fn yields_its_part<F: Field>(
    code: &LinearCode<F>,
    read: &FxHashMap<Symbol, SparseVector<F>>,
    recipe: &Recipe<F::Element>,
) -> bool {
    let (field, mut sum) = (code.field(), FxHashMap::default());
    for (symbol, weight) in &recipe.symbols {
        let Some(terms) = read.get(symbol) else { return false };
        for &(row, coefficient) in terms {
            let total = sum.entry(row).or_insert(field.zero());
            *total = field.add(*total, field.mul(*weight, coefficient));
        }
    }
    let own = (recipe.message.index() * code.subpackets() + recipe.part, field.one());
    sum.into_iter().filter(|entry| !field.is_zero(entry.1)).eq([own])
        || code.part_size(recipe.message, recipe.part).is_zero()
}

fn undecodable<F: Field>(
    code: &LinearCode<F>,
    receiver: Receiver,
    confusion: Confusion<F::Element>,
) -> Failure {
    let subpackets = code.subpackets();
    let difference = confusion
        .difference
        .iter()
        .map(|term| (term.row(subpackets), format!("{:?}", term.coefficient)));
    Failure::Undecodable(Box::new(Ambiguity {
        receiver,
        message: confusion.message,
        subpackets,
        messages: code.problem().message_count(),
        has_every_row: code.is_uniform(),
        tuples: [Vec::new(), difference.collect()],
    }))
}
