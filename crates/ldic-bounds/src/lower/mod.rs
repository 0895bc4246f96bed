//! Lower bounds on the rate of all codes within a budget, each with its certificate.
//!
//! A bound for an induced subproblem holds for the whole, so each program takes the `members` of
//! a subproblem, in increasing order. `docs/certificates.md` has the mathematics.

mod blocks;
mod entropy;
mod orbits;
mod patterns;
mod subproblem;
mod variable;

use ldic_code::{
    Certificate, Component, FractionalClique, Inequality, Line, Proof, Rational, Step,
};
use ldic_graph::{Digraph, Graph, Receiver};

pub use entropy::{EntropyProgram, Level};
pub use patterns::{MAX_PATTERN_RECEIVERS, pattern_bound};

/// The optimum of a lower-bound program at one budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converse {
    /// A line that is as high at the budget as the program allows.
    pub certificate: Certificate,
    /// A hint at who would read what in a code that met the bound: for sets of readers, as bit
    /// masks over the members, the share of a message that exactly they read.
    pub pattern: Vec<(u32, f64)>,
}

fn acyclic_step(weight: Rational, vertices: impl IntoIterator<Item = usize>) -> Step {
    Step {
        weight,
        inequality: Inequality::Acyclic(vertices.into_iter().map(Receiver::new).collect()),
    }
}

/// The flat line `β ≥ |S|` of an acyclic set.
pub fn acyclic_bound(digraph: &Digraph, set: &[usize]) -> Certificate {
    let line = Line { constant: set.len().into(), prices: vec![Rational::ZERO; digraph.order()] };
    Certificate::new(line, Proof::Patterns(vec![acyclic_step(Rational::ONE, set.iter().copied())]))
}

/// The sum of the lines of subproblems, each given as its copies and its certificate, and of the
/// flat line of the acyclic set `rest`. It holds under the rules of [`Proof::Components`].
pub fn components_bound<'a>(
    digraph: &Digraph,
    subproblems: impl IntoIterator<Item = (&'a [Vec<usize>], &'a Certificate)>,
    rest: &[usize],
) -> Certificate {
    let receivers = |copy: &[usize]| copy.iter().copied().map(Receiver::new).collect();
    let component = |(copies, certificate): (&[Vec<usize>], &Certificate)| {
        Component::new(copies.iter().map(|copy| receivers(copy)).collect(), certificate.clone())
    };
    let mut components: Vec<_> = subproblems.into_iter().map(component).collect();
    if !rest.is_empty() {
        let line = acyclic_bound(&digraph.induced(rest), &Vec::from_iter(0..rest.len()));
        components.push(Component::new(vec![receivers(rest)], line));
    }
    let line = Line::of_components(&components, digraph.order());
    Certificate::new(line, Proof::Components(components))
}

/// The line of a fractional clique of the interference graph.
pub fn clique_bound(interference: &Graph, clique: FractionalClique) -> Certificate {
    Certificate::new(clique.line(interference), Proof::FractionalClique(clique))
}

/// The line `(n−2)·β ≥ n(n−1) − Σ r_i` of an induced cycle with `n ≥ 3` vertices: Theorem 4's
/// converse, for all codes. It is the sum over the sets that leave out one vertex.
pub fn cycle_bound(digraph: &Digraph, cycle: &[usize]) -> Option<Certificate> {
    let weight = Rational::ratio(1, cycle.len().checked_sub(2).filter(|&rest| rest > 0)?);
    let mut members = cycle.to_vec();
    members.sort_unstable();
    digraph.induced(&members).as_cycle()?;
    let mut prices = vec![Rational::ZERO; digraph.order()];
    cycle.iter().for_each(|&vertex| prices[vertex] = weight.clone());
    let without = |&gone: &usize| {
        acyclic_step(weight.clone(), members.iter().copied().filter(move |&vertex| vertex != gone))
    };
    let line = Line { constant: &weight * Rational::from(cycle.len() * (cycle.len() - 1)), prices };
    Some(Certificate::new(line, Proof::Patterns(members.iter().map(without).collect())))
}
