//! Decoders, derived from the queries by Theorem 2: a receiver recovers a part exactly when its
//! unit vector lies in the span of the symbols read, once the known messages are struck out.
//!
//! That stays exact when parts differ in size. Pad every part with zeros without end: a symbol is
//! then the same sum at every position, and zero beyond its longest term, so a combination that
//! gives the unit vector gives the whole part. And every part that is not empty has a first
//! position, where a unit vector outside the span gives two tuples that the receiver confuses.

use ldic_field::{Field, Span, SparseVector, for_each_wanted_part, normalised};
use ldic_graph::{Message, Receiver, VertexSet, vertex_set};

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

impl<F: Field> LinearCode<F> {
    /// The receiver's decoder, or two tuples of messages that it cannot tell apart.
    ///
    /// The symbols that it uses are linearly independent, and the cost depends on what the
    /// receiver reads, not on the size of the code. Panics if there is no such receiver.
    pub fn decoder(
        &self,
        receiver: Receiver,
    ) -> Result<Vec<Recipe<F::Element>>, Confusion<F::Element>> {
        let wants = self.problem().demands()[receiver.index()].wants();
        self.decoder_from(receiver, &self.queries()[receiver.index()], wants)
    }

    /// As [`decoder`](Self::decoder), for any messages from any symbols. It uses the earlier
    /// symbols where it has a choice. Panics if there is no such symbol or message.
    pub fn decoder_from(
        &self,
        receiver: Receiver,
        symbols: &[Symbol],
        messages: &[Message],
    ) -> Result<Vec<Recipe<F::Element>>, Confusion<F::Element>> {
        let (field, subpackets, known) = (self.field(), self.subpackets(), self.known(receiver));
        let cancel = |&(symbol, weight): &(Symbol, F::Element)| {
            let terms = self.symbols()[symbol.index()].iter();
            terms.filter(|term| known[term.message.index()]).map(move |term| {
                (term.row(subpackets), field.neg(field.mul(weight, term.coefficient)))
            })
        };
        let mut decoder = self.combinations(&known, symbols, messages)?;
        for recipe in &mut decoder {
            let entries = normalised(field, recipe.symbols.iter().flat_map(cancel).collect());
            recipe.side_information = self.terms(entries);
        }
        Ok(decoder)
    }

    /// For each part of the messages, the multiples of the symbols that leave only known terms beside it.
    fn combinations(
        &self,
        known: &VertexSet,
        symbols: &[Symbol],
        messages: &[Message],
    ) -> Result<Vec<Recipe<F::Element>>, Confusion<F::Element>> {
        let (field, subpackets) = (self.field(), self.subpackets());
        let mut span = Span::new(field.clone());
        symbols.iter().for_each(|&symbol| _ = span.insert(self.unknown(known, symbol)));
        let recipe = |(message, part): (Message, usize)| {
            let unit = || vec![(message.index() * subpackets + part, field.one())];
            let is_empty = || !self.is_uniform() && self.part_size(message, part).is_zero();
            let Some(combination) = span.express(unit()).or_else(|| is_empty().then(Vec::new))
            else {
                let difference = self.terms(span.separate(unit()).unwrap_or_default());
                return Err(Confusion { message, part, difference });
            };
            let symbols = combination.into_iter().map(|(at, weight)| (symbols[at], weight));
            Ok(Recipe { message, part, symbols: symbols.collect(), side_information: Vec::new() })
        };
        let parts = |&message| (0..self.part_count(message)).map(move |part| (message, part));
        messages.iter().flat_map(parts).map(recipe).collect()
    }

    /// The terms of a symbol that are not of known messages.
    fn unknown(&self, known: &VertexSet, symbol: Symbol) -> SparseVector<F> {
        let terms = self.symbols()[symbol.index()].iter();
        let unknown = terms.filter(|term| !known[term.message.index()]);
        unknown.map(|term| (term.row(self.subpackets()), term.coefficient)).collect()
    }

    fn known(&self, receiver: Receiver) -> VertexSet {
        let knows = self.problem().demands()[receiver.index()].knows();
        vertex_set(self.problem().message_count(), knows.iter().map(|message| message.index()))
    }

    fn terms(&self, entries: SparseVector<F>) -> Vec<Term<F::Element>> {
        entries.into_iter().map(|entry| Term::from_entry(entry, self.subpackets())).collect()
    }

    /// The same code with only the queries that the decoders use and the symbols that are read.
    /// A receiver that cannot decode keeps its queries.
    pub fn pruned(self) -> Self {
        let queries = self.problem().receivers().map(|entry| self.used_symbols(entry.0)).collect();
        self.with_queries(queries)
            .expect("a decoder uses only symbols that exist")
            .without_unread_symbols()
    }

    fn used_symbols(&self, receiver: Receiver) -> Vec<Symbol> {
        let (known, query) = (self.known(receiver), &self.queries()[receiver.index()]);
        let symbols: Vec<_> = query.iter().map(|&symbol| self.unknown(&known, symbol)).collect();
        let wants = self.problem().demands()[receiver.index()].wants();
        let wanted = vertex_set(known.len(), wants.iter().map(|message| message.index()));
        let (mut used, mut decoded) = (VertexSet::with_capacity(query.len()), 0);
        for_each_wanted_part(
            self.field(),
            &symbols,
            |row| wanted[row / self.subpackets()],
            |span, _, row| span.express(vec![(row, self.field().one())]),
            |_, first, combination| {
                used.extend(combination.iter().flatten().map(|entry| first + entry.0));
                decoded += usize::from(combination.is_some());
            },
        );
        let is_empty =
            |&(message, part): &_| !self.is_uniform() && self.part_size(message, part).is_zero();
        if self.wanted_parts(receiver).filter(|part| !is_empty(part)).count() > decoded {
            return query.clone();
        }
        used.ones().map(|position| query[position]).collect()
    }
}
