//! Decoders, derived from the queries by Theorem 2: a receiver recovers a part exactly when its
//! unit vector lies in the span of the symbols read, once the known messages are struck out.
//!
//! That stays exact when parts differ in size. Pad every part with zeros without end: a symbol is
//! then the same sum at every position, and zero beyond its longest term, so a combination that
//! gives the unit vector gives the whole part. And every part that is not empty has a first
//! position, where a unit vector outside the span gives two tuples that the receiver confuses.

use ldic_field::{Field, Span, normalised};
use ldic_graph::{Message, Receiver, vertex_set};

use crate::{Code, LinearCode, Symbol, Term};

/// How a receiver computes one part of a message: the sum of all the products listed, each padded
/// with zeros or cut to the size of the part. For a part of size 0 nothing is listed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipe<E = u16> {
    /// The wanted message.
    pub message: Message,
    /// Its part, from zero.
    pub part: usize,
    /// Coded symbols with their non-zero coefficients.
    pub symbols: Vec<(Symbol, E)>,
    /// Parts of known messages with their non-zero coefficients.
    pub side_information: Vec<Term<E>>,
}

/// Proof that a receiver cannot decode. When the messages are `difference` (zero where it has no
/// term), the receiver sees and knows just what it does when they are all zero, yet the part
/// differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Confusion<E = u16> {
    /// The wanted message.
    pub message: Message,
    /// Its part, from zero.
    pub part: usize,
    /// The non-zero parts of the second tuple of messages.
    pub difference: Vec<Term<E>>,
}

/// All that one receiver computes: a [`Recipe`] for each wanted part, in order.
pub type Decoder<E = u16> = Vec<Recipe<E>>;

impl<F: Field> LinearCode<F> {
    /// The receiver's decoder, or two tuples of messages that it cannot tell apart.
    ///
    /// The symbols that it uses are linearly independent, and the cost depends on what the
    /// receiver reads, not on the size of the code. Panics if there is no such receiver.
    pub fn decoder(
        &self,
        receiver: Receiver,
    ) -> Result<Decoder<F::Element>, Confusion<F::Element>> {
        let (field, subpackets) = (self.field(), self.subpackets());
        let demand = &self.problem().demands()[receiver.index()];
        let query = &self.queries()[receiver.index()];
        let known = vertex_set(
            self.problem().message_count(),
            demand.knows().iter().map(|message| message.index()),
        );
        let entries = |symbol: Symbol, is_known: bool| {
            let known = &known;
            let terms = self.symbols()[symbol.index()].iter();
            terms
                .filter(move |term| known[term.message.index()] == is_known)
                .map(move |term| (term.row(subpackets), term.coefficient))
        };
        let terms = |entries: Vec<_>| {
            entries.into_iter().map(|entry| Term::from_entry(entry, subpackets)).collect()
        };
        let mut span = Span::new(field.clone());
        for &symbol in query {
            span.insert(entries(symbol, false).collect());
        }
        let recipe = |(message, part): (Message, usize)| {
            let unit = || vec![(message.index() * subpackets + part, field.one())];
            let is_empty = || !self.is_uniform() && self.part_size(message, part).is_zero();
            let Some(combination) = span.express(unit()).or_else(|| is_empty().then(Vec::new))
            else {
                return Err(Confusion {
                    message,
                    part,
                    difference: terms(span.separate(unit()).unwrap_or_default()),
                });
            };
            let symbols: Vec<_> =
                combination.into_iter().map(|(at, weight)| (query[at], weight)).collect();
            let cancel = |&(symbol, weight): &(Symbol, F::Element)| {
                entries(symbol, true)
                    .map(move |(row, value)| (row, field.neg(field.mul(weight, value))))
            };
            let side_information =
                terms(normalised(field, symbols.iter().flat_map(cancel).collect()));
            Ok(Recipe { message, part, symbols, side_information })
        };
        self.wanted_parts(receiver).map(recipe).collect()
    }

    /// The same code with only the queries that the decoders use and the symbols that are read.
    /// A receiver that cannot decode keeps its queries.
    pub fn pruned(self) -> Self {
        let used = |(receiver, _): (Receiver, _)| match self.decoder(receiver) {
            Ok(decoder) => {
                decoder.iter().flat_map(|recipe| &recipe.symbols).map(|entry| entry.0).collect()
            }
            Err(_) => self.queries()[receiver.index()].clone(),
        };
        let queries = self.problem().receivers().map(used).collect();
        self.with_queries(queries)
            .expect("a decoder uses only symbols that exist")
            .without_unread_symbols()
    }
}
