//! Codes as people write them: as sums.

mod spelling;
mod sums;

use ldic_field::Gf;
use ldic_graph::Problem;

pub use self::spelling::{spell_message, spell_sum};
pub use self::sums::SumReader;
use crate::{CodeError, LinearCode, Symbol, Term};

/// Why text is not a code. The message names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct NotationError(String);

impl LinearCode {
    /// Reads symbols that commas, semicolons or line breaks separate. Every receiver reads them
    /// all, and the greatest part named is the number of subpackets.
    ///
    /// A symbol may start with its name (`c1 =`), and the spellings of papers are understood:
    /// `x_1`, `x_{1,2}`, `x₁`, `2x1`, `⊕` and `\oplus`.
    ///
    /// ```
    /// # use ldic_code::{Code, LinearCode, Symbol};
    /// let problem = ldic_graph::Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)])?.to_problem();
    /// let code = LinearCode::from_notation(problem, ldic_field::Gf::new(3)?, "x1+2x2, x1+x3")?;
    /// assert_eq!(code.spell_symbol(Symbol::new(0)), "x1 - x2");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_notation(problem: Problem, field: Gf, text: &str) -> Result<Self, NotationError> {
        let symbols = SumReader::new(&problem, &field, text).symbols().map_err(NotationError)?;
        Self::from_symbols(problem, field, 1, symbols)
            .map_err(|error| NotationError(error.to_string()))
    }

    /// The code in which every receiver reads all these symbols. It has at least so many subpackets,
    /// and as many as they name.
    pub fn from_symbols(
        problem: Problem,
        field: Gf,
        least: usize,
        symbols: Vec<Vec<Term>>,
    ) -> Result<Self, CodeError> {
        let named = symbols.iter().flatten().map(|term| (term.part as usize).saturating_add(1));
        let queries = vec![(0..symbols.len()).map(Symbol::new).collect(); problem.receiver_count()];
        Self::new(problem, field, named.fold(least, usize::max), symbols, queries)
    }
}
