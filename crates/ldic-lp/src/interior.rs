//! Short exact solutions of programs that are too degenerate for the simplex method.
//!
//! Mehrotra's interior-point method finds out which columns matter. A small charge on every column
//! steers it to a solution with few of them, and the simplex method then solves the true program
//! on those alone. The normal equations of an entropy program fill in almost completely, so a
//! dense factorisation is several times quicker than a sparse one.

use fastrand::Rng;
use itertools::{Itertools, izip};
use ldic_core::{Rational, Search};

use crate::cholesky::Cholesky;
use crate::inverse::{add_scaled, dot};
use crate::program::{Program, Unsolved, merged};
use crate::simplex::Simplex;

/// Up to this many rows, the simplex method alone is quicker.
const FEW_ROWS: usize = 150;

const CHARGE: f64 = 2e-5;
const MOST_STEPS: usize = 50;

/// A path below this cost is following a ray, which its support shows until the numbers overflow.
const RUNAWAY_COST: f64 = -1e12;

/// What [`Program::solve_sparsely`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparseSolution {
    /// The non-zero variables, which meet every constraint exactly.
    pub solution: Vec<(usize, Rational)>,
    /// A hint at the price of each row.
    pub prices: Vec<f64>,
}

impl Program {
    /// A solution with few columns whose cost is nearly always the least, and within about `1e-3`
    /// of it where the variables are of the order of 1. It stops early at a cost of `enough`.
    ///
    /// A program with a negative right-hand side is left to the simplex method, since a few of its
    /// columns may have no solution at all.
    pub fn solve_sparsely(
        &self,
        enough: &Rational,
        search: &Search,
    ) -> Result<SparseSolution, Unsolved> {
        if self.limits.len() <= FEW_ROWS || self.limits.iter().any(Rational::is_negative) {
            let mut simplex = Simplex::new(self.clone());
            simplex.solve(search)?;
            return Ok(SparseSolution {
                solution: simplex.exact_solution(search).ok_or(Unsolved::GaveUp)?,
                prices: simplex.prices(),
            });
        }
        let mut path = Path::new(self, search.seed());
        for step in 1.. {
            path.step(search)?;
            let (cost, gap) = (dot(&path.costs, &path.x), dot(&path.x, &path.z));
            if !gap.is_finite() {
                break;
            }
            let finished = gap < 2e-6 || step == MOST_STEPS || cost < RUNAWAY_COST;
            let promising = gap < 2e-2 && cost < enough.to_f64() + 2e-2 + gap;
            if finished || promising {
                let solve = |most| self.solve_on(&path.support(self.columns.len(), most), search);
                // Half as many columns as rows are usually enough, but an optimum may need all.
                let mut solution = solve(self.limits.len() / 2);
                let falls_short = |found: &Vec<_>| self.cost_of(found).to_f64() > cost + 1e-3;
                if finished && solution.as_ref().is_ok_and(falls_short) {
                    solution = solve(self.limits.len());
                }
                if finished
                    || solution.as_ref().is_ok_and(|solution| self.cost_of(solution) <= *enough)
                {
                    return Ok(SparseSolution {
                        solution: solution?,
                        prices: path.y.iter().rev().map(|price| -price).collect(),
                    });
                }
            }
        }
        Err(Unsolved::GaveUp)
    }

    fn solve_on(
        &self,
        support: &[usize],
        search: &Search,
    ) -> Result<Vec<(usize, Rational)>, Unsolved> {
        let rows: Vec<_> = support
            .iter()
            .flat_map(|&column| &self.columns[column])
            .map(|entry| entry.0)
            .sorted()
            .dedup()
            .collect();
        let mut small = Program::new(rows.iter().map(|&row| self.limits[row].clone()).collect());
        for &column in support {
            let entries = self.columns[column]
                .iter()
                .map(|&(row, value)| (rows.partition_point(|&kept| kept < row), value));
            small.add_column(self.costs[column].clone(), entries.collect());
        }
        let mut simplex = Simplex::new(small);
        simplex.solve(search)?;
        let solution = simplex.exact_solution(search).ok_or(Unsolved::GaveUp)?;
        Ok(solution.into_iter().map(|(column, value)| (support[column], value)).collect())
    }
}

/// A point on the way to the optimum of `min c·x, A·x = b, x ≥ 0` and of its dual `Aᵀy + z = c`.
/// Slacks are the last columns. Rows are in reverse order, so that the first ones, which most
/// columns share, are eliminated last.
struct Path {
    columns: Vec<Vec<(usize, f64)>>,
    limits: Vec<f64>,
    costs: Vec<f64>,
    x: Vec<f64>,
    y: Vec<f64>,
    z: Vec<f64>,
    normal: Cholesky,
}

impl Path {
    fn new(program: &Program, seed: u64) -> Self {
        let (rows, mut rng) = (program.limits.len(), Rng::with_seed(seed));
        let reversed = |entries: &Vec<(usize, i64)>| {
            merged(entries)
                .map(|(row, value)| (rows - 1 - row, value))
                .sorted_by_key(|entry| entry.0)
                .collect()
        };
        let columns: Vec<_> = program
            .columns
            .iter()
            .map(reversed)
            .chain((0..rows).map(|row| vec![(row, 1.0)]))
            .collect();
        let costs =
            program.costs.iter().map(Rational::to_f64).chain(std::iter::repeat_n(0.0, rows));
        let costs = costs.map(|cost| cost + CHARGE * (1.0 + rng.f64())).collect();
        // Uneven limits make the prices a vertex, whose denominators are small.
        let limits = program
            .limits
            .iter()
            .rev()
            .map(|limit| limit.to_f64() * (1.0 + 1e-4 * rng.f64()))
            .collect();
        let (x, z) = (vec![0.1; columns.len()], vec![1.0; columns.len()]);
        let normal = Cholesky::new(rows, &columns);
        Self { columns, limits, costs, x, y: vec![0.0; rows], z, normal }
    }

    /// Up to `most` columns that are likeliest to be in the optimum, among the first `count`.
    fn support(&self, count: usize, most: usize) -> Vec<usize> {
        let likeliest = (0..count).sorted_by(|&a, &b| self.x[b].total_cmp(&self.x[a]));
        likeliest.take_while(|&column| self.x[column] > 1e-5).take(most).collect()
    }

    fn step(&mut self, search: &Search) -> Result<(), Unsolved> {
        self.normal.clear();
        izip!(&self.columns, &self.x, &self.z)
            .for_each(|(column, x, z)| self.normal.add_square(x / z, column));
        self.normal.factor(search)?;
        let mut change: Vec<_> = izip!(&self.x, &self.z).map(|(x, z)| -x * z).collect();
        let (dx, _, dz) = self.direction(&change);
        let (primal, dual) = (reach(&self.x, &dx), reach(&self.z, &dz));
        let gap = dot(&self.x, &self.z);
        let predicted: f64 = izip!(&self.x, &dx, &self.z, &dz)
            .map(|(x, dx, z, dz)| (x + primal * dx) * (z + dual * dz))
            .sum();
        let centre = (predicted / gap).powi(3) * gap / self.x.len() as f64;
        izip!(&mut change, dx, dz).for_each(|(change, dx, dz)| *change += centre - dx * dz);
        let (dx, dy, dz) = self.direction(&change);
        let (primal, dual) = (0.99 * reach(&self.x, &dx), 0.99 * reach(&self.z, &dz));
        add_scaled(&mut self.x, primal, &dx);
        add_scaled(&mut self.y, dual, &dy);
        add_scaled(&mut self.z, dual, &dz);
        Ok(())
    }

    /// Newton's step to feasibility that changes each product `x·z` by the given amount.
    fn direction(&self, change: &[f64]) -> (Vec<f64>, Vec<f64>, Vec<f64>) {
        let priced = |column: &[(usize, f64)], prices: &[f64]| {
            column.iter().map(|&(row, value)| value * prices[row]).sum::<f64>()
        };
        let mut dz: Vec<_> = izip!(&self.columns, &self.costs, &self.z)
            .map(|(column, cost, z)| cost - priced(column, &self.y) - z)
            .collect();
        let mut dy = self.limits.clone();
        for (column, x, z, change, residual) in izip!(&self.columns, &self.x, &self.z, change, &dz)
        {
            let amount = x + (change - x * residual) / z;
            column.iter().for_each(|&(row, value)| dy[row] -= value * amount);
        }
        self.normal.solve(&mut dy);
        izip!(&mut dz, &self.columns).for_each(|(dz, column)| *dz -= priced(column, &dy));
        let dx = izip!(&self.x, &self.z, change, &dz)
            .map(|(x, z, change, dz)| (change - x * dz) / z)
            .collect();
        (dx, dy, dz)
    }
}

/// How much of the step, at most all, keeps every value positive.
fn reach(values: &[f64], step: &[f64]) -> f64 {
    izip!(values, step)
        .filter(|(_, step)| **step < 0.0)
        .map(|(value, step)| -value / step)
        .fold(1.0, f64::min)
}
