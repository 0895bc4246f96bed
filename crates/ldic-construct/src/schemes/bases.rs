//! Scalar codes whose symbols are columns of a fitting matrix, as Lemma 14 and Theorem 9 use them.

use itertools::Itertools;
use ldic_code::{FittingMatrix, LinearCode, Subcode};
use ldic_field::{Field, SparseVector, normalised};
use ldic_graph::Search;

pub(crate) use super::minrank::Basis;
use crate::Task;

impl<F: Field> Basis<F> {
    /// The basis that takes the columns of `first` before any others. If they are independent, as
    /// those of an acyclic set are, their receivers read one symbol each.
    pub(crate) fn starting_with(field: &F, matrix: &FittingMatrix<F>, first: &[usize]) -> Self {
        let order = first.iter().copied().chain(0..matrix.columns.len()).unique().collect_vec();
        Self::new(field, matrix, &order).expect("a matrix's columns span it")
    }

    /// Each receiver's column as a combination of the symbols.
    pub(crate) fn coordinates(&self, order: usize) -> Vec<SparseVector<F>> {
        let mut coordinates = vec![Vec::new(); order];
        for (symbol, readers) in self.readers.iter().enumerate() {
            for &(receiver, weight) in readers {
                coordinates[receiver].push((symbol, weight));
            }
        }
        coordinates
    }

    /// The sum of the symbols with these weights.
    pub(crate) fn combination(&self, field: &F, weights: &SparseVector<F>) -> SparseVector<F> {
        let terms = weights.iter().flat_map(|&(symbol, weight)| {
            self.symbols[symbol].iter().map(move |&(row, value)| (row, field.mul(weight, value)))
        });
        normalised(field, terms.collect())
    }

    /// The code for receivers `0..order`.
    pub(crate) fn subcode(&self, order: usize) -> Subcode<F> {
        let support = |vector: SparseVector<F>| vector.into_iter().map(|entry| entry.0).collect();
        let reads = self.coordinates(order).into_iter().map(support).collect();
        Subcode::new((0..order).collect(), self.symbols.clone(), reads)
            .expect("every index is in range")
    }
}

/// The matrix with its code, and then those that come from replacing the column of whoever reads
/// the most by a unit vector, until all read one symbol. The rank rises by at most 1 at each step.
pub(super) fn rising_ranks<F: Field>(
    field: &F,
    matrix: &FittingMatrix<F>,
    search: &Search,
) -> impl Iterator<Item = (FittingMatrix<F>, Subcode<F>)> {
    let (order, mut units) = (matrix.columns.len(), Vec::new());
    let first = (matrix.clone(), Basis::starting_with(field, matrix, &[]).subcode(order));
    std::iter::successors(Some(first), move |(matrix, code)| {
        let (heaviest, _, reads) = code.shares().max_by_key(|share| share.2)?;
        (reads > 1 && !search.is_over()).then(|| {
            let mut matrix = matrix.clone();
            matrix.columns[heaviest] = vec![(heaviest, field.one())];
            units.push(heaviest);
            let code = Basis::starting_with(field, &matrix, &units).subcode(order);
            (matrix, code)
        })
    })
}

/// These subcodes, each used once, as one that gives every receiver this many parts.
pub(super) fn joined<'a, F: Field>(
    task: &Task<F>,
    parts: usize,
    subcodes: impl IntoIterator<Item = &'a Subcode<F>>,
) -> Option<Subcode<F>> {
    let uses = subcodes.into_iter().map(|subcode| (subcode, 1));
    let code = LinearCode::time_share(task.problem(), task.field(), parts, uses).ok()?;
    Subcode::embed(&code, &(0..task.order()).collect_vec()).ok()
}

/// Whether time-shared scalar codes can add nothing to what the other schemes in use list: all
/// cliques for locality 1, and all Pareto-optimal scalar codes for the smallest problems.
pub(super) fn is_outdone<F: Field>(task: &Task<F>) -> bool {
    let listed = match task.field().order() {
        Some(2) => super::scalar_search::COMPLETE,
        Some(3 | 4) => 5,
        _ => 2,
    };
    !task.has_one_scheme() && (task.needs_locality_one() || task.order() <= listed)
}
