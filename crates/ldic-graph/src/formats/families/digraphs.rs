//! Families in which receiver `i` wants message `i`.

use itertools::Itertools;

use super::draws::Draws;
use super::parameters::Parameters;
use super::subsets::{binomial, subsets};
use crate::formats::arcs::Arcs;
use crate::formats::error::{ReadError, excerpt};
use crate::formats::roles::check_counts;
use crate::formats::syntax::Context;
use crate::problem::within_limit;
use crate::{MAX_ARCS, Problem};

pub(super) fn cycle(given: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    shifted(Arcs::new(given.count("N", 2)?)?, &[1], context)
}

pub(super) fn undirected_cycle(
    given: &Parameters,
    context: &mut Context,
) -> Result<Problem, ReadError> {
    let order = given.count("N", 2)?;
    shifted(Arcs::new(order)?, &[1, order - 1], context)
}

pub(super) fn complete(given: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    let order = given.count("N", 1)?;
    shifted(Arcs::new(order)?, &Vec::from_iter(1..order), context)
}

pub(super) fn circulant(given: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    let order = given.count("N", 2)?;
    let arcs = Arcs::new(order)?;
    let offset = |text: &str| match text.parse::<i64>().map(|n| n.rem_euclid(order as i64)) {
        Ok(0) => Err(format!("with offset {text}, each receiver knows the message it wants")),
        Ok(offset) => Ok(offset as usize),
        Err(_) => Err(format!("an offset must be a whole number, not {}", excerpt(text))),
    };
    let mut offsets = crate::vertex_set(order, []);
    for text in given.list("a,b,...")?.into_iter().flatten() {
        offsets.insert(offset(&text).map_err(ReadError::new)?);
    }
    shifted(arcs, &Vec::from_iter(offsets.ones()), context)
}

/// A ring in which each receiver knows the `U` behind it and the `D` ahead.
pub(super) fn neighbours(given: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    let order = given.count("N", 1)?;
    let arcs = Arcs::new(order)?;
    let (behind, ahead) = (given.count("U", 0)?, given.count("D", 0)?);
    if behind.saturating_add(ahead) >= order {
        return Err(given.refuse("U + D must be below N, or the neighbours go round the ring"));
    }
    shifted(arcs, &Vec::from_iter((1..=ahead).chain(order - behind..order)), context)
}

/// A receiver for each set of `K` out of `N`. Those with disjoint sets know each other.
pub(super) fn kneser(given: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    let (points, size) = (given.count("N", 1)?, given.count("K", 1)?);
    if size >= points {
        return Err(given.refuse("K must be below N"));
    }
    check_counts(binomial(points, size), 0)?;
    let sets = subsets(points, size);
    let mut arcs = Arcs::new(sets.len())?;
    for (a, b) in (0..sets.len()).tuple_combinations() {
        if sets[a].is_disjoint(&sets[b]) {
            arcs.insert(a, b);
            arcs.insert(b, a);
        }
    }
    arcs.finish(context)
}

/// A pentagon, and a pentagram with a spoke to each of its corners.
pub(super) fn petersen(_: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    let mut arcs = Arcs::new(10)?;
    for i in 0..5 {
        for (a, b) in [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)] {
            arcs.insert(a, b);
            arcs.insert(b, a);
        }
    }
    arcs.finish(context)
}

/// Lets each receiver `i` know `i + offset`, for each of the offsets.
fn shifted(mut arcs: Arcs, offsets: &[usize], context: &mut Context) -> Result<Problem, ReadError> {
    let order = arcs.order();
    within_limit("wanted and known messages", order * (offsets.len() + 1), MAX_ARCS)?;
    for from in 0..order {
        offsets.iter().for_each(|offset| arcs.insert(from, (from + offset) % order));
    }
    arcs.finish(context)
}

pub(super) fn random(given: &Parameters, context: &mut Context) -> Result<Problem, ReadError> {
    let order = given.count("N", 1)?;
    let mut arcs = Arcs::new(order)?;
    let (probability, mut draws) = (given.probability("p")?, Draws(given.seed()?));
    let mut count = order;
    for from in 0..order {
        for to in (0..order).filter(|&to| to != from && draws.happens(probability)) {
            arcs.insert(from, to);
            count += 1;
        }
        if count > MAX_ARCS {
            return Err(ReadError::too_many("wanted and known messages", MAX_ARCS));
        }
    }
    arcs.finish(context)
}
