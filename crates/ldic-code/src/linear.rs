use ldic_field::{Field, Gf, SparseVector, normalised};
use ldic_graph::{Message, Problem};

use crate::code::{check_subpackets, checked_queries};
use crate::{Code, CodeError, Symbol};

/// A multiple of one part of one message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term<E = u16> {
    /// The message.
    pub message: Message,
    /// The part of the message, from zero.
    pub part: u32,
    /// The field element that multiplies it.
    pub coefficient: E,
}

impl<E> Term<E> {
    /// `coefficient` times this part, from zero, of the message.
    pub fn new(message: Message, part: usize, coefficient: E) -> Self {
        Self { message, part: part.min(u32::MAX as usize) as u32, coefficient }
    }

    /// The row of this part in the encoder matrix: `message · M + part`, from zero.
    pub fn row(&self, subpackets: usize) -> usize {
        self.message.index() * subpackets + self.part as usize
    }

    /// The term for an entry of a column of the encoder matrix; the inverse of [`row`](Self::row).
    pub fn from_entry((row, coefficient): (usize, E), subpackets: usize) -> Self {
        Self::new(Message::new(row / subpackets), row % subpackets, coefficient)
    }
}

/// A linear index code: each symbol is a sum of [`Term`]s, and each receiver reads fixed symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearCode<F: Field = Gf> {
    problem: Problem,
    field: F,
    subpackets: usize,
    symbols: Vec<Vec<Term<F::Element>>>,
    queries: Vec<Vec<Symbol>>,
}

impl<F: Field> LinearCode<F> {
    /// Checks every index, adds up repeated terms, and drops zero terms and repeated queries.
    pub fn new(
        problem: Problem,
        field: F,
        subpackets: usize,
        mut symbols: Vec<Vec<Term<F::Element>>>,
        queries: Vec<Vec<Symbol>>,
    ) -> Result<Self, CodeError> {
        check_subpackets(&problem, subpackets)?;
        let messages = problem.message_count();
        let fault = |&Term { message, part, coefficient }: &Term<F::Element>| {
            if message.index() >= messages {
                Some(format!("uses message {message}, but there are {messages} messages"))
            } else if part as usize >= subpackets {
                Some(format!(
                    "uses part {} of message {message}, but there are {subpackets} subpackets",
                    u64::from(part) + 1
                ))
            } else {
                (!field.contains(coefficient))
                    .then(|| format!("has coefficient {coefficient:?}, which is not in {field:?}"))
            }
        };
        for (index, terms) in symbols.iter_mut().enumerate() {
            if let Some(fault) = terms.iter().find_map(fault) {
                return Err(CodeError::Term(Symbol::new(index), fault));
            }
            let increasing = terms.is_sorted_by(|a, b| a.row(subpackets) < b.row(subpackets));
            if !increasing || terms.iter().any(|term| field.is_zero(term.coefficient)) {
                let entries = normalised(
                    &field,
                    terms.iter().map(|term| (term.row(subpackets), term.coefficient)).collect(),
                );
                *terms =
                    entries.into_iter().map(|entry| Term::from_entry(entry, subpackets)).collect();
            }
        }
        let queries = checked_queries(&problem, symbols.len(), queries)?;
        Ok(Self { problem, field, subpackets, symbols, queries })
    }

    /// The field.
    pub fn field(&self) -> &F {
        &self.field
    }

    /// The terms of each symbol, in increasing order of message and part.
    pub fn symbols(&self) -> &[Vec<Term<F::Element>>] {
        &self.symbols
    }

    /// A symbol as a column of the encoder matrix, with rows as in [`Term::row`].
    pub fn column(&self, symbol: Symbol) -> SparseVector<F> {
        self.symbols[symbol.index()]
            .iter()
            .map(|term| (term.row(self.subpackets), term.coefficient))
            .collect()
    }

    /// The same symbols with other queries.
    pub fn with_queries(self, queries: Vec<Vec<Symbol>>) -> Result<Self, CodeError> {
        Ok(Self { queries: checked_queries(&self.problem, self.symbols.len(), queries)?, ..self })
    }

    /// The same code without the symbols that nobody reads.
    pub fn without_unread_symbols(mut self) -> Self {
        let mut read = vec![false; self.symbols.len()];
        self.queries.iter().flatten().for_each(|symbol| read[symbol.index()] = true);
        let earlier = |count: &mut usize, &kept: &bool| {
            Some(std::mem::replace(count, *count + usize::from(kept)))
        };
        let position: Vec<_> = read.iter().scan(0, earlier).collect();
        self.queries
            .iter_mut()
            .flatten()
            .for_each(|symbol| *symbol = Symbol::new(position[symbol.index()]));
        let mut read = read.into_iter();
        self.symbols.retain(|_| read.next() == Some(true));
        self
    }
}

impl LinearCode {
    /// The same code over another field, if that is its own or an extension of its own prime field.
    pub fn over(&self, field: &Gf) -> Option<Self> {
        let fits = self.field == *field || self.field.size() == field.characteristic();
        fits.then(|| Self { field: field.clone(), ..self.clone() })
    }
}

impl<F: Field> Code for LinearCode<F> {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn subpackets(&self) -> usize {
        self.subpackets
    }

    fn length(&self) -> usize {
        self.symbols.len()
    }

    fn queries(&self) -> &[Vec<Symbol>] {
        &self.queries
    }
}
