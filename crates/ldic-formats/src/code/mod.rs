//! Codes as people write them: as sums, as a matrix, or in LaTeX.

mod latex;
mod matrix;
mod numbers;
mod script;

use std::error::Error;

use ldic_code::{LinearCode, Symbol};
use ldic_field::Gf;
use ldic_graph::Problem;

use crate::error::ReadError;

/// Reads [sums](LinearCode::from_notation), an encoder matrix, or sums in a LaTeX environment such as
/// `align*`. It also gives a warning for each thing that was skipped or assumed.
///
/// The field is GF(2) unless it is given, or named by a Sage matrix or an export of `ldic`.
/// A matrix has a row for each part of each message and a column for each symbol, or the other
/// way round where its labels or its shape say so.
///
/// ```
/// let (code, _) = ldic_formats::read_code("cycle:3".parse()?, None, "[1 1; 1 0; 0 1]")?;
/// assert_eq!(code.spell_symbol(ldic_code::Symbol::new(1)), "x1 + x3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_code(
    problem: Problem,
    field: Option<Gf>,
    text: &str,
) -> Result<(LinearCode, Vec<String>), ReadError> {
    let read = match latex::Page::new(text) {
        Some(page) => from_latex(problem, field, &page).map(|code| (code, Vec::new())),
        None => from_sums_or_matrix(problem, field, text),
    };
    read.map_err(|cause| ReadError::new(cause.to_string()))
}

fn from_latex(
    problem: Problem,
    field: Option<Gf>,
    page: &latex::Page,
) -> Result<LinearCode, Box<dyn Error>> {
    let field = agreed(page.field()?, field)?;
    let symbols = page.symbols(&problem, &field)?;
    let Some(parts) = page.parts(&problem, &field)? else {
        return Ok(LinearCode::from_symbols(problem, field, 1, symbols)?);
    };
    let queries = vec![(0..symbols.len()).map(Symbol::new).collect(); problem.receiver_count()];
    Ok(LinearCode::with_parts(problem, field, parts, symbols, queries)?)
}

fn from_sums_or_matrix(
    problem: Problem,
    field: Option<Gf>,
    text: &str,
) -> Result<(LinearCode, Vec<String>), Box<dyn Error>> {
    let (named, text) = script::unwrapped(text)?;
    let field = agreed(named, field)?;
    let fault = match LinearCode::from_notation(problem.clone(), field.clone(), &text) {
        Ok(code) => return Ok((code, Vec::new())),
        Err(fault) => fault,
    };
    let encoder = matrix::read(&problem, &field, &text).ok_or(fault)??;
    let code = LinearCode::from_symbols(problem, field, encoder.subpackets, encoder.symbols)?;
    Ok((code, encoder.warnings))
}

/// The field that the text names, which must be the one that was asked for.
fn agreed(named: Option<Gf>, asked: Option<Gf>) -> Result<Gf, String> {
    match (named, asked) {
        (Some(named), Some(asked)) if named.size() != asked.size() => {
            Err(format!("the text says that the code is over {named}, not {asked}"))
        }
        (named, asked) => Ok(named.or(asked).unwrap_or(Gf::BINARY)),
    }
}
