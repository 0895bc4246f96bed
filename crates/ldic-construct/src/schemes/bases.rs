//! Scalar codes whose symbols are columns of a fitting matrix, as Lemma 14 and Theorem 9 use them.

use itertools::Itertools;
use ldic_code::{FittingMatrix, LinearCode, Subcode, Symbol, Term};
use ldic_field::{Field, Span, SparseVector, add_scaled, normalised};
use ldic_graph::{Problem, Search};

use crate::Task;
use crate::effort::LARGEST_LISTED;

/// Symbols that span a fitting matrix, and the receivers' weights on each of them.
pub(crate) struct Basis<F: Field> {
    pub(crate) symbols: Vec<SparseVector<F>>,
    readers: Vec<SparseVector<F>>,
}

impl<F: Field> Basis<F> {
    /// The first independent columns, when all the receivers are taken in this order.
    pub(super) fn new(field: &F, matrix: &FittingMatrix<F>, order: &[usize]) -> Option<Self> {
        let mut span = Span::new(field.clone());
        let chosen: Vec<_> =
            (0..order.len()).filter(|&at| span.insert(matrix.columns[order[at]].clone())).collect();
        let mut readers = vec![Vec::new(); chosen.len()];
        for (receiver, column) in matrix.columns.iter().enumerate() {
            for (at, weight) in span.express(column.clone())? {
                readers[chosen.binary_search(&at).ok()?].push((receiver, weight));
            }
        }
        Some(Self {
            symbols: chosen.iter().map(|&at| matrix.columns[order[at]].clone()).collect(),
            readers,
        })
    }

    /// Adds a multiple of one symbol to another wherever that lowers the cost of all reads, counted
    /// as squares so that they also even out. Tells whether anything changed.
    pub(super) fn exchange(&mut self, field: &F, toll: &[f64]) -> bool {
        let mut reads = vec![0usize; toll.len()];
        self.readers.iter().flatten().for_each(|entry| reads[entry.0] += 1);
        let mut changed = false;
        for (a, b) in itertools::iproduct!(0..self.symbols.len(), 0..self.symbols.len())
            .filter(|(a, b)| a != b)
        {
            let weight_on_b = |receiver| {
                self.readers[b]
                    .binary_search_by_key(&receiver, |entry| entry.0)
                    .ok()
                    .map(|at| self.readers[b][at].1)
            };
            let Some(scale) = self.readers[a]
                .iter()
                .find_map(|&(receiver, own)| field.div(own, weight_on_b(receiver)?))
            else {
                continue;
            };
            let new = add_scaled(field, &self.readers[a], field.neg(scale), &self.readers[b]);
            self.readers[a].iter().for_each(|entry| reads[entry.0] -= 1);
            let cost = |readers: &SparseVector<F>| {
                readers.iter().map(|entry| toll[entry.0] * (1 + reads[entry.0]) as f64).sum::<f64>()
            };
            if cost(&new) < cost(&self.readers[a]) - 1e-9 {
                self.symbols[b] = add_scaled(field, &self.symbols[b], scale, &self.symbols[a]);
                self.readers[a] = new;
                changed = true;
            }
            self.readers[a].iter().for_each(|entry| reads[entry.0] += 1);
        }
        changed
    }

    pub(super) fn code(&self, problem: Problem, field: &F) -> Option<LinearCode<F>> {
        let support =
            |vector: &SparseVector<F>| vector.iter().map(|entry| Symbol::new(entry.0)).collect();
        let queries = self.coordinates(problem.receiver_count()).iter().map(support).collect();
        let symbols = self
            .symbols
            .iter()
            .map(|symbol| symbol.iter().map(|&entry| Term::from_entry(entry, 1)).collect())
            .collect();
        LinearCode::new(problem, field.clone(), 1, symbols, queries).ok()
    }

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
        Some(2) => LARGEST_LISTED,
        Some(3 | 4) => 5,
        _ => 2,
    };
    !task.has_one_scheme() && (task.needs_locality_one() || task.order() <= listed)
}
