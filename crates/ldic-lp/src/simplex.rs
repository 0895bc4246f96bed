//! A simplex method that keeps its basis between solves.
//!
//! Column generation solves thousands of programs that differ by a few columns, and an exact
//! answer needs the optimal basis. `good_lp` offers neither a warm start nor the basis.

use fastrand::Rng;
use ldic_core::{Rational, Search};

use crate::inverse::{Inverse, Product, denoised};
use crate::program::{Program, Unsolved};

pub(crate) const TOLERANCE: f64 = 1e-9;

/// A [`Program`] with the basis of its last solve.
///
/// Inside, variable `i < rows` is the slack of row `i`, and column `j` is variable `rows + j`.
#[derive(Clone, Debug)]
pub struct Simplex {
    pub(crate) program: Program,
    /// The entries of each row, as `(variable, value)`, slack included.
    pub(crate) by_row: Vec<Vec<(u32, f32)>>,
    pub(crate) inverse: Inverse,
    pub(crate) basis: Vec<usize>,
    pub(crate) position: Vec<Option<u32>>,
    /// The right-hand sides and the costs in use, which a phase perturbs against stalling.
    pub(crate) limits: Vec<f64>,
    pub(crate) costs: Vec<f64>,
    pub(crate) values: Vec<f64>,
    pub(crate) reduced: Vec<f64>,
    /// The squared length of each variable's edge, or zero where it is not known.
    pub(crate) edges: Vec<f64>,
    pub(crate) pivots: usize,
    pub(crate) rng: Rng,
}

/// The columns of a basis, and the rows whose slacks they replace.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Basis {
    /// The columns.
    pub columns: Vec<usize>,
    /// The rows, which hold with equality.
    pub rows: Vec<usize>,
}

impl Basis {
    /// The basis of these columns and rows.
    pub fn new(columns: Vec<usize>, rows: Vec<usize>) -> Self {
        Self { columns, rows }
    }
}

impl Simplex {
    /// Starts from the basis of all slacks. Memory grows with the square of the rows.
    pub fn new(program: Program) -> Self {
        let rows = program.limits.len();
        let mut simplex = Self {
            program: Program::new(program.limits),
            by_row: (0..rows).map(|row| vec![(row as u32, 1.0)]).collect(),
            inverse: Inverse::identity(rows),
            basis: (0..rows).collect(),
            position: (0..rows as u32).map(Some).collect(),
            limits: Vec::new(),
            costs: Vec::new(),
            values: vec![0.0; rows],
            reduced: vec![0.0; rows],
            edges: vec![0.0; rows],
            pivots: 0,
            rng: Rng::with_seed(0),
        };
        for (cost, entries) in program.costs.into_iter().zip(program.columns) {
            simplex.add_column(cost, entries);
        }
        simplex
    }

    /// Starts from as much of this basis as is independent, which lets a program that has gained or
    /// lost rows go on from its last optimum. Panics if a column or a row is out of range.
    pub fn from_basis(program: Program, basis: Basis, search: &Search) -> Result<Self, Unsolved> {
        let mut simplex = Self::new(program);
        simplex.invert(basis, search)?;
        Ok(simplex)
    }

    /// The current basis.
    pub fn basis(&self) -> Basis {
        let rows = self.basis.len();
        let columns = self.basis.iter().filter_map(|variable| variable.checked_sub(rows));
        let tight = (0..rows).filter(|&slack| self.position[slack].is_none());
        Basis::new(columns.collect(), tight.collect())
    }

    /// As [`Program::add_column`], keeping the basis.
    pub fn add_column(&mut self, cost: Rational, entries: Vec<(usize, i64)>) -> usize {
        let column = self.program.add_column(cost, entries);
        for &(row, value) in &self.program.columns[column] {
            self.by_row[row].push((self.position.len() as u32, value as f32));
        }
        self.position.push(None);
        self.reduced.push(0.0);
        self.edges.push(0.0);
        column
    }

    /// As [`Program::set_cost`], keeping the basis.
    pub fn set_cost(&mut self, column: usize, cost: Rational) {
        self.program.set_cost(column, cost);
    }

    /// As [`Program::set_limit`], keeping the basis.
    pub fn set_limit(&mut self, row: usize, limit: Rational) {
        self.program.set_limit(row, limit);
    }

    /// A hint: the non-zero variables at the current basis.
    pub fn solution(&self) -> Vec<(usize, f64)> {
        let column = |(variable, &value): (&usize, &f64)| {
            Some((variable.checked_sub(self.basis.len())?, value))
        };
        self.basis
            .iter()
            .zip(&self.values)
            .filter_map(column)
            .filter(|entry| entry.1 > TOLERANCE)
            .collect()
    }

    /// A hint: for each row, how much the cost would fall if its right-hand side grew by 1.
    pub fn prices(&self) -> Vec<f64> {
        self.reduced[..self.basis.len()]
            .iter()
            .map(|&price| if price > TOLERANCE { price } else { 0.0 })
            .collect()
    }

    /// A hint: for each column, the least that the cost rises for each unit of it.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.reduced[self.basis.len()..]
    }

    /// How many pivots all solves have taken: a measure of work that is the same on every run.
    pub fn pivots(&self) -> usize {
        self.pivots
    }

    pub(crate) fn entries(&self, variable: usize) -> impl Iterator<Item = (usize, i64)> {
        let column =
            variable.checked_sub(self.basis.len()).map(|column| &self.program.columns[column]);
        column.into_iter().flatten().copied().chain(column.is_none().then_some((variable, 1)))
    }

    /// The variable's column in terms of the basis.
    pub(crate) fn image(&self, variable: usize) -> Vec<f64> {
        let mut image =
            self.inverse.times(self.entries(variable).map(|(row, value)| (row, value as f64)));
        image.iter_mut().for_each(|value| *value = denoised(*value));
        image
    }

    /// `vᵀ·A`, for every variable.
    pub(crate) fn combination(&self, vector: &[f64], sums: &mut Vec<f64>) {
        sums.clear();
        sums.resize(self.position.len(), 0.0);
        for (row, &weight) in self.by_row.iter().zip(vector).filter(|entry| *entry.1 != 0.0) {
            row.iter().for_each(|&(variable, value)| {
                sums[variable as usize] += weight * f64::from(value)
            });
        }
    }

    /// Computes the values and the reduced costs anew, and the inverse too if it has drifted.
    pub(crate) fn refresh(&mut self, search: &Search) -> Result<(), Unsolved> {
        if self.drift() > 1e-10 {
            self.invert(self.basis(), search)?;
        }
        self.values = self.inverse.times(self.limits.iter().copied().enumerate());
        let basic_costs: Vec<_> = self.basis.iter().map(|&variable| self.costs[variable]).collect();
        let mut reduced = std::mem::take(&mut self.reduced);
        self.combination(&self.inverse.premultiplied(&basic_costs), &mut reduced);
        for ((reduced, cost), position) in reduced.iter_mut().zip(&self.costs).zip(&self.position) {
            *reduced = if position.is_some() { 0.0 } else { cost - *reduced };
        }
        self.reduced = reduced;
        Ok(())
    }

    /// How far `B⁻¹·B·v` is from `v`, for one uneven `v`.
    fn drift(&self) -> f64 {
        let probe = |position: usize| 1.0 + (position % 7) as f64 / 7.0;
        let mut sum = vec![0.0; self.basis.len()];
        for (position, &variable) in self.basis.iter().enumerate() {
            self.entries(variable)
                .for_each(|(row, value)| sum[row] += probe(position) * value as f64);
        }
        let back = self.inverse.times(sum.into_iter().enumerate());
        back.iter()
            .enumerate()
            .map(|(position, value)| (value - probe(position)).abs())
            .fold(0.0, f64::max)
    }

    /// Inverts a basis from scratch. A column that has become dependent gives way to a slack.
    fn invert(&mut self, basis: Basis, search: &Search) -> Result<(), Unsolved> {
        let (rows, Basis { mut columns, rows: mut open }) = (self.basis.len(), basis);
        columns.sort_by_key(|&column| self.program.columns[column].len());
        self.inverse = Inverse::identity(rows);
        self.basis = (0..rows).collect();
        self.position
            .iter_mut()
            .enumerate()
            .for_each(|(variable, at)| *at = (variable < rows).then_some(variable as u32));
        for variable in columns.into_iter().map(|column| rows + column) {
            search.check()?;
            let image = self.image(variable);
            let largest = (0..open.len())
                .max_by(|&a, &b| image[open[a]].abs().total_cmp(&image[open[b]].abs()));
            if let Some(at) = largest.filter(|&at| image[open[at]].abs() > 1e-7) {
                let position = open.swap_remove(at);
                self.exchange(variable, position, &image, &self.inverse.row(position), false);
            }
        }
        Ok(())
    }

    /// Puts a variable into the basis, and returns what [`Inverse::exchange`] does.
    pub(crate) fn exchange(
        &mut self,
        entering: usize,
        position: usize,
        image: &[f64],
        row: &[f64],
        primal: bool,
    ) -> Vec<f64> {
        let wanted = if primal { Product::Image(&self.position) } else { Product::Row };
        let products = self.inverse.exchange(position, image, row, wanted);
        self.position[std::mem::replace(&mut self.basis[position], entering)] = None;
        self.position[entering] = Some(position as u32);
        products
    }
}
