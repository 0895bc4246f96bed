//! Vector codes, guided by the lower bound.
//!
//! Where a lower-bound program is tight, its solution says who would read what in a code that met
//! it, and the denominators give the number of subpackets. A SAT solver looks for that code.
//!
//! A corner of the curve is often a mixture of simpler, lopsided codes. To find those, the program
//! is solved again at the time-sharing program's tolls, which makes it the pricing step of column
//! generation.

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::lower::{Converse, EntropyProgram, Level};
use ldic_code::{Budget, Rational};
use ldic_field::Field;
use ldic_graph::Search;
use ldic_search::decoding::decoding_with_queries;

use crate::planner::piece::Piece;
use crate::planner::time_sharing::{Objective, TimeSharing};

/// The name credited with these codes.
const VECTOR_SEARCH: &str = "vector-search";

const MOST_PARTS: usize = 8;
const CONFLICTS: usize = 3000;

/// How many patterns in a row may fail at one budget.
const PATIENCE: usize = 4;

/// A number of parts, and the readers of each symbol as a bit mask.
type Queries = (usize, Vec<u32>);

/// Adds codes that narrow the gap at these budgets. `optima` are those of the lower-bound programs
/// solved so far, each with its budget.
pub(in crate::planner) fn search<F: Field>(
    piece: &mut Piece<F>,
    budgets: &[Budget],
    optima: &[(Budget, Converse)],
    search: &Search,
) {
    let (mut tried, mut rng) = (Vec::new(), Rng::with_seed(search.seed()));
    let everyone = (0..piece.pool.order).collect_vec();
    let each = Budget::Each(vec![Rational::ONE; everyone.len()]);
    let entropy =
        EntropyProgram::new(piece.task.digraph(), &everyone, &Level::Queries, &each, search);
    for budget in budgets {
        let bound = piece.bound(budget);
        let tight = optima
            .iter()
            .filter(|(at, optimum)| at == budget && optimum.certificate.line.at(budget) == bound);
        let mut patterns = tight.map(|optimum| optimum.1.pattern.clone()).collect_vec();
        let mut program = TimeSharing::new(&piece.pool, &Objective::Rate(budget.clone()));
        let mut failures = 0;
        while failures < PATIENCE
            && program.solve(search).is_some_and(|cost| program.exceeds(cost, &bound))
            && let Some(prices) = program.prices(0)
            && let toll = shaken(&prices.toll, failures, &mut rng)
            && let Some(pattern) =
                patterns.pop().or_else(|| entropy.as_ref()?.cheapest_pattern(&toll, search))
        {
            let queries = queries(&pattern, piece.most_parts()).filter(|new| !tried.contains(new));
            let found = queries.as_ref().is_some_and(|queries| add_code(piece, queries, search));
            failures = if found { 0 } else { failures + 1 };
            tried.extend(queries);
            program.take_new(&piece.pool);
        }
    }
}

/// Tolls that are all positive, and the more uneven the more patterns have failed.
fn shaken(tolls: &[f64], failures: usize, rng: &mut Rng) -> Vec<f64> {
    let spread = 0.1 * (1 + failures) as f64;
    tolls.iter().map(|toll| (toll + 0.01) * (1.0 + spread * (rng.f64() - 0.5))).collect()
}

fn queries(pattern: &[(u32, f64)], most_parts: usize) -> Option<Queries> {
    let is_whole =
        |&parts: &usize| pattern.iter().all(|entry| (entry.1 * parts as f64 + 0.03).fract() < 0.06);
    let parts = (1..=MOST_PARTS.min(most_parts)).find(is_whole)?;
    let symbols = |&(readers, share): &(u32, f64)| {
        std::iter::repeat_n(readers, (share * parts as f64).round() as usize)
    };
    Some((parts, pattern.iter().flat_map(symbols).collect()))
}

/// Whether the pool gained a code with these queries.
fn add_code<F: Field>(piece: &mut Piece<F>, (parts, readers): &Queries, search: &Search) -> bool {
    let (task, known) = (&piece.task, piece.pool.len());
    let found = (0..task.effort.vector_guesses).find_map(|guess| {
        decoding_with_queries(task.digraph(), *parts, readers, CONFLICTS, &search.fork(guess))
    });
    let subcode = found.and_then(|decoding| decoding.subcode(task.digraph(), task.field()));
    subcode.and_then(|subcode| piece.pool.add(subcode, VECTOR_SEARCH)) == Some(known)
}
