use itertools::Itertools;
use ldic_code::{Code, LinearCode, Symbol, Term};
use ldic_core::Search;
use ldic_field::{Field, SparseVector};

use super::{OperationError, fitting_matrix};
use crate::basis::Basis;
use crate::covering_code::CoveringCode;

/// §VII-A: a valid scalar code times the parity-check matrix of the shortest covering code found,
/// so that nobody reads more than `radius` symbols.
///
/// It has the covering code's length, which can exceed the number of messages.
/// [`without_unread_symbols`](LinearCode::without_unread_symbols) then shortens it.
pub fn separate<F: Field>(
    code: &LinearCode<F>,
    radius: usize,
    search: &Search,
) -> Result<LinearCode<F>, OperationError> {
    let field = code.field();
    let basis = Basis::starting_with(field, &fitting_matrix(code)?, &[]);
    let rank = basis.symbols.len();
    let cover = CoveringCode::shortest(field, rank, radius, &search.share(0.5))?;
    let columns = cover.columns().ok_or_else(|| {
        OperationError::new(format!(
            "the covering code with {rank} check symbols and radius {radius} is too long to list"
        ))
    })?;
    let query = |syndrome: &SparseVector<F>| {
        let terms = cover.express(syndrome).into_iter();
        let places = terms.filter_map(|term| columns.iter().position(|column| *column == term.0));
        search.check().map(|()| places.map(Symbol::new).collect())
    };
    let symbol = |column| {
        let entries = basis.combination(field, column).into_iter();
        entries.map(|entry| Term::from_entry(entry, 1)).collect()
    };
    let queries = basis.coordinates(code.queries().len()).iter().map(query).try_collect()?;
    let symbols = columns.iter().map(symbol).collect();
    Ok(LinearCode::new(code.problem().clone(), field.clone(), 1, symbols, queries)?)
}
