//! Families in which receiver `i` wants message `i`.

use itertools::Itertools;

use super::draws::Draws;
use super::parameters::Parameters;
use super::subsets::{binomial, subsets};
use crate::index::Message;
use crate::problem::{Demand, MAX_ARCS, MAX_RECEIVERS, Problem, ProblemError, within_limit};
use crate::roles::check_counts;
use crate::words::excerpt;

pub(super) fn cycle(given: &Parameters) -> Result<Problem, ProblemError> {
    shifted(order(given, 2)?, &[1])
}

pub(super) fn undirected_cycle(given: &Parameters) -> Result<Problem, ProblemError> {
    let order = order(given, 2)?;
    shifted(order, &[1, order - 1])
}

pub(super) fn complete(given: &Parameters) -> Result<Problem, ProblemError> {
    let order = order(given, 1)?;
    shifted(order, &Vec::from_iter(1..order))
}

pub(super) fn circulant(given: &Parameters) -> Result<Problem, ProblemError> {
    let order = order(given, 2)?;
    let offset = |text: &str| match text.parse::<i64>().map(|n| n.rem_euclid(order as i64)) {
        Ok(0) => Err(format!("with offset {text}, each receiver knows the message it wants")),
        Ok(offset) => Ok(offset as usize),
        Err(_) => Err(format!("an offset must be a whole number, not {}", excerpt(text))),
    };
    let mut offsets = crate::vertex_set(order, []);
    for text in given.list("a,b,...")?.into_iter().flatten() {
        offsets.insert(offset(&text).map_err(ProblemError::Notation)?);
    }
    shifted(order, &Vec::from_iter(offsets.ones()))
}

/// A ring in which each receiver knows the `U` behind it and the `D` ahead.
pub(super) fn neighbours(given: &Parameters) -> Result<Problem, ProblemError> {
    let (order, behind, ahead) = (order(given, 1)?, given.count("U", 0)?, given.count("D", 0)?);
    if behind.saturating_add(ahead) >= order {
        return Err(given.refuse("U + D must be below N, or the neighbours go round the ring"));
    }
    shifted(order, &Vec::from_iter((1..=ahead).chain(order - behind..order)))
}

/// A receiver for each set of `K` out of `N`. Those with disjoint sets know each other.
pub(super) fn kneser(given: &Parameters) -> Result<Problem, ProblemError> {
    let (points, size) = (given.count("N", 1)?, given.count("K", 1)?);
    if size >= points {
        return Err(given.refuse("K must be below N"));
    }
    check_counts(binomial(points, size), 0)?;
    let sets = subsets(points, size);
    knowing(sets.len(), |a| sets.iter().positions(|other| sets[a].is_disjoint(other)).collect())
}

/// A pentagon, and a pentagram with a spoke to each of its corners.
pub(super) fn petersen(_: &Parameters) -> Result<Problem, ProblemError> {
    knowing(10, |i| match i {
        ..5 => vec![(i + 1) % 5, (i + 4) % 5, i + 5],
        _ => vec![(i + 2) % 5 + 5, (i + 3) % 5 + 5, i - 5],
    })
}

pub(super) fn random(given: &Parameters) -> Result<Problem, ProblemError> {
    let (order, probability, mut draws) =
        (order(given, 1)?, given.probability("p")?, Draws(given.seed()?));
    knowing(order, |from| {
        (0..order).filter(|&to| to != from && draws.happens(probability)).collect()
    })
}

fn order(given: &Parameters, least: usize) -> Result<usize, ProblemError> {
    let order = given.count("N", least)?;
    within_limit("receivers", order, MAX_RECEIVERS).map(|()| order)
}

/// Lets each receiver `i` know `i + offset`, for each of the offsets.
fn shifted(order: usize, offsets: &[usize]) -> Result<Problem, ProblemError> {
    within_limit("wanted and known messages", order * (offsets.len() + 1), MAX_ARCS)?;
    knowing(order, |from| offsets.iter().map(|offset| (from + offset) % order).collect())
}

/// Asks what each receiver knows in turn, and stops as soon as that is too much.
fn knowing(
    order: usize,
    mut knows: impl FnMut(usize) -> Vec<usize>,
) -> Result<Problem, ProblemError> {
    let (mut demands, mut count) = (Vec::new(), order);
    for receiver in 0..order {
        let known = knows(receiver);
        count += known.len();
        if count > MAX_ARCS {
            return Err(ProblemError::TooMany {
                things: "wanted and known messages",
                limit: MAX_ARCS,
            });
        }
        demands.push(Demand::new([Message::new(receiver)], known.into_iter().map(Message::new)));
    }
    Problem::new(order, demands)
}
