//! Codes and curves from the library, each accepted by the verifier.

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use ldic_code::{Budget, Code, Curve, LinearCode, Measure, Rational, Tradeoff};
use ldic_construct::{Design, Goal, Planner, Request};
use ldic_field::Gf;
use ldic_graph::{Problem, Search};

pub(super) fn code(code: LinearCode) -> Result<LinearCode> {
    ldic_verify::code(&code, &Search::default()).with_context(|| code.problem().to_string())?;
    Ok(code)
}

pub(super) fn design(
    problem: &Problem,
    field: u64,
    scheme: &str,
    goal: Goal,
    subpackets: Option<usize>,
) -> Result<Design> {
    let mut request = Request::new(goal);
    (request.scheme, request.max_subpackets) = (Some(scheme.into()), subpackets);
    let design = (Planner::new(Gf::new(field)?).design(problem, &request, &Search::default()))
        .with_context(|| problem.to_string())?;
    ldic_verify::code_document(&design.clone().into(), &Search::default())?;
    ensure!(design.code.subpackets() <= subpackets.unwrap_or(usize::MAX), "too many subpackets");
    Ok(design)
}

/// A shortest scalar code.
pub(super) fn shortest(problem: &Problem, field: u64) -> Result<LinearCode> {
    Ok(design(problem, field, "minrank", Goal::LeastRate(Budget::Unlimited), Some(1))?.code)
}

/// Theorem 7's code for these localities.
pub(super) fn cycle_with(problem: &Problem, field: u64, limits: &[usize]) -> Result<LinearCode> {
    let budget = Budget::Each(limits.iter().map(|&limit| limit.into()).collect());
    Ok(design(problem, field, "cycle-localities", Goal::LeastRate(budget), None)?.code)
}

pub(super) fn tradeoff(problem: &Problem, measure: Measure, field: u64) -> Result<Tradeoff> {
    let search = Search::default();
    let curve = ldic_construct::tradeoff(problem, measure, Some(&Gf::new(field)?), &search)?;
    ldic_verify::tradeoff(&curve, &search)?;
    Ok(curve)
}

pub(super) fn cycle(order: usize) -> Result<Problem> {
    Ok(format!("cycle:{order}").parse()?)
}

/// The problem of one of the paper's examples.
pub(super) fn example(number: usize) -> Result<Problem> {
    let path = format!("{}/../fixtures/paper/example-{number}.txt", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).context(path)?;
    Ok(text.parse()?)
}

pub(super) fn within(locality: impl Into<Rational>) -> Goal {
    Goal::LeastRate(Budget::Max(locality.into()))
}

pub(super) fn reads(code: &impl Code) -> Vec<usize> {
    code.queries().iter().map(Vec::len).collect()
}

pub(super) fn corners(curve: &Curve) -> String {
    curve.corners().iter().map(|point| format!("({}, {})", point.locality, point.rate)).join(" ")
}
