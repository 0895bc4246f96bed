//! Boolean formulas. This is the one module that knows the SAT solver.

use std::cell::Cell;
use std::ops::Not;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, Var, lbool};
use ldic_core::Search;

const DECISIONS_PER_LOOK: u32 = 64;

/// A variable, its negation, or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Literal(i32);

impl Literal {
    /// The constant that always holds.
    pub(crate) const TRUE: Self = Self(1);
    /// The constant that never holds.
    pub(crate) const FALSE: Self = Self(-1);

    /// One of the two constants.
    pub(crate) fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

impl From<Literal> for Lit {
    fn from(Literal(number): Literal) -> Self {
        Self::new(Var::unsafe_from_idx(number.unsigned_abs() - 1), number > 0)
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

/// When the solver gives up.
#[derive(Default)]
struct Limits {
    search: Search,
    conflicts: usize,
    decisions: Cell<u32>,
}

impl Callbacks for Limits {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.conflicts = self.conflicts.saturating_sub(usize::from(kind == ClauseKind::Learnt));
    }

    /// It is asked at each decision, which takes less time than a look at the clock.
    fn stop(&self) -> bool {
        let decisions = self.decisions.get();
        let is_over = decisions.is_multiple_of(DECISIONS_PER_LOOK) && self.search.is_over();
        self.decisions.set(decisions.wrapping_add((!is_over).into()));
        is_over || self.conflicts == 0
    }
}

/// A growing formula, with a solver that keeps what it has learnt between calls.
pub(crate) struct Formula {
    solver: Solver<Limits>,
}

impl Default for Formula {
    fn default() -> Self {
        let mut formula = Self { solver: Solver::default() };
        let constant = formula.variable();
        formula.require([constant]);
        formula
    }
}

impl Formula {
    /// A new variable.
    pub(crate) fn variable(&mut self) -> Literal {
        Literal(self.solver.new_var_default().idx() as i32 + 1)
    }

    /// Requires at least one of the literals to hold.
    pub(crate) fn require(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.solver.add_clause_reuse(&mut clause.into_iter().map(Lit::from).collect());
    }

    /// A literal that holds when both do.
    pub(crate) fn and(&mut self, a: Literal, b: Literal) -> Literal {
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
    pub(crate) fn require_parity(&mut self, mut literals: Vec<Literal>, mut odd: bool) {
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
    pub(crate) fn solve(&mut self, conflicts: usize, search: &Search) -> Option<bool> {
        search.check().ok()?;
        *self.solver.cb_mut() = Limits { search: search.clone(), conflicts, ..Limits::default() };
        let verdict = self.solver.solve_limited(&[]);
        (verdict != lbool::UNDEF).then_some(verdict == lbool::TRUE)
    }

    /// The literal's value after a successful [`solve`](Self::solve).
    pub(crate) fn holds(&self, literal: Literal) -> bool {
        self.solver.value_lit(literal.into()) == lbool::TRUE
    }
}
