//! The shortest scalar linear code, from a fitting matrix of least rank.
//!
//! Any basis of the matrix's column space is an encoder, and the basis decides the localities.
//! The symbols are columns of the matrix, so their receivers read one symbol each; exchanges then
//! lower what the others read, and each receiver takes its sparsest decoder.

use ldic_bounds::minrank_with_effort;
use ldic_code::{FittingMatrix, Subcode, Symbol};
use ldic_core::Search;
use ldic_field::Field;
use ldic_graph::Digraph;

use super::scalar_search::{needs_no_pricing, neighbourhoods};
use crate::basis::{Basis, LARGEST_EXCHANGED};
use crate::task::{Prices, Scheme, Task};
use crate::{Inapplicable, sparsest_queries};

/// Exact sparsest decoders are found up to this length.
const LONGEST_SPARSEST: usize = 10;

pub(crate) struct Minrank;

impl<F: Field> Scheme<F> for Minrank {
    fn name(&self) -> &'static str {
        "minrank"
    }

    fn summary(&self) -> &'static str {
        "the shortest scalar linear code, with sparsest decoders, time-shared over its bases"
    }

    fn subcodes(&self, task: &Task<F>, search: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        if task.needs_locality_one() && !task.has_one_scheme() {
            return Ok(Vec::new());
        }
        let matrix =
            &task.minrank(&search.share(if task.has_one_scheme() { 0.9 } else { 0.4 })).matrix;
        Ok(sparse_code(task.digraph(), task.field(), matrix, &vec![1.0; task.order()], search)
            .into_iter()
            .collect())
    }

    fn price(&self, task: &Task<F>, prices: &Prices, search: &Search) -> Vec<Subcode<F>> {
        let (digraph, field) = (task.digraph(), task.field());
        if needs_no_pricing(task) || task.order() > LARGEST_EXCHANGED && task.has_one_scheme() {
            return Vec::new();
        }
        let whole = (task.order() <= LARGEST_EXCHANGED).then(|| {
            sparse_code(digraph, field, &task.minrank(search).matrix, &prices.toll, search)
        });
        let part = |members: Vec<usize>| subproblem_code(task, &members, prices, search);
        let (size, count) = (
            8 + search.seed() as usize % 8,
            if task.has_one_scheme() { 0 } else { 4 + 2 * prices.failures },
        );
        neighbourhoods(task, prices, size, search)
            .take(count)
            .filter_map(part)
            .chain(whole.flatten())
            .collect()
    }
}

/// The shortest code that a quick search finds for these receivers, made cheap at the prices.
pub(super) fn subproblem_code<F: Field>(
    task: &Task<F>,
    members: &[usize],
    prices: &Prices,
    search: &Search,
) -> Option<Subcode<F>> {
    let (induced, field) = (task.digraph().induced(members), task.field());
    let toll: Vec<_> = members.iter().map(|&member| prices.toll[member]).collect();
    let matrix = minrank_with_effort(&induced, field, 64, search).matrix;
    Some(sparse_code(&induced, field, &matrix, &toll, search)?.renamed(members))
}

/// A code as long as the matrix's rank, in which reads cost little at these tolls.
pub(super) fn sparse_code<F: Field>(
    digraph: &Digraph,
    field: &F,
    matrix: &FittingMatrix<F>,
    toll: &[f64],
    search: &Search,
) -> Option<Subcode<F>> {
    let everyone: Vec<_> = (0..digraph.order()).collect();
    let basis = Basis::cheap(field, matrix, &everyone, toll, search)?;
    let code = basis.code(digraph.to_problem(), field)?;
    let everything = vec![
        (0..basis.symbols.len()).map(Symbol::new).collect();
        digraph.order().min(LARGEST_EXCHANGED)
    ];
    let short = basis.symbols.len() <= LONGEST_SPARSEST;
    let sparsest = short
        .then(|| code.clone().with_queries(everything).ok())
        .flatten()
        .map(|code| sparsest_queries(code, search));
    Subcode::embed(&sparsest.filter(|found| found.1).map_or(code, |found| found.0), &everyone).ok()
}
