//! Boolean formulas. This is the one module that knows the SAT solver.

use std::ops::Not;

use ldic_graph::Search;

/// A variable, its negation, or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal(i32);

impl Literal {
    /// The constant that always holds.
    pub const TRUE: Self = Self(1);
    /// The constant that never holds.
    pub const FALSE: Self = Self(-1);

    /// One of the two constants.
    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

struct Deadline(Search);

impl cadical::Callbacks for Deadline {
    fn terminate(&mut self) -> bool {
        self.0.is_over()
    }
}

/// A growing formula, with a solver that keeps what it has learnt between calls.
pub struct Formula {
    solver: cadical::Solver<Deadline>,
    variables: i32,
}

impl Default for Formula {
    fn default() -> Self {
        let mut solver = cadical::Solver::new();
        solver.add_clause([Literal::TRUE.0]);
        Self { solver, variables: 1 }
    }
}

impl Formula {
    /// A new variable.
    pub fn variable(&mut self) -> Literal {
        self.variables += 1;
        Literal(self.variables)
    }

    /// Requires at least one of the literals to hold.
    pub fn require(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.solver.add_clause(clause.into_iter().map(|literal| literal.0));
    }

    /// A literal that holds when both do.
    pub fn and(&mut self, a: Literal, b: Literal) -> Literal {
        match (a, b) {
            (Literal::FALSE, _) | (_, Literal::FALSE) => Literal::FALSE,
            (Literal::TRUE, other) | (other, Literal::TRUE) => other,
            _ => {
                let both = self.variable();
                self.require([!both, a]);
                self.require([!both, b]);
                self.require([both, !a, !b]);
                both
            }
        }
    }

    /// Requires an odd or an even number of the literals to hold.
    pub fn require_parity(&mut self, mut literals: Vec<Literal>, mut odd: bool) {
        odd ^= literals.iter().filter(|&&literal| literal == Literal::TRUE).count() % 2 == 1;
        literals.retain(|literal| literal.0.abs() != 1);
        while literals.len() > 4 {
            let sum = self.variable();
            let piece = literals.drain(..3).chain([sum]).collect();
            self.require_parity(piece, false);
            literals.push(sum);
        }
        for wrong in
            (0u32..1 << literals.len()).filter(|values| (values.count_ones() % 2 == 1) != odd)
        {
            self.require(
                literals
                    .iter()
                    .enumerate()
                    .map(|(k, &literal)| if wrong >> k & 1 == 1 { !literal } else { literal }),
            );
        }
    }

    /// Whether the formula can be satisfied; `None` if the conflicts or the time ran out first.
    pub fn solve(&mut self, conflicts: usize, search: &Search) -> Option<bool> {
        search.check().ok()?;
        self.solver.set_callbacks(Some(Deadline(search.clone())));
        self.solver.set_limit("conflicts", conflicts.min(i32::MAX as usize) as i32).ok()?;
        self.solver.solve()
    }

    /// The literal's value after a successful [`solve`](Self::solve).
    pub fn holds(&self, literal: Literal) -> bool {
        literal.0.abs() <= self.solver.max_variable() && self.solver.value(literal.0) == Some(true)
    }
}
