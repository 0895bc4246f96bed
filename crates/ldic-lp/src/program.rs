use ldic_code::Rational;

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

impl From<ldic_graph::Interrupted> for Unsolved {
    fn from(_: ldic_graph::Interrupted) -> Self {
        Self::GaveUp
    }
}

impl Program {
    /// A program with these right-hand sides `b` and no variables yet.
    pub fn new(limits: Vec<Rational>) -> Self {
        Self { limits, ..Self::default() }
    }

    /// Adds a variable with its cost and its entries in distinct rows, and returns its number.
    pub fn add_column(&mut self, cost: Rational, entries: Vec<(usize, i64)>) -> usize {
        self.costs.push(cost);
        self.columns.push(entries);
        self.columns.len() - 1
    }

    /// Changes a column's cost.
    pub fn set_cost(&mut self, column: usize, cost: Rational) {
        self.costs[column] = cost;
    }

    /// Changes a row's right-hand side.
    pub fn set_limit(&mut self, row: usize, limit: Rational) {
        self.limits[row] = limit;
    }

    /// `c·x` for a solution given by its non-zero variables.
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
