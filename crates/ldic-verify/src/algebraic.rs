//! Theorem 2's criterion. Elimination proposes each decoder, and multiplying it out confirms it.

use ldic_code::{Code, Confusion, LinearCode, Recipe};
use ldic_field::{Field, normalised};
use ldic_graph::{Receiver, Search, VertexSet, vertex_set};

use crate::failure::require;
use crate::{Ambiguity, Failure};

/// Checks that every receiver can decode from its queries and its side information.
///
/// The cost follows what each receiver reads, so sparse codes are quick at any size.
pub fn code<F: Field>(code: &LinearCode<F>, search: &Search) -> Result<(), Failure> {
    let mut read = VertexSet::with_capacity(code.length());
    for ((receiver, demand), query) in code.problem().receivers().zip(code.queries()) {
        search.check()?;
        let decoder = code
            .decoder_outline(receiver)
            .map_err(|confusion| undecodable(code, receiver, confusion))?;
        let known = demand.knows().iter().map(|message| message.index());
        let known = vertex_set(code.problem().message_count(), known);
        read.extend(query.iter().map(|symbol| symbol.index()));
        let is_right = |recipe: &Recipe<F::Element>| {
            recipe.symbols.iter().all(|(symbol, _)| read[symbol.index()])
                && yields_its_part(code, &known, recipe)
        };
        require!(
            code.wanted_parts(receiver)
                .eq(decoder.iter().map(|recipe| (recipe.message, recipe.part)))
                && decoder.iter().all(is_right),
            "the decoder derived for receiver {receiver} does not give its message"
        );
        query.iter().for_each(|symbol| read.remove(symbol.index()));
    }
    Ok(())
}

/// Whether the sum of the symbols is the part, but for known messages, which can be subtracted.
fn yields_its_part<F: Field>(
    code: &LinearCode<F>,
    known: &VertexSet,
    recipe: &Recipe<F::Element>,
) -> bool {
    let (field, subpackets) = (code.field(), code.subpackets());
    let read = recipe.symbols.iter().flat_map(|&(symbol, weight)| {
        code.symbols()[symbol.index()]
            .iter()
            .filter(|term| !known[term.message.index()])
            .map(move |term| (term.row(subpackets), field.mul(weight, term.coefficient)))
    });
    normalised(field, read.collect())
        == [(recipe.message.index() * subpackets + recipe.part, field.one())]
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
