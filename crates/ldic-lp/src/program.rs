use itertools::Itertools;
use ldic_core::Rational;

/// Minimise `c·x` subject to `A·x ≤ b` and `x ≥ 0`, where `A` has whole entries.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) limits: Vec<Rational>,
    pub(crate) costs: Vec<Rational>,
    pub(crate) columns: Vec<Vec<(usize, i64)>>,
}

/// Why a program has no optimum to report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsolved {
    /// No point meets the constraints.
    #[error("the program is infeasible")]
    Infeasible,
    /// The cost has no lower limit.
    #[error("the program is unbounded")]
    Unbounded,
    /// The deadline struck, or floating point was not precise enough.
    #[error("the solver gave up")]
    GaveUp,
}

impl From<ldic_core::Interrupted> for Unsolved {
    fn from(_: ldic_core::Interrupted) -> Self {
        Self::GaveUp
    }
}

impl Program {
    /// A program with these right-hand sides `b` and no variables yet.
    pub fn new(limits: Vec<Rational>) -> Self {
        Self { limits, ..Self::default() }
    }

    /// Adds a variable with its cost and its entries as `(row, value)`, and returns its number.
    /// Entries in the same row add up. Panics if a row is out of range.
    pub fn add_column(&mut self, cost: Rational, entries: Vec<(usize, i64)>) -> usize {
        let rows = self.limits.len();
        for (row, _) in &entries {
            assert!(*row < rows, "a column has an entry in row {row}, but there are {rows} rows");
        }
        self.costs.push(cost);
        self.columns.push(entries);
        self.columns.len() - 1
    }

    /// Changes a column's cost. Panics if the column is out of range.
    pub fn set_cost(&mut self, column: usize, cost: Rational) {
        self.costs[column] = cost;
    }

    /// Changes a row's right-hand side. Panics if the row is out of range.
    pub fn set_limit(&mut self, row: usize, limit: Rational) {
        self.limits[row] = limit;
    }

    /// `c·x` for a solution given by its non-zero variables. Panics if one is out of range.
    pub fn cost_of(&self, solution: &[(usize, Rational)]) -> Rational {
        solution.iter().map(|(column, value)| &self.costs[*column] * value).sum()
    }

    /// Whether a solution, given by its non-zero variables, meets every constraint exactly.
    pub(crate) fn allows(&self, solution: &[(usize, Rational)]) -> bool {
        let mut slack = self.limits.clone();
        for (column, value) in solution {
            for &(row, entry) in &self.columns[*column] {
                slack[row] -= value * Rational::from(entry);
            }
        }
        !slack.iter().chain(solution.iter().map(|entry| &entry.1)).any(Rational::is_negative)
    }
}

/// A column's entries in increasing order of row, with one entry for each row that it names.
pub(crate) fn merged(entries: &[(usize, i64)]) -> impl Iterator<Item = (usize, f64)> {
    let by_row = entries.iter().sorted().map(|&(row, value)| (row, value as f64));
    by_row.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) })
}
