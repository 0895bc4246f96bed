//! Theorem 2's criterion. A symbol with one unknown term gives that part. For the other parts,
//! elimination proposes a combination of symbols, and multiplying it out confirms it.

use ldic_code::{Code, Confusion, LinearCode, Symbol};
use ldic_core::Search;
use ldic_field::{Field, Span, SparseVector, for_each_wanted_part, normalised};
use ldic_graph::{Message, Receiver, VertexSet};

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

/// What one receiver has, with the parts of all messages numbered in a row. Its memory is compact,
/// and serves each receiver in turn.
struct Knowledge<'a, F: Field> {
    code: &'a LinearCode<F>,
    /// Where each message's parts start, and then where they end.
    firsts: Vec<u32>,
    /// The same for each symbol's terms.
    starts: Vec<usize>,
    /// Each term as its message, its part and its coefficient.
    terms: Vec<(u32, u32, F::Element)>,
    messages: VertexSet,
    parts: VertexSet,
}

impl<'a, F: Field> Knowledge<'a, F> {
    fn new(code: &'a LinearCode<F>) -> Self {
        let (count, mut firsts, mut starts) = (code.problem().message_count(), vec![0], vec![0]);
        for message in 0..count {
            firsts.push(firsts[message] + code.part_count(Message::new(message)) as u32);
        }
        let mut terms = Vec::new();
        for symbol in code.symbols() {
            terms.extend(symbol.iter().map(|term| {
                let message = term.message.index();
                (message as u32, firsts[message] + term.part, term.coefficient)
            }));
            starts.push(terms.len());
        }
        let [messages, parts] = [count, firsts[count] as usize].map(VertexSet::with_capacity);
        Self { code, firsts, starts, terms, messages, parts }
    }

    /// The terms of a symbol that the receiver cannot subtract.
    fn unknown(&self, symbol: Symbol) -> impl Iterator<Item = (usize, F::Element)> {
        let terms = &self.terms[self.starts[symbol.index()]..self.starts[symbol.index() + 1]];
        let unheld = terms.iter().filter(|term| !self.messages[term.0 as usize]);
        unheld.map(|term| (term.1 as usize, term.2)).filter(|entry| !self.parts[entry.0])
    }

    /// The part that a symbol gives by itself, if there is one.
    fn lone_part(&self, symbol: Symbol) -> Option<usize> {
        let mut unknown = self.unknown(symbol);
        let (part, weight) = unknown.next()?;
        (unknown.next().is_none() && !self.code.field().is_zero(weight)).then_some(part)
    }

    fn decodes(&mut self, receiver: Receiver) -> bool {
        let (code, field) = (self.code, self.code.field());
        let demand = &code.problem().demands()[receiver.index()];
        self.messages.clear();
        self.messages.extend(demand.knows().iter().map(|message| message.index()));
        self.parts.clear();
        let mut mixed = Vec::new();
        for &symbol in &code.queries()[receiver.index()] {
            match self.lone_part(symbol) {
                Some(part) => self.parts.insert(part),
                None => mixed.push(symbol),
            }
        }
        let mixed: Vec<SparseVector<F>> =
            mixed.into_iter().map(|symbol| self.unknown(symbol).collect()).collect();
        let parts_of = |message: Message| {
            self.firsts[message.index()] as usize..self.firsts[message.index() + 1] as usize
        };
        let mut missing = VertexSet::with_capacity(self.parts.len());
        demand.wants().iter().for_each(|&message| missing.insert_range(parts_of(message)));
        missing.difference_with(&self.parts);
        for_each_wanted_part(
            field,
            &mixed,
            |part| missing[part],
            |span, symbols, part| yields(field, span, symbols, part),
            |part, _, &is_yielded| self.parts.set(part, is_yielded),
        );
        missing.difference(&self.parts).all(|part| {
            let message = self.firsts.partition_point(|&first| first as usize <= part) - 1;
            code.part_size(Message::new(message), part - self.firsts[message] as usize).is_zero()
        })
    }
}

/// Whether the combination that the span of these symbols proposes is just this part.
fn yields<F: Field>(field: &F, span: &Span<F>, symbols: &[SparseVector<F>], part: usize) -> bool {
    let unit = [(part, field.one())];
    span.express(unit.to_vec()).is_some_and(|combination| {
        let terms = combination.into_iter().flat_map(|(symbol, weight)| {
            symbols[symbol].iter().map(move |&(part, value)| (part, field.mul(weight, value)))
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
