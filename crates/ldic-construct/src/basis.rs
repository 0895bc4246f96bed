//! The choice of symbols for a code whose fitting matrix is given, which decides who reads what.

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::{FittingMatrix, LinearCode, Subcode, Symbol, Term};
use ldic_core::Search;
use ldic_field::{Field, Span, SparseVector, add_scaled, normalised};
use ldic_graph::Problem;

/// Exchanges are tried up to this many receivers.
pub const LARGEST_EXCHANGED: usize = 100;

/// Symbols that span a fitting matrix, and the receivers' weights on each of them.
pub struct Basis<F: Field> {
    /// The symbols, each as a sum of messages.
    pub symbols: Vec<SparseVector<F>>,
    readers: Vec<SparseVector<F>>,
}

impl<F: Field> Basis<F> {
    /// The first independent columns, when all the receivers are taken in this order.
    fn new(field: &F, matrix: &FittingMatrix<F>, order: &[usize]) -> Option<Self> {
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

    /// A basis in which reads cost little, where column `k` is a part for receiver `owners[k]`, in
    /// increasing order, and each receiver pays its toll. The seed breaks ties.
    pub fn cheap(
        field: &F,
        matrix: &FittingMatrix<F>,
        owners: &[usize],
        toll: &[f64],
        search: &Search,
    ) -> Option<Self> {
        let mut rng = Rng::with_seed(search.seed());
        let toll = toll.iter().map(|toll| toll + 1e-6 * (1.0 + rng.f64())).collect_vec();
        let by_toll = |&a: &usize, &b: &usize| toll[owners[b]].total_cmp(&toll[owners[a]]);
        let mut basis =
            Self::new(field, matrix, &(0..owners.len()).sorted_by(by_toll).collect_vec())?;
        if toll.len() <= LARGEST_EXCHANGED {
            while !search.is_over() && basis.exchange(field, owners, &toll) {}
        }
        Some(basis)
    }

    /// Adds a multiple of one symbol to another wherever that lowers the cost of all reads, counted
    /// as squares so that they also even out. Tells whether anything changed.
    fn exchange(&mut self, field: &F, owners: &[usize], toll: &[f64]) -> bool {
        fn paying<E>(readers: &[(usize, E)], owners: &[usize]) -> impl Iterator<Item = usize> {
            readers.iter().map(|entry| owners[entry.0]).dedup()
        }
        let mut reads = vec![0usize; toll.len()];
        self.readers
            .iter()
            .flat_map(|column| paying(column, owners))
            .for_each(|payer| reads[payer] += 1);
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
                .find_map(|&(receiver, weight)| field.div(weight, weight_on_b(receiver)?))
            else {
                continue;
            };
            let new = add_scaled(field, &self.readers[a], field.neg(scale), &self.readers[b]);
            paying(&self.readers[a], owners).for_each(|payer| reads[payer] -= 1);
            let cost = |readers: &SparseVector<F>| {
                paying(readers, owners)
                    .map(|payer| toll[payer] * (1 + reads[payer]) as f64)
                    .sum::<f64>()
            };
            if cost(&new) < cost(&self.readers[a]) - 1e-9 {
                self.symbols[b] = add_scaled(field, &self.symbols[b], scale, &self.symbols[a]);
                self.readers[a] = new;
                changed = true;
            }
            paying(&self.readers[a], owners).for_each(|payer| reads[payer] += 1);
        }
        changed
    }

    /// The code for the problem that the matrix fits.
    pub fn code(&self, problem: Problem, field: &F) -> Option<LinearCode<F>> {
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
    pub fn starting_with(field: &F, matrix: &FittingMatrix<F>, first: &[usize]) -> Self {
        let order = first.iter().copied().chain(0..matrix.columns.len()).unique().collect_vec();
        Self::new(field, matrix, &order).expect("a matrix's columns span it")
    }

    /// Each receiver's column as a combination of the symbols.
    pub fn coordinates(&self, order: usize) -> Vec<SparseVector<F>> {
        transposed::<F>(&self.readers, order)
    }

    /// The symbols that each of so many columns is a combination of.
    pub fn reads(&self, columns: usize) -> Vec<Vec<usize>> {
        let support = |vector: SparseVector<F>| vector.into_iter().map(|entry| entry.0).collect();
        self.coordinates(columns).into_iter().map(support).collect()
    }

    /// The sum of the symbols with these weights.
    pub fn combination(&self, field: &F, weights: &SparseVector<F>) -> SparseVector<F> {
        combination(field, &self.symbols, weights)
    }

    /// The code for receivers `0..order`.
    pub fn subcode(&self, order: usize) -> Subcode<F> {
        Subcode::new((0..order).collect(), self.symbols.clone(), self.reads(order))
            .expect("every index is in range")
    }
}

/// The sum of the vectors with these weights.
pub fn combination<F: Field>(
    field: &F,
    vectors: &[SparseVector<F>],
    weights: &SparseVector<F>,
) -> SparseVector<F> {
    let terms = weights.iter().flat_map(|&(index, weight)| {
        vectors[index].iter().map(move |&(row, value)| (row, field.mul(weight, value)))
    });
    normalised(field, terms.collect())
}

/// The columns of the matrix with these rows.
pub fn transposed<F: Field>(rows: &[SparseVector<F>], width: usize) -> Vec<SparseVector<F>> {
    let mut columns = vec![Vec::new(); width];
    for (index, row) in rows.iter().enumerate() {
        row.iter().for_each(|&(column, value)| columns[column].push((index, value)));
    }
    columns
}
