//! Generate: a fractional mixture of subcodes, from the columns that schemes list and those that
//! they find at the time-sharing program's prices.

mod explore;
mod pricing;
pub(super) mod product;
pub(super) mod start;
pub(super) mod vector;

use itertools::Itertools;
use ldic_bounds::Minrank;
use ldic_code::{Budget, Curve, Measure, Point, Rational};
use ldic_field::Field;
use ldic_graph::Search;

use super::piece::Piece;
use super::plan::Plan;
use super::time_sharing::{Objective, TimeSharing};
use crate::DesignError;
use crate::effort::share;
use crate::threads::each;
pub(super) use explore::explore;
use pricing::Pricing;

/// Puts what the schemes list in the pool. A subcode that serves everyone is also a plan.
pub(super) fn list<F: Field>(piece: &mut Piece<F>, search: &Search) -> Result<(), DesignError> {
    let (task, schemes) = (&piece.task, piece.schemes().collect_vec());
    // The chain is one more job, so that it too can run beside the colouring.
    let jobs = [None].into_iter().chain(schemes.iter().map(Some)).collect_vec();
    let threads = if task.effort.parallel { search.threads() } else { 1 };
    let lists = each(threads, &jobs, |job| match job {
        Some(scheme) => scheme.subcodes(task, &search.share(share::NEARLY_ALL)),
        None => {
            task.chain(&search.share(task.effort.chaining));
            Ok(Vec::new())
        }
    });
    let known = piece.pool.len();
    for (scheme, list) in schemes.iter().zip(lists.into_iter().skip(1)) {
        match list {
            Ok(list) => list.into_iter().for_each(|code| _ = piece.pool.add(code, scheme.name())),
            Err(reason) if task.has_one_scheme() => {
                return Err(DesignError::Inapplicable(scheme.name(), reason));
            }
            Err(_) => {}
        }
    }
    // One receiver's uncoded symbol is in the pool from the start, and serves everyone too.
    let least = piece.pool.demands.units.iter().copied().min().unwrap_or(1);
    for number in [0].into_iter().chain(known..piece.pool.len()) {
        let shares = piece.pool.subcodes[number].shares();
        if shares.len() == piece.pool.order {
            let parts = shares.map(|share| share.1).max().unwrap_or(1);
            piece.keep(Plan::new(&piece.pool, parts, [(number, least)]));
        }
    }
    Ok(())
}

/// Searches on for a fitting matrix of lower rank, and lists the schemes' codes for it.
pub(super) fn deepen<F: Field>(piece: &mut Piece<F>, search: &Search) {
    let least = piece.bound(&Budget::Unlimited).ceil();
    let is_open = |known: &Minrank<F>| known.lower < known.upper && least < known.upper.into();
    if piece.task.findings.minrank.get().is_some_and(is_open)
        && piece.task.search_minrank(&search.share(share::one_of(2)))
    {
        // Only a scheme that is asked for by name can fail, and then there is no deepening.
        let _ = list(piece, &search.share(share::MAIN));
    }
}

/// Solves the program, adding what the schemes find at its prices, until they find nothing or its
/// cost is down to the bound. `None` if it has no solution.
pub(super) fn mix<F: Field>(
    piece: &mut Piece<F>,
    objective: &Objective,
    search: &Search,
) -> Option<TimeSharing> {
    let (enough, schemes) = (enough(piece, objective), piece.schemes().collect_vec());
    let (task, effort) = (&piece.task, &piece.task.effort);
    let (parallel, patience) = (effort.parallel, effort.patience);
    let pricing = Pricing { task, schemes, enough, parallel, patience, rounds: u64::MAX };
    pricing.run(&mut piece.pool, objective, search)
}

/// The rate that no mixture can go below, if the objective is a rate.
fn enough<F: Field>(piece: &Piece<F>, objective: &Objective) -> Option<Rational> {
    if let Objective::Rate(budget) = objective { Some(piece.bound(budget)) } else { None }
}

/// The exact optimum of a solved program. Its mixture is kept as a plan, if it has few enough parts.
pub(super) fn optimum<F: Field>(
    piece: &mut Piece<F>,
    program: &TimeSharing,
    search: &Search,
) -> Option<Point> {
    let mixture = program.mixture(&piece.pool, search)?;
    if let Some(plan) = Plan::of_mixture(&piece.pool, &mixture.shares, piece.most_parts()) {
        piece.keep(plan);
    }
    Some(mixture.point)
}

/// [`mix`], and then the [`optimum`].
pub(super) fn optimise<F: Field>(
    piece: &mut Piece<F>,
    objective: &Objective,
    search: &Search,
) -> Option<Point> {
    let program = mix(piece, objective, &search.share(share::ATTEMPT))?;
    optimum(piece, &program, search)
}

/// What mixtures reach at every locality. Between two points of that curve, the best mixture at
/// the slope of their chord is either on the chord or a new point below it.
pub(super) fn trace<F: Field>(piece: &mut Piece<F>, measure: Measure, search: &Search) -> Curve {
    let (floor, depth) = (piece.bound(&Budget::Unlimited), piece.task.effort.corner_depth.clone());
    let mut point = |objective| optimise(piece, &objective, search);
    let first = point(Objective::Rate(Budget::Max(Rational::ONE)));
    let can_fall = first.as_ref().is_none_or(|first| first.rate > floor);
    let least = can_fall.then(|| point(Objective::Rate(Budget::Unlimited))).flatten();
    let last = least.and_then(|least| point(Objective::Locality(measure, least.rate)));
    let mut points = first.into_iter().chain(last).collect_vec();
    let mut chords: Vec<(_, _)> = points.iter().cloned().tuple_windows().collect();
    while let Some((left, right)) = chords.pop() {
        if left.locality < right.locality
            && let fall = left.fall_to(&right)
            && let Some(found) = point(Objective::Tangent(measure, fall.clone()))
            && let chord = &left.rate - &fall * (&found.locality - &left.locality)
            && &chord - &found.rate > &chord * &depth
        {
            points.push(found.clone());
            chords.extend([(left, found.clone()), (found, right)]);
        }
    }
    Curve::hull(points)
}
