//! Lines that need no program.

use ldic_code::{Certificate, Component, FractionalClique, Inequality, Line, Proof, Step};
use ldic_core::Rational;
use ldic_graph::{Digraph, Graph, Problem, Receiver};

use crate::chain::trimmed;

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

/// The flat line of a chain: these receivers, in order. Those that add nothing are left out, and
/// if the problem has a digraph the rest are named as an acyclic set.
pub fn chain_bound(problem: &Problem, chain: &[usize]) -> Certificate {
    let (chain, constant) = trimmed(problem, chain);
    let kind =
        if problem.check_unicast().is_ok() { Inequality::Acyclic } else { Inequality::Chain };
    let inequality = kind(chain.into_iter().map(Receiver::new).collect());
    let line = Line { constant, prices: vec![Rational::ZERO; problem.receiver_count()] };
    Certificate::new(line, Proof::Patterns(vec![Step { weight: Rational::ONE, inequality }]))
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
