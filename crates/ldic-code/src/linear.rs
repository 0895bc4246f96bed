use std::sync::{Arc, OnceLock};

use ldic_core::Rational;
use ldic_field::{Field, Gf, SparseVector, normalised};
use ldic_graph::{Message, Problem, Receiver};

use crate::code::{checked_queries, localities};
use crate::parts::Parts;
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
    ///
    /// With uneven parts, `M` is the most that any message has, and a message with fewer leaves
    /// its last rows unused.
    pub fn row(&self, subpackets: usize) -> usize {
        self.message.index() * subpackets + self.part as usize
    }

    /// The term for an entry of a column of the encoder matrix; the inverse of [`row`](Self::row).
    pub fn from_entry((row, coefficient): (usize, E), subpackets: usize) -> Self {
        Self::new(Message::new(row / subpackets), row % subpackets, coefficient)
    }
}

/// A linear index code: each symbol is a sum of [`Term`]s, and each receiver reads fixed symbols.
///
/// Parts may differ in size. A symbol is then as long as its longest term, and shorter terms are
/// padded with zeros. A symbol with no term has size 0, or `1/M` if the problem has no sizes and
/// the parts are even. Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearCode<F: Field = Gf> {
    problem: Problem,
    field: F,
    parts: Parts,
    symbols: Arc<Vec<Vec<Term<F::Element>>>>,
    /// The size of each symbol, unless all are `1/M`.
    symbol_sizes: Option<Arc<Vec<Rational>>>,
    queries: Arc<Vec<Vec<Symbol>>>,
    localities: Localities,
}

/// They take a pass over all queries, so they are worked out once. They play no part in equality.
#[derive(Clone, Debug, Default, Eq)]
struct Localities(Arc<OnceLock<Vec<Rational>>>);

impl PartialEq for Localities {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<F: Field> LinearCode<F> {
    /// A code that cuts each message into `subpackets` equal parts.
    ///
    /// It checks every index and adds up repeated terms. It drops zero terms, terms of parts of
    /// size 0, repeated queries, and the queries of a receiver that wants only messages of size 0.
    pub fn new(
        problem: Problem,
        field: F,
        subpackets: usize,
        symbols: Vec<Vec<Term<F::Element>>>,
        queries: Vec<Vec<Symbol>>,
    ) -> Result<Self, CodeError> {
        let parts = Parts::even(&problem, subpackets)?;
        Self::assemble(problem, field, parts, symbols, queries)
    }

    /// As [`new`](Self::new), with the sizes of each message's parts, which add up to its own.
    /// A message of size 0 may have no part. If the cut is even, the code is the one `new` gives.
    ///
    /// ```
    /// # use ldic_code::{Code, LinearCode, Symbol, Term};
    /// # use ldic_graph::{Message, Problem};
    /// let problem = "(1|2),(2|1)".parse::<Problem>()?.with_sizes([3u64, 1])?;
    /// let parts = vec![vec![1.into(), 2.into()], vec![1.into()]];
    /// let (x, c) = (|message, part| Term::new(Message::new(message), part, 1), Symbol::new);
    /// let symbols = vec![vec![x(0, 0), x(1, 0)], vec![x(0, 1)]];
    /// let queries = vec![vec![c(0), c(1)], vec![c(0)]];
    /// let code = LinearCode::with_parts(problem, ldic_field::Gf::BINARY, parts, symbols, queries)?;
    /// assert_eq!((code.rate(), code.locality()), (3.into(), 1.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_parts(
        problem: Problem,
        field: F,
        parts: Vec<Vec<Rational>>,
        symbols: Vec<Vec<Term<F::Element>>>,
        queries: Vec<Vec<Symbol>>,
    ) -> Result<Self, CodeError> {
        let parts = Parts::new(&problem, parts)?;
        Self::assemble(problem, field, parts, symbols, queries)
    }

    fn assemble(
        problem: Problem,
        field: F,
        parts: Parts,
        mut symbols: Vec<Vec<Term<F::Element>>>,
        queries: Vec<Vec<Symbol>>,
    ) -> Result<Self, CodeError> {
        let subpackets = parts.subpackets;
        let messages = problem.message_count();
        let fault = |&Term { message, part, coefficient }: &Term<F::Element>| {
            if message.index() >= messages {
                Some(format!("uses message {message}, but there are {messages} messages"))
            } else if part as usize >= parts.count(message) {
                Some(format!(
                    "uses part {} of message {message}, but there are {} subpackets",
                    u64::from(part) + 1,
                    parts.count(message)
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
            terms.retain(|term| !parts.is_empty(&problem, term.message, term.part as usize));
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
        let longest = |terms: &Vec<Term<F::Element>>| {
            let sizes =
                terms.iter().map(|term| parts.size(&problem, term.message, term.part as usize));
            sizes.max().unwrap_or_default()
        };
        let symbol_sizes = (problem.sizes().is_some() || parts.uneven.is_some())
            .then(|| Arc::new(symbols.iter().map(longest).collect()));
        let (symbols, queries, localities) =
            (symbols.into(), queries.into(), Localities::default());
        Ok(Self { problem, field, parts, symbols, symbol_sizes, queries, localities })
    }

    /// The sizes of each message's parts, unless every message is cut into
    /// [`subpackets`](Code::subpackets) equal ones.
    pub fn parts(&self) -> Option<&[Vec<Rational>]> {
        self.parts.uneven.as_ref().map(|lists| &lists[..])
    }

    /// The size of a part, from zero, of a message.
    pub fn part_size(&self, message: Message, part: usize) -> Rational {
        self.parts.size(&self.problem, message, part)
    }

    /// Whether the problem has no sizes and the parts are even, so that every part and every
    /// symbol has size `1/M`.
    pub fn is_uniform(&self) -> bool {
        self.symbol_sizes.is_none()
    }

    /// The parts that a receiver wants, in increasing order.
    pub fn wanted_parts(&self, receiver: Receiver) -> impl Iterator<Item = (Message, usize)> {
        let wants = self.problem.demands()[receiver.index()].wants().iter();
        wants.flat_map(|&message| (0..self.parts.count(message)).map(move |part| (message, part)))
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
            .map(|term| (term.row(self.parts.subpackets), term.coefficient))
            .collect()
    }

    /// The same symbols with other queries.
    pub fn with_queries(self, queries: Vec<Vec<Symbol>>) -> Result<Self, CodeError> {
        let queries = checked_queries(&self.problem, self.symbols.len(), queries)?.into();
        Ok(Self { queries, localities: Localities::default(), ..self })
    }

    /// The same code without the symbols that nobody reads.
    pub fn without_unread_symbols(mut self) -> Self {
        let mut read = vec![false; self.symbols.len()];
        self.queries.iter().flatten().for_each(|symbol| read[symbol.index()] = true);
        if !read.contains(&false) {
            return self;
        }
        let earlier = |count: &mut usize, &kept: &bool| {
            Some(std::mem::replace(count, *count + usize::from(kept)))
        };
        let position: Vec<_> = read.iter().scan(0, earlier).collect();
        Arc::make_mut(&mut self.queries)
            .iter_mut()
            .flatten()
            .for_each(|symbol| *symbol = Symbol::new(position[symbol.index()]));
        retain_marked(&mut self.symbols, &read);
        self.symbol_sizes.iter_mut().for_each(|sizes| retain_marked(sizes, &read));
        self
    }
}

fn retain_marked<T: Clone>(items: &mut Arc<Vec<T>>, marks: &[bool]) {
    let mut marks = marks.iter();
    Arc::make_mut(items).retain(|_| marks.next() == Some(&true));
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
        self.parts.subpackets
    }

    fn part_count(&self, message: Message) -> usize {
        self.parts.count(message)
    }

    fn size_of(&self, symbols: &[Symbol]) -> Rational {
        match &self.symbol_sizes {
            Some(sizes) => symbols.iter().map(|symbol| &sizes[symbol.index()]).sum(),
            None => Rational::ratio(symbols.len(), self.subpackets()),
        }
    }

    fn localities(&self) -> Vec<Rational> {
        self.localities.0.get_or_init(|| localities(self)).clone()
    }

    fn length(&self) -> usize {
        self.symbols.len()
    }

    fn queries(&self) -> &[Vec<Symbol>] {
        &self.queries
    }
}
