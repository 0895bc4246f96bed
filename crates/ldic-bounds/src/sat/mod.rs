//! Solving the checker's formulas. This is the one module that knows the SAT solver.

mod hints;

use std::cell::Cell;

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, Var, lbool};
use ldic_code::Lemma;
use ldic_core::Search;
use ldic_verify::{Formula, Literal};

use self::hints::Event;
pub use self::hints::MAX_PROOF_LENGTH;

const DECISIONS_PER_LOOK: u32 = 64;

/// Past so many learnt literals no proof would be short enough, and the record ends.
const MOST_RECORDED: usize = 4 * MAX_PROOF_LENGTH;

/// Stops the solver in time, and records what it learns and forgets.
#[derive(Default)]
struct Watcher {
    search: Search,
    conflicts: usize,
    decisions: Cell<u32>,
    events: Option<Vec<Event>>,
    recorded: usize,
}

impl Watcher {
    fn record(&mut self, event: fn(Vec<Literal>) -> Event, clause: &[Lit]) {
        let literal =
            |lit: &Lit| (lit.var().idx() as Literal + 1) * if lit.sign() { 1 } else { -1 };
        self.recorded = self.recorded.saturating_add(clause.len());
        match &mut self.events {
            Some(events) if self.recorded <= MOST_RECORDED => {
                events.push(event(clause.iter().map(literal).collect()));
            }
            _ => self.events = None,
        }
    }
}

impl Callbacks for Watcher {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.conflicts = self.conflicts.saturating_sub(1);
            self.record(Event::Learnt, clause);
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.record(Event::Forgotten, clause);
    }

    /// It is asked at each decision, which takes less time than a look at the clock.
    fn stop(&self) -> bool {
        let decisions = self.decisions.get();
        let is_over = decisions.is_multiple_of(DECISIONS_PER_LOOK) && self.search.is_over();
        self.decisions.set(decisions.wrapping_add((!is_over).into()));
        is_over || self.conflicts == 0
    }
}

fn lit(literal: Literal) -> Lit {
    Lit::new(Var::unsafe_from_idx(literal.unsigned_abs() - 1), literal > 0)
}

/// A solver for one formula, which keeps what it has learnt between calls.
pub(crate) struct Solver {
    solver: batsat::Solver<Watcher>,
    unknowns: Vec<Vec<Literal>>,
}

impl Solver {
    pub(crate) fn new(formula: &Formula) -> Self {
        let mut solver = Self { solver: Default::default(), unknowns: formula.unknowns.clone() };
        (0..formula.variables()).for_each(|_| _ = solver.solver.new_var_default());
        formula.clauses().for_each(|clause| solver.require(clause.iter().copied()));
        solver
    }

    /// One that can give a [`proof`](Self::proof).
    pub(crate) fn recording(formula: &Formula) -> Self {
        let mut solver = Self::new(formula);
        solver.solver.cb_mut().events = Some(Vec::new());
        solver
    }

    pub(crate) fn require(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.solver.add_clause_reuse(&mut clause.into_iter().map(lit).collect());
    }

    /// Whether the formula can be satisfied; `None` if the conflicts or the time ran out first.
    pub(crate) fn solve(&mut self, conflicts: usize, search: &Search) -> Option<bool> {
        search.check().ok()?;
        let watcher = self.solver.cb_mut();
        (watcher.search, watcher.conflicts) = (search.clone(), conflicts);
        let verdict = self.solver.solve_limited(&[]);
        (verdict != lbool::UNDEF).then_some(verdict == lbool::TRUE)
    }

    /// How many of its conflicts the last call has left.
    pub(crate) fn spare_conflicts(&self) -> usize {
        self.solver.cb().conflicts
    }

    /// The value of each unknown, once the formula is satisfied.
    pub(crate) fn values(&self) -> Vec<usize> {
        let holds = |&literal: &Literal| self.solver.value_lit(lit(literal)) == lbool::TRUE;
        self.unknowns.iter().map(|values| values.iter().position(holds).unwrap_or(0)).collect()
    }

    /// Why a formula with all its clauses cannot be satisfied; `None` if that is too long to say.
    pub(crate) fn proof(mut self, formula: &Formula, search: &Search) -> Option<Vec<Lemma>> {
        hints::proof(formula, self.solver.cb_mut().events.take()?, search)
    }
}
