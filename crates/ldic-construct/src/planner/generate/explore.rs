//! Column generation along a whole curve, where no search at one place ever ends.
//!
//! A pass spends a little at each of several places, side by side. Each works on a small pool of
//! its own and hands back only what it ends up using, so that all programs stay small.

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::{Budget, Measure, Subcode};
use ldic_core::{Rational, Search, threads};
use ldic_field::Field;

use super::pricing::{Pricing, enough};
use crate::planner::piece::Piece;
use crate::planner::time_sharing::{Objective, TimeSharing};
use crate::task::Task;

/// The budgets of a pass, which are whole multiples of one over `GRID`.
const BUDGETS: usize = 5;
const GRID: usize = 1024;

/// A place starts from the subcodes in use and this many of the cheapest.
const KEPT: usize = 200;

/// The rounds of pricing at a place, and how many of them in a row may find nothing.
const ROUNDS: u64 = 8;
const PATIENCE: usize = 2;

/// How many passes in a row may find nothing.
const FRUITLESS_PASSES: usize = 3;

/// The most receivers of a curve that is explored.
const LARGEST: usize = 64;

/// A smaller curve is traced exactly, and a larger one sampled.
pub(in crate::planner) fn is_explored<F: Field>(task: &Task<F>) -> bool {
    task.is_unicast() && !task.is_small() && task.order() <= LARGEST
}

/// Adds columns all along the curve, until passes in a row find none or the time is over.
pub(in crate::planner) fn explore<F: Field>(
    piece: &mut Piece<F>,
    measure: Measure,
    search: &Search,
) {
    let mut failures = 0;
    for pass in 0.. {
        let (known, search) = (piece.pool.len(), search.fork(pass));
        let Some(places) = places(piece, measure, &search) else { return };
        let jobs = places.into_iter().zip(0..);
        let found = threads::map(search.threads(), jobs, |(place, stream)| {
            improved(piece, &place, &search.fork(stream))
        });
        for (subcode, scheme) in found.into_iter().flatten().flatten() {
            piece.pool.add(subcode, scheme);
        }
        failures = if piece.pool.len() > known { 0 } else { failures + 1 };
        if failures == FRUITLESS_PASSES || search.is_over() {
            return;
        }
    }
}

/// The end of the curve, and random budgets before it that lie closer where it is steeper.
fn places<F: Field>(piece: &Piece<F>, measure: Measure, search: &Search) -> Option<Vec<Objective>> {
    let point = |objective| {
        let mut program = TimeSharing::new(&piece.pool, &objective);
        program.solve(search)?;
        Some(program.mixture(&piece.pool, search)?.point)
    };
    let shortest = Objective::Rate(Budget::Unlimited);
    let rate = point(shortest.clone())?.rate;
    let end = Objective::Locality(measure, rate.clone());
    let width = point(end.clone())?.locality.to_f64() - 1.0;
    let mut rng = Rng::with_seed(search.seed());
    let along = (0..BUDGETS).rev().map(|step| ((step as f64 + rng.f64()) / BUDGETS as f64).powi(2));
    let steps = along.map(|along| (along * width * GRID as f64).ceil() as usize).dedup();
    let budgets = steps.map(|steps| measure.at_most(Rational::ratio(GRID + steps, GRID)));
    let last = if rate > piece.bound(&Budget::Unlimited) { shortest } else { end };
    Some([last].into_iter().chain(budgets.map(Objective::Rate)).collect())
}

/// The subcodes of the mixture at this place after a few rounds of pricing, with their schemes.
fn improved<F: Field>(
    piece: &Piece<F>,
    place: &Objective,
    search: &Search,
) -> Option<Vec<(Subcode<F>, &'static str)>> {
    let mut program = TimeSharing::new(&piece.pool, place);
    program.solve(search)?;
    let cheapest = program.cheapest().map(|entry| entry.0).take(KEPT);
    let mut pool = piece.pool.with_only(program.in_use().chain(cheapest));
    let pricing =
        Pricing::new(&piece.task, piece.schemes().collect(), enough(piece, place), PATIENCE);
    let program = Pricing { rounds: ROUNDS, ..pricing }.run(&mut pool, place, search)?;
    Some(
        program
            .in_use()
            .map(|number| (pool.subcodes[number].clone(), pool.schemes[number]))
            .collect(),
    )
}
