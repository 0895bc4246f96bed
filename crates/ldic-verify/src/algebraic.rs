//! Theorem 2's criterion. A symbol with one unknown term gives that part. For the other parts,
//! elimination proposes a combination of symbols, and multiplying it out confirms it.

use ldic_code::{Code, Confusion, LinearCode, Symbol, Term};
use ldic_field::{Field, Span, SparseVector, normalised};
use ldic_graph::{Message, Receiver, Search, VertexSet};

use crate::{Ambiguity, Failure};

/// Checks that every receiver can decode from its queries and its side information.
///
/// The cost follows what each receiver reads, so sparse codes are quick at any size.
pub fn code<F: Field>(code: &LinearCode<F>, search: &Search) -> Result<(), Failure> {
    let mut knowledge = Knowledge::new(code);
    for (receiver, _) in code.problem().receivers() {
        search.check()?;
        if !knowledge.decodes(receiver) {
            return Err(match code.decoder(receiver) {
                Err(confusion) => undecodable(code, receiver, confusion),
                Ok(_) => Failure::Unproven(format!(
                    "the decoder derived for receiver {receiver} does not give its message"
                )),
            });
        }
    }
    Ok(())
}

/// What one receiver has. Its memory serves each receiver in turn.
struct Knowledge<'a, F: Field> {
    code: &'a LinearCode<F>,
    /// The number of each message's first part, among the parts of all.
    firsts: Vec<usize>,
    messages: VertexSet,
    /// For each part, the last receiver that recovered it.
    recovered_by: Vec<Option<Receiver>>,
}

impl<'a, F: Field> Knowledge<'a, F> {
    fn new(code: &'a LinearCode<F>) -> Self {
        let (count, mut parts) = (code.problem().message_count(), 0);
        let first = |message| {
            let next = parts + code.part_count(Message::new(message));
            std::mem::replace(&mut parts, next)
        };
        let firsts = (0..count).map(first).collect();
        let messages = VertexSet::with_capacity(count);
        Self { code, firsts, messages, recovered_by: vec![None; parts] }
    }

    /// The terms of a symbol that the receiver cannot subtract.
    fn unknown(
        &self,
        receiver: Receiver,
        symbol: Symbol,
    ) -> impl Iterator<Item = (usize, F::Element)> {
        let entry = |term: &Term<F::Element>| {
            (self.firsts[term.message.index()] + term.part as usize, term.coefficient)
        };
        let terms = self.code.symbols()[symbol.index()].iter();
        let entries = terms.filter(|term| !self.messages[term.message.index()]).map(entry);
        entries.filter(move |entry| self.recovered_by[entry.0] != Some(receiver))
    }

    fn decodes(&mut self, receiver: Receiver) -> bool {
        let (code, field) = (self.code, self.code.field());
        let knows = code.problem().demands()[receiver.index()].knows();
        self.messages.clear();
        self.messages.extend(knows.iter().map(|message| message.index()));
        let mut mixed = Vec::new();
        for &symbol in &code.queries()[receiver.index()] {
            let mut unknown = self.unknown(receiver, symbol);
            let first_two = (unknown.next(), unknown.next());
            drop(unknown);
            match first_two {
                (Some((part, weight)), None) if !field.is_zero(weight) => {
                    self.recovered_by[part] = Some(receiver);
                }
                _ => mixed.push(symbol),
            }
        }
        let mixed: Vec<SparseVector<F>> =
            mixed.into_iter().map(|symbol| self.unknown(receiver, symbol).collect()).collect();
        let mut span = Span::new(field.clone());
        mixed.iter().for_each(|symbol| _ = span.insert(symbol.clone()));
        code.wanted_parts(receiver).all(|(message, part)| {
            let own = self.firsts[message.index()] + part;
            self.recovered_by[own] == Some(receiver)
                || yields(field, &span, &mixed, own)
                || code.part_size(message, part).is_zero()
        })
    }
}

/// Whether the combination that the span of these symbols proposes is just this part.
fn yields<F: Field>(field: &F, span: &Span<F>, symbols: &[SparseVector<F>], part: usize) -> bool {
    let unit = [(part, field.one())];
    span.express(unit.to_vec()).is_some_and(|combination| {
        let terms = combination.into_iter().flat_map(|(symbol, weight)| {
            symbols[symbol].iter().map(move |&(part, own)| (part, field.mul(weight, own)))
        });
        normalised(field, terms.collect()) == unit
    })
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
