//! Cyclic symmetrisation (Lemma 8).

use itertools::Itertools;
use ldic_code::{Code, LinearCode, Subcode, Symbol, TableCode};
use ldic_core::Search;
use ldic_field::Field;
use ldic_graph::Problem;

use super::OperationError;

/// Why Theorem 9 does not apply to a problem.
pub const NO_SYMMETRY: &str =
    "no numbering of the receivers makes the shift from each to the next a symmetry";

/// The most letters of a symmetrised table.
const MOST_LETTERS: usize = 1 << 26;

/// For each rotation of the ring, the image of every vertex.
pub fn rotations(ring: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..ring.len()).map(move |shift| {
        let mut image = vec![0; ring.len()];
        for (place, &vertex) in ring.iter().enumerate() {
            image[vertex] = ring[(place + shift) % ring.len()];
        }
        image
    })
}

fn ring(problem: &Problem, search: &Search) -> Result<Vec<usize>, OperationError> {
    problem.digraph()?.circular_order(search)?.ok_or_else(|| OperationError::new(NO_SYMMETRY))
}

/// Lemma 8: time-shares the `N` rotations of a code whose problem has circular symmetry, under any
/// numbering. Every receiver then has the code's average locality, and all neighbours around the
/// circle share equally many symbols. The rate is the same, less any symbols that nobody reads.
#[doc(alias = "Lemma 8")]
pub fn symmetrise<F: Field>(
    code: &LinearCode<F>,
    search: &Search,
) -> Result<LinearCode<F>, OperationError> {
    let ring = ring(code.problem(), search)?;
    let parts = code.subpackets() * ring.len();
    if parts * ring.len() > ldic_code::MAX_PARTS {
        return Err(OperationError::new(format!("{parts} subpackets are too many for one code")));
    }
    let turned: Vec<_> =
        rotations(&ring).map(|image| Subcode::embed(code, &image)).try_collect()?;
    let uses = turned.iter().map(|code| (code, 1));
    Ok(LinearCode::time_share(code.problem(), code.field(), parts, uses)?)
}

/// [`symmetrise`] for a table code, linear or not. The table's rows are raised to the power `N`,
/// so it refuses all but the smallest.
#[doc(alias = "Lemma 8")]
pub fn symmetrise_table(code: &TableCode, search: &Search) -> Result<TableCode, OperationError> {
    let ring = ring(code.problem(), search)?;
    let (order, length, rows) = (ring.len(), code.length(), code.table().len());
    let total = (rows.checked_pow(order as u32))
        .filter(|total| total.saturating_mul(order * length.max(1)) <= MOST_LETTERS)
        .ok_or_else(|| {
            OperationError::new(format!("a table of {rows}^{order} rows is too large"))
        })?;
    let images = rotations(&ring).collect_vec();
    let values = usize::from(code.alphabet()).pow(code.subpackets() as u32);
    let codeword = |row: usize| {
        let value = |message: usize, generation: usize| {
            row / values.pow((order * order - 1 - (message * order + generation)) as u32) % values
        };
        let turned = |(generation, image): (usize, &Vec<usize>)| {
            &code.table()[image.iter().fold(0, |row, &to| row * values + value(to, generation))]
        };
        search.check().map(|()| images.iter().enumerate().flat_map(turned).copied().collect())
    };
    let table = (0..total).map(codeword).try_collect()?;
    let mut queries = vec![Vec::new(); order];
    for (generation, image) in images.iter().enumerate() {
        let moved = |symbol: &Symbol| Symbol::new(generation * length + symbol.index());
        for (query, &to) in code.queries().iter().zip(image) {
            queries[to].extend(query.iter().map(moved));
        }
    }
    let parts = code.subpackets() * order;
    Ok(TableCode::new(code.problem().clone(), code.alphabet(), parts, table, queries)?)
}
