//! Choosing the code.

use std::time::{Duration, Instant};

use ldic::{Budget, Code, Fields, Goal, Rational, Request, Solver};

use super::content::Content;
use super::stripes::Layout;
use crate::error::Result;
use crate::sums::FIELD;

/// A code within one part in this many of the lower bound is not worth improving.
const CLOSE: u64 = 100;

/// The search for a shorter code gets a second, and another for each so many bytes that it might
/// save: about what a slow link sends in that time.
const BYTES_A_SECOND: f64 = 250e3;

/// The code that makes the shortest bundle, and the bytes that any code needs.
///
/// Stripes come first: they are quick to find, to describe and to decode, and near the bound where
/// sites want all that they lack. Otherwise every scheme has its turn.
pub(super) fn best(
    content: &Content,
    solver: &Solver,
    locality: &Rational,
) -> Result<(Layout, u64)> {
    if content.kinds.is_empty() {
        return Ok((Layout::default(), 0));
    }
    let (problem, solver) =
        (content.problem()?, solver.clone().with_fields(Fields::Only(FIELD.clone())));
    let design = |scheme: Option<&str>, time_limit| -> Result<_> {
        let mut request = Request::new(Goal::LeastRate(Budget::Max(locality.clone())));
        (request.scheme, request.whole_parts) = (scheme.map(String::from), true);
        let solver = solver.clone().with_start_time(Instant::now()).with_time_limit(time_limit);
        let found = solver.design(&problem, &request)?.document;
        let bytes = |rate: Rational| rate.ceil().to_integer().unwrap_or(0);
        let lower_bound: u64 = bytes(found.lower_bound.clone().unwrap_or_default());
        Ok((Layout::of(&found.code, content), lower_bound, bytes(found.code.rate()) - lower_bound))
    };
    let (first, lower_bound, gap) = match problem.digraph() {
        Err(_) => design(Some("stripes"), Duration::MAX)?,
        // Each site lacks a single byte of its own, which is a case that stripes do not take.
        Ok(_) => design(None, Duration::ZERO)?,
    };
    if gap <= lower_bound / CLOSE {
        return Ok((first, lower_bound));
    }
    let worthwhile = Duration::from_secs_f64(1.0 + gap as f64 / BYTES_A_SECOND);
    let (second, other_bound, _) = design(None, solver.time_limit().min(worthwhile))?;
    Ok((std::cmp::min_by_key(first, second, Layout::cost), lower_bound.max(other_bound)))
}
