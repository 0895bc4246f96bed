//! The paper's results, against its own values and against brute force. The brute force and what
//! each scheme promises are shared with `cargo xtask reproduce-paper`.

#[path = "../../../../xtask/src/paper/brute_force.rs"]
mod brute_force;
mod conformance;
mod covering_codes;
mod curves;
mod cycles;
mod errata;
mod examples;
mod sparsest;
mod subcodes;
mod transformations;

// Here the built-in schemes and provers can reach only what those of any other crate can.
#[allow(dead_code, unreachable_pub, unused_imports)]
#[path = "../../src/provers/mod.rs"]
mod provers;
#[allow(dead_code, unreachable_pub, unused_imports)]
#[path = "../../src/schemes/mod.rs"]
mod schemes;

#[path = "../../../../xtask/src/paper/promises.rs"]
mod promises;

use fastrand::Rng;
use ldic_code::{Budget, Code, LinearCode};
use ldic_construct::{
    DesignError, Goal, Inapplicable, Planner, Request, basis, covering_code, mds, operations,
    sparsest_queries, subsets, task,
};
use ldic_core::{Rational, Search};
use ldic_field::{Field, Gf};
use ldic_graph::{Digraph, Problem};

fn gf(order: u64) -> Gf {
    Gf::new(order).unwrap()
}

fn problem(text: &str) -> Problem {
    text.parse().unwrap()
}

fn within(locality: impl Into<Rational>) -> Goal {
    Goal::LeastRate(Budget::Max(locality.into()))
}

fn each(localities: &[usize]) -> Goal {
    Goal::LeastRate(Budget::Each(localities.iter().map(|&limit| limit.into()).collect()))
}

fn at_rate(rate: usize) -> Goal {
    Goal::LeastLocality(rate.into())
}

#[track_caller]
fn verified<F: Field>(code: LinearCode<F>) -> LinearCode<F> {
    assert_eq!(ldic_verify::code(&code, &Search::default()), Ok(()), "{}", code.problem());
    code
}

/// A design that has been checked against its goal and by the verifier. No name means all schemes.
fn design<F: Field>(
    problem: &Problem,
    field: &F,
    scheme: &str,
    goal: &Goal,
    most: Option<usize>,
) -> Result<LinearCode<F>, DesignError> {
    let mut request = Request::new(goal.clone());
    request.scheme = (!scheme.is_empty()).then(|| scheme.into());
    request.max_subpackets = most;
    let code = Planner::new(field.clone()).design(problem, &request, &Search::new(0))?.code;
    let is_met = match goal {
        Goal::LeastRate(budget) => code.meets(budget),
        Goal::LeastLocality(rate) | Goal::LeastAverageLocality(rate) => code.rate() <= *rate,
    };
    assert!(is_met && code.subpackets() <= most.unwrap_or(usize::MAX), "{problem} {request:?}");
    Ok(verified(code))
}

fn reads(code: &impl Code) -> Vec<usize> {
    code.queries().iter().map(Vec::len).collect()
}

fn random_digraph(rng: &mut Rng, order: usize) -> Digraph {
    let density = 0.25 + 0.55 * rng.f64();
    Digraph::from_fn(order, |_, _| rng.f64() < density)
}

/// A circulant digraph with its vertices renumbered at random.
fn hidden_circulant(rng: &mut Rng, order: usize, steps: &[usize]) -> Digraph {
    let mut place: Vec<_> = (0..order).collect();
    rng.shuffle(&mut place);
    Digraph::from_fn(order, |from, to| steps.contains(&((order + place[to] - place[from]) % order)))
}
