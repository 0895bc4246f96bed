//! Codes as people write them: as sums, as a matrix, or in LaTeX.

mod latex;
mod matrix;
mod script;
mod spelling;
mod sums;

use ldic_field::Gf;
use ldic_graph::Problem;

pub use self::spelling::{spell_message, spell_sum};
use self::sums::Reader;
use crate::{LinearCode, Rational, Symbol, Term};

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
        let symbols = Reader::new(&problem, &field, text).symbols().map_err(NotationError)?;
        Self::read_whole(problem, field, Cut::greatest_named(&symbols), symbols)
    }

    /// Reads [sums](Self::from_notation), an encoder matrix, or sums in a LaTeX environment such as
    /// `align*`. It also gives a warning for each thing that was skipped or assumed.
    ///
    /// The field is GF(2) unless it is given, or named by a Sage matrix or an export of `ldic`.
    /// A matrix has a row for each part of each message and a column for each symbol, or the other
    /// way round where its labels or its shape say so.
    ///
    /// ```
    /// # use ldic_code::{LinearCode, Symbol};
    /// let (code, _) = LinearCode::from_text("cycle:3".parse()?, None, "[1 1; 1 0; 0 1]")?;
    /// assert_eq!(code.spell_symbol(Symbol::new(1)), "x1 + x3");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_text(
        problem: Problem,
        field: Option<Gf>,
        text: &str,
    ) -> Result<(Self, Vec<String>), NotationError> {
        if let Some(page) = latex::Page::new(text) {
            let field = agreed(page.field().map_err(NotationError)?, field)?;
            let symbols = page.symbols(&problem, &field).map_err(NotationError)?;
            let parts = page.parts(&problem, &field).map_err(NotationError)?;
            let cut = parts.map_or_else(|| Cut::greatest_named(&symbols), Cut::Sizes);
            return Ok((Self::read_whole(problem, field, cut, symbols)?, Vec::new()));
        }
        let (named, text) = script::unwrapped(text).map_err(NotationError)?;
        let (field, text) = (agreed(named, field)?, &*text);
        let fault = match Self::from_notation(problem.clone(), field.clone(), text) {
            Ok(code) => return Ok((code, Vec::new())),
            Err(fault) => fault,
        };
        let encoder = matrix::read(&problem, &field, text).ok_or(fault)?.map_err(NotationError)?;
        let code =
            Self::read_whole(problem, field, Cut::Even(encoder.subpackets), encoder.symbols)?;
        Ok((code, encoder.warnings))
    }

    /// The code in which every receiver reads all the symbols.
    fn read_whole(
        problem: Problem,
        field: Gf,
        cut: Cut,
        symbols: Vec<Vec<Term>>,
    ) -> Result<Self, NotationError> {
        let queries = vec![(0..symbols.len()).map(Symbol::new).collect(); problem.receiver_count()];
        match cut {
            Cut::Even(subpackets) => Self::new(problem, field, subpackets, symbols, queries),
            Cut::Sizes(parts) => Self::with_parts(problem, field, parts, symbols, queries),
        }
        .map_err(|error| NotationError(error.to_string()))
    }
}

/// The field that the text names, which must be the one that was asked for.
fn agreed(named: Option<Gf>, asked: Option<Gf>) -> Result<Gf, NotationError> {
    match (named, asked) {
        (Some(named), Some(asked)) if named.size() != asked.size() => {
            Err(NotationError(format!("the text says that the code is over {named}, not {asked}")))
        }
        (named, asked) => Ok(named.or(asked).unwrap_or(Gf::BINARY)),
    }
}

/// How the messages are cut into parts.
enum Cut {
    Even(usize),
    Sizes(Vec<Vec<Rational>>),
}

impl Cut {
    fn greatest_named(symbols: &[Vec<Term>]) -> Self {
        let last = symbols.iter().flatten().map(|term| term.part).max().unwrap_or(0);
        Self::Even((last as usize).saturating_add(1))
    }
}
