//! Whole solutions of the time-sharing program, for one number of subpackets.

use itertools::Itertools;
use ldic_core::Search;
use ldic_field::Field;
use ldic_lp::Program;

use super::limits::Limits;
use crate::planner::piece::Piece;
use crate::planner::time_sharing::{TimeSharing, right_hand_sides};
use crate::task::Draft;

/// Values this close to a whole number count as whole.
const SLACK: f64 = 1e-6;

/// With no whole use left, a dive rounds up one column, and one more for each so many in use.
const COLUMNS_PER_ROUNDING: usize = 40;

/// An integer program takes this many of the best columns.
const MOST_COLUMNS: usize = 1500;

/// The shortest completion found of an empty draft, if it has at most `longest` symbols. Where a
/// dive falls short of the program's own bound, an integer program goes on.
pub(super) fn shortest<F: Field>(
    piece: &Piece<F>,
    mut program: TimeSharing,
    empty: Draft<F>,
    longest: usize,
    search: &Search,
) -> Option<Draft<F>> {
    program.demand(empty.missing(), &empty.spare);
    let bound = program.solve(search)?;
    let least = Some((bound - SLACK).ceil() as usize).filter(|&least| least <= longest)?;
    let mut draft = dive(piece, program.clone(), empty.clone(), search);
    if draft.length() > least && Limits::of(piece).nodes > 0 {
        let room = longest.min(draft.length() - 1) as f64 - bound;
        let branched = branch(piece, &program, empty, room, search);
        draft = branched.filter(|found| found.length() < draft.length()).unwrap_or(draft);
    }
    (draft.length() <= longest).then_some(draft)
}

/// Completes a draft by rounding the program's solution a few columns at a time.
pub(super) fn dive<F: Field>(
    piece: &Piece<F>,
    mut program: TimeSharing,
    mut draft: Draft<F>,
    search: &Search,
) -> Draft<F> {
    loop {
        program.demand(draft.missing(), &draft.spare);
        let is_solved = program.solve(search).is_some();
        let mut solution = program.solution();
        solution.sort_by(|a, b| b.1.total_cmp(&a.1));
        // Whole uses are kept. With none left, the largest fractions are rounded up, and with no
        // time left, all that are nearly whole.
        let has_whole = solution.first().is_some_and(|largest| largest.1 > 1.0 - SLACK);
        let (columns, raise) = match (is_solved, has_whole) {
            (true, true) => (solution.len(), SLACK),
            (true, false) => (1 + solution.len() / COLUMNS_PER_ROUNDING, 1.0),
            (false, _) => (solution.len(), 0.3),
        };
        for &(column, value) in solution.iter().take(columns) {
            let Some(number) = program.number(column) else { continue };
            let (subcode, wanted) = (&piece.pool.subcodes[number], (value + raise) as usize);
            if draft.add(subcode, wanted, piece.pool.schemes[number]) < wanted {
                let prohibitive = 2 * piece.pool.order * (draft.parts() + subcode.length());
                program.simplex.set_cost(column, prohibitive.into());
            }
        }
        if !is_solved || solution.is_empty() {
            return draft;
        }
    }
}

/// Solves the integer program on the columns that cost at most `room` beyond the solved one.
fn branch<F: Field>(
    piece: &Piece<F>,
    solved: &TimeSharing,
    mut draft: Draft<F>,
    room: f64,
    search: &Search,
) -> Option<Draft<F>> {
    let pool = &piece.pool;
    let cheap =
        solved.cheapest().filter(|&(number, cost)| number >= pool.order && cost <= room + SLACK);
    let numbers = cheap.take(MOST_COLUMNS).map(|entry| entry.0).chain(0..pool.order).collect_vec();
    let mut program = Program::new(right_hand_sides(draft.missing(), &draft.spare).collect());
    for &number in &numbers {
        let (cost, entries) = solved.column(&pool.subcodes[number])?;
        program.add_column(cost, entries);
    }
    for (column, count) in program.solve_in_integers(Limits::of(piece).nodes, search).ok()? {
        draft.add(&pool.subcodes[numbers[column]], count, pool.schemes[numbers[column]]);
    }
    Some(draft)
}
