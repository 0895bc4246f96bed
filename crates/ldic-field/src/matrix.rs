use fixedbitset::FixedBitSet;

use crate::{Field, FieldError, binary};

/// A dense matrix. Over GF(2), elimination works on 64 entries at a time.
#[derive(Clone, Debug)]
pub struct Matrix<F: Field> {
    field: F,
    columns: usize,
    rows: Vec<Vec<F::Element>>,
}

impl<F: Field> Matrix<F> {
    /// The matrix with these rows, which must have equal lengths.
    pub fn from_rows(field: F, rows: Vec<Vec<F::Element>>) -> Result<Self, FieldError> {
        let columns = rows.first().map_or(0, Vec::len);
        let fits = |row: &Vec<_>| row.len() == columns && row.iter().all(|&a| field.contains(a));
        match rows.iter().position(|row| !fits(row)) {
            Some(row) => Err(FieldError::Row { row, columns }),
            None => Ok(Self { field, columns, rows }),
        }
    }

    /// The matrix whose entry in each row and column is `entry(row, column)`.
    pub fn from_fn(
        field: F,
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> F::Element,
    ) -> Self {
        let rows = (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect();
        Self { field, columns, rows }
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<F::Element>] {
        &self.rows
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.columns
    }

    /// The transpose.
    pub fn transposed(&self) -> Self {
        Self::from_fn(self.field.clone(), self.columns, self.rows.len(), |i, j| self.rows[j][i])
    }

    /// The product `A·x`. Entries that `vector` lacks count as zero.
    pub fn apply(&self, vector: &[F::Element]) -> Vec<F::Element> {
        let field = &self.field;
        let dot = |row: &Vec<_>| {
            row.iter()
                .zip(vector)
                .fold(field.zero(), |sum, (&a, &b)| field.add(sum, field.mul(a, b)))
        };
        self.rows.iter().map(dot).collect()
    }

    /// The rank.
    pub fn rank(&self) -> usize {
        self.clone().reduce().len()
    }

    /// One `x` with `A·x = target`, if there is any.
    pub fn solve(&self, target: &[F::Element]) -> Option<Vec<F::Element>> {
        if target.len() != self.rows.len() {
            return None;
        }
        let entry = |i: usize, j: usize| self.rows[i].get(j).copied().unwrap_or(target[i]);
        let mut augmented =
            Self::from_fn(self.field.clone(), target.len(), self.columns + 1, entry);
        let mut solution = vec![self.field.zero(); self.columns];
        for (row, pivot) in augmented.reduce().into_iter().enumerate() {
            *solution.get_mut(pivot)? = augmented.rows[row][self.columns];
        }
        Some(solution)
    }

    /// A basis of the vectors `x` with `A·x = 0`.
    pub fn null_space(&self) -> Vec<Vec<F::Element>> {
        let mut reduced = self.clone();
        let pivots = reduced.reduce();
        let vector = |free: usize| {
            let mut vector = vec![self.field.zero(); self.columns];
            vector[free] = self.field.one();
            for (row, &pivot) in reduced.rows.iter().zip(&pivots) {
                vector[pivot] = self.field.neg(row[free]);
            }
            vector
        };
        (0..self.columns)
            .filter(|column| pivots.binary_search(column).is_err())
            .map(vector)
            .collect()
    }

    /// Brings the matrix to reduced row echelon form and returns the pivot columns.
    pub fn reduce(&mut self) -> Vec<usize> {
        if self.field.order() == Some(2) {
            return self.reduce_packed();
        }
        let field = &self.field;
        let mut pivots = Vec::new();
        for column in 0..self.columns {
            let rank = pivots.len();
            let invertible = |row: usize| Some((row, field.inverse(self.rows[row][column])?));
            let Some((found, scale)) = (rank..self.rows.len()).find_map(invertible) else {
                continue;
            };
            self.rows.swap(rank, found);
            let pivot: Vec<_> = self.rows[rank].iter().map(|&a| field.mul(a, scale)).collect();
            for row in self.rows.iter_mut().filter(|row| !field.is_zero(row[column])) {
                let factor = field.neg(row[column]);
                for (a, &b) in row.iter_mut().zip(&pivot).skip(column) {
                    *a = field.add(*a, field.mul(factor, b));
                }
            }
            self.rows[rank] = pivot;
            pivots.push(column);
        }
        pivots
    }

    fn reduce_packed(&mut self) -> Vec<usize> {
        let (zero, one) = (self.field.zero(), self.field.one());
        let pack = |row: &Vec<_>| {
            let mut bits = FixedBitSet::with_capacity(self.columns);
            bits.extend((0..self.columns).filter(|&column| row[column] == one));
            bits
        };
        let mut packed: Vec<_> = self.rows.iter().map(pack).collect();
        let pivots = binary::reduce(&mut packed, self.columns);
        for (row, bits) in self.rows.iter_mut().zip(&packed) {
            row.fill(zero);
            bits.ones().for_each(|column| row[column] = one);
        }
        pivots
    }
}
