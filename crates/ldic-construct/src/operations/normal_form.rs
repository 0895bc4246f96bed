use itertools::iproduct;
use ldic_code::{Code, LinearCode, Symbol, Term};
use ldic_field::{Field, Span};

use super::OperationError;
use super::error::decoders;
use super::single_queries::readers;

/// Theorem 3's normal form of a valid code, with no greater rate or localities.
///
/// A symbol that one receiver alone reads is a part of a message that it wants. Each receiver
/// reads independent symbols, and every symbol is read. Pruning can leave a symbol with a single
/// reader, so the two steps alternate until nothing changes.
#[doc(alias = "Theorem 3")]
pub fn normal_form<F: Field>(code: &LinearCode<F>) -> Result<LinearCode<F>, OperationError> {
    decoders(code)?;
    let reads = |code: &LinearCode<F>| code.queries().iter().map(Vec::len).sum::<usize>();
    let mut code = code.clone();
    loop {
        let before = reads(&code);
        code = with_plain_private_symbols(&code)?.pruned();
        if reads(&code) == before {
            return Ok(code);
        }
    }
}

/// Each receiver's own symbols become the wanted parts that the shared ones leave out, or zero.
fn with_plain_private_symbols<F: Field>(
    code: &LinearCode<F>,
) -> Result<LinearCode<F>, OperationError> {
    let (field, parts, readers) = (code.field(), code.subpackets(), readers(code));
    let mut symbols = code.symbols().to_vec();
    for (demand, query) in code.problem().demands().iter().zip(code.queries()) {
        let (private, shared): (Vec<Symbol>, Vec<Symbol>) =
            query.iter().partition(|symbol| readers[symbol.index()] == 1);
        let mut seen = Span::new(field.clone());
        for symbol in shared {
            let unknown = symbols[symbol.index()].iter().filter(|term| !demand.holds(term.message));
            seen.insert(unknown.map(|term| (term.row(parts), term.coefficient)).collect());
        }
        let mut missing = iproduct!(demand.wants(), 0..parts)
            .map(|(&message, part)| Term::new(message, part, field.one()))
            .filter(|term| seen.insert(vec![(term.row(parts), field.one())]));
        for symbol in private {
            symbols[symbol.index()] = Vec::from_iter(missing.next());
        }
    }
    let (problem, queries) = (code.problem().clone(), code.queries().to_vec());
    Ok(LinearCode::new(problem, field.clone(), parts, symbols, queries)?)
}
