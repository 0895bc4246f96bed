//! Generate: a fractional mixture of subcodes, from the columns that schemes list and those that
//! they find at the time-sharing program's prices.

pub(super) mod start;
pub(super) mod vector;

use itertools::Itertools;
use ldic_bounds::Minrank;
use ldic_code::{Budget, Curve, Measure, Point, Rational, Subcode};
use ldic_field::Field;
use ldic_graph::Search;
use rayon::prelude::*;

use super::piece::Piece;
use super::plan::Plan;
use super::time_sharing::{Objective, TOLERANCE, TimeSharing};
use crate::allowance::Accounts;
use crate::effort::share;
use crate::{DesignError, Prices, Scheme};

/// Puts what the schemes list in the pool. A subcode that serves everyone is also a plan.
pub(super) fn list<F: Field>(piece: &mut Piece<F>, search: &Search) -> Result<(), DesignError> {
    let (task, schemes) = (&piece.task, piece.schemes().collect_vec());
    // The chain is one more job, so that it too can run beside the colouring.
    let jobs = [None].into_iter().chain(schemes.iter().map(Some)).collect_vec();
    let lists = each(task.effort.parallel, &jobs, |job| match job {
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
    let enough =
        if let Objective::Rate(budget) = objective { Some(piece.bound(budget)) } else { None };
    let mut program = TimeSharing::new(&piece.pool, objective);
    let mut cost = program.solve(search)?;
    let (pricing, mut failures) = (search.share(share::NEARLY_ALL), 0);
    for stream in 0.. {
        let is_above =
            enough.as_ref().map_or(cost > TOLERANCE, |bound| program.exceeds(cost, bound));
        let is_worthwhile = is_above && failures < piece.task.effort.patience;
        let Some(prices) = program.prices(failures).filter(|_| is_worthwhile && !pricing.is_over())
        else {
            break;
        };
        let (known, cliques_only) =
            (piece.pool.len(), program.allowance.accounts == Accounts::Forbidden);
        let seeded = pricing.fork(known as u64).fork(stream);
        for (subcode, scheme) in price(piece, &prices, cliques_only, &seeded) {
            piece.pool.add(subcode, scheme);
        }
        failures = if piece.pool.len() > known { 0 } else { failures + 1 };
        if failures == 0 {
            program.take_new(&piece.pool);
            // The basis stays feasible and close to optimal, which is all that rounding needs.
            cost = program.solve(search).unwrap_or(f64::NEG_INFINITY);
        }
    }
    Some(program)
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
    let floor = piece.bound(&Budget::Unlimited);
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
            && &found.rate + &fall * &found.locality < &left.rate + &fall * &left.locality
        {
            points.push(found.clone());
            chords.extend([(left, found.clone()), (found, right)]);
        }
    }
    Curve::hull(points)
}

/// The profitable subcodes that the schemes find, each with the name of its scheme.
fn price<F: Field>(
    piece: &Piece<F>,
    prices: &Prices,
    cliques_only: bool,
    search: &Search,
) -> Vec<(Subcode<F>, &'static str)> {
    let (task, parallel) = (&piece.task, piece.task.effort.parallel);
    let is_asked =
        |scheme: &&dyn Scheme<F>| !cliques_only || task.has_one_scheme() || scheme.prices_cliques();
    let streams = if parallel { 1 + usize::from(cliques_only) + prices.failures / 2 } else { 1 };
    let calls = (0..streams).flat_map(|_| piece.schemes().filter(is_asked)).zip(0..);
    let found = each(parallel, &calls.collect_vec(), |&(scheme, stream)| {
        let found = scheme.price(task, prices, &search.fork(stream)).into_iter();
        let profitable = found.filter(|subcode| prices.profit(subcode) > 100.0 * TOLERANCE);
        profitable.map(|subcode| (subcode, scheme.name())).collect_vec()
    });
    found.into_iter().flatten().collect()
}

fn each<T: Sync, R: Send>(parallel: bool, jobs: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    if parallel {
        jobs.par_iter().with_max_len(1).map(&work).collect()
    } else {
        jobs.iter().map(work).collect()
    }
}
