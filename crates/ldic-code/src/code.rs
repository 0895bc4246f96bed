//! What linear codes and table codes have in common.

use ldic_core::Rational;
use ldic_graph::{Message, Problem, Receiver};

use crate::{Budget, Measure};

/// The most parts that a message may be cut into.
pub const MAX_SUBPACKETS: usize = 1_000_000;

/// The most parts that all messages together may have.
pub const MAX_PARTS: usize = 20_000_000;

/// The most symbols that a code may have, and the most rows of a table code.
pub const MAX_SYMBOLS: usize = 1 << 22;

ldic_graph::index_type!(
    /// The position of a coded symbol in the broadcast.
    Symbol,
    "symbol"
);

/// Why a code is malformed. A well-formed code may still fail to decode.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// The number of subpackets is zero, or past [`MAX_SUBPACKETS`] or [`MAX_PARTS`].
    #[error("the code has {subpackets} subpackets, but it must have from 1 to {limit}")]
    Subpackets {
        /// The number asked for.
        subpackets: usize,
        /// The limit for this problem.
        limit: usize,
    },
    /// There are more than [`MAX_SYMBOLS`] symbols or rows.
    #[error("the code has more than {MAX_SYMBOLS} symbols or rows, which is the limit")]
    TooLong,
    /// A term names a message, a part or a coefficient that does not exist.
    #[error("symbol {0} {1}")]
    Term(Symbol, String),
    /// There is not one query list for each receiver.
    #[error("there are {0} query lists for {1} receivers")]
    QueryLists(usize, usize),
    /// A receiver reads a symbol that does not exist.
    #[error("receiver {0} reads symbol {1}, but there are {2} symbols")]
    NoSuchSymbol(Receiver, Symbol, usize),
    /// A look-up table has the wrong shape or a letter outside the alphabet.
    #[error("{0}")]
    Table(String),
    /// A subcode does not fit the problem or its own slots.
    #[error("a subcode {0}")]
    Subcode(String),
    /// The uneven parts do not fit the problem's messages, or are past a limit.
    #[error("{0}")]
    Parts(String),
}

/// An index code with fixed queries, and the figures that follow from its shape.
pub trait Code {
    /// The problem that it is meant to solve.
    fn problem(&self) -> &Problem;

    /// `M`, the number of parts of each message; with uneven parts, the most that any has.
    fn subpackets(&self) -> usize;

    /// The number of parts of this message.
    fn part_count(&self, _message: Message) -> usize {
        self.subpackets()
    }

    /// `ℓ`, the number of coded symbols.
    fn length(&self) -> usize;

    /// The symbols that each receiver reads, in increasing order.
    fn queries(&self) -> &[Vec<Symbol>];

    /// How long these symbols are together, in the unit of the messages' sizes.
    fn size_of(&self, symbols: &[Symbol]) -> Rational {
        Rational::ratio(symbols.len(), self.subpackets())
    }

    /// `β`, the size of the broadcast: `ℓ / M` when all parts are equally long.
    fn rate(&self) -> Rational {
        self.size_of(&(0..self.length()).map(Symbol::new).collect::<Vec<_>>())
    }

    /// For each receiver, the size of what it reads over the size of what it wants.
    ///
    /// A receiver that wants only messages of size 0 reads nothing, and has locality 1.
    fn localities(&self) -> Vec<Rational> {
        localities(self)
    }

    /// `r`, the greatest locality of a receiver.
    fn locality(&self) -> Rational {
        Measure::Max.of(&self.localities())
    }

    /// `r_avg`, the mean locality of the receivers.
    fn average_locality(&self) -> Rational {
        Measure::Average.of(&self.localities())
    }

    /// Whether the localities keep to the budget.
    fn meets(&self, budget: &Budget) -> bool {
        budget.allows(&self.localities())
    }
}

pub(crate) fn localities(code: &(impl Code + ?Sized)) -> Vec<Rational> {
    let locality = |(wanted, query): (&Rational, &Vec<Symbol>)| {
        if wanted.is_zero() { Rational::ONE } else { code.size_of(query) / wanted }
    };
    code.problem().wanted_sizes().iter().zip(code.queries()).map(locality).collect()
}

pub(crate) fn check_subpackets(problem: &Problem, subpackets: usize) -> Result<(), CodeError> {
    let wanted = problem.want_count();
    let limit = MAX_SUBPACKETS.min(MAX_PARTS / problem.message_count().max(wanted).max(1));
    if (1..=limit).contains(&subpackets) {
        Ok(())
    } else {
        Err(CodeError::Subpackets { subpackets, limit })
    }
}

/// Sorts each query list, drops its repeats, and checks its range. A receiver that wants only
/// messages of size 0 loses its queries.
pub(crate) fn checked_queries(
    problem: &Problem,
    length: usize,
    mut queries: Vec<Vec<Symbol>>,
) -> Result<Vec<Vec<Symbol>>, CodeError> {
    if length > MAX_SYMBOLS {
        return Err(CodeError::TooLong);
    } else if queries.len() != problem.receiver_count() {
        return Err(CodeError::QueryLists(queries.len(), problem.receiver_count()));
    }
    for (receiver, query) in queries.iter_mut().enumerate() {
        query.sort_unstable();
        query.dedup();
        if let Some(&symbol) = query.last().filter(|last| last.index() >= length) {
            return Err(CodeError::NoSuchSymbol(Receiver::new(receiver), symbol, length));
        }
        if problem.demands()[receiver].wants().iter().all(|&wanted| problem.size(wanted).is_zero())
        {
            query.clear();
        }
    }
    Ok(queries)
}
