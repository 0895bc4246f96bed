use ldic_graph::Problem;

use crate::code::{check_subpackets, checked_queries};
use crate::{Code, CodeError, MAX_SYMBOLS, Symbol};

/// An index code, linear or not, whose encoder is a look-up table over the letters `0..alphabet`.
///
/// The table has a codeword for each tuple of messages, in dictionary order: the first part of
/// the first message changes slowest, and the last part of the last message fastest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableCode {
    problem: Problem,
    alphabet: u16,
    subpackets: usize,
    table: Vec<Vec<u16>>,
    queries: Vec<Vec<Symbol>>,
}

impl TableCode {
    /// Checks the shape of the table and every letter and index.
    pub fn new(
        problem: Problem,
        alphabet: u16,
        subpackets: usize,
        table: Vec<Vec<u16>>,
        queries: Vec<Vec<Symbol>>,
    ) -> Result<Self, CodeError> {
        let refuse = |reason| Err(CodeError::Table(reason));
        check_subpackets(&problem, subpackets)?;
        if problem.sizes().is_some() {
            return refuse("a table has one letter for each part, so it cannot take sizes".into());
        }
        if alphabet < 2 {
            return refuse(format!("the alphabet has {alphabet} letters, but it needs at least 2"));
        }
        if table.len() > MAX_SYMBOLS {
            return Err(CodeError::TooLong);
        }
        let parts = problem.message_count() * subpackets;
        if usize::from(alphabet).checked_pow(parts as u32) != Some(table.len()) {
            return refuse(format!(
                "the table has {} rows, but there are {alphabet}^{parts} tuples of messages",
                table.len()
            ));
        }
        let length = table[0].len();
        for (number, row) in (1..).zip(&table) {
            if row.len() != length {
                return refuse(format!(
                    "row {number} of the table has {} symbols, not {length}",
                    row.len()
                ));
            } else if let Some(letter) = row.iter().find(|&&letter| letter >= alphabet) {
                return refuse(format!(
                    "row {number} of the table has {letter}, but the letters are 0 to {}",
                    alphabet - 1
                ));
            }
        }
        let queries = checked_queries(&problem, length, queries)?;
        Ok(Self { problem, alphabet, subpackets, table, queries })
    }

    /// The number of letters.
    pub fn alphabet(&self) -> u16 {
        self.alphabet
    }

    /// The codeword of each tuple of messages.
    pub fn table(&self) -> &[Vec<u16>] {
        &self.table
    }
}

impl Code for TableCode {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn subpackets(&self) -> usize {
        self.subpackets
    }

    fn length(&self) -> usize {
        self.table[0].len()
    }

    fn queries(&self) -> &[Vec<Symbol>] {
        &self.queries
    }
}
