//! The sets of receivers that proofs and witnesses name.

use itertools::Itertools;
use ldic_code::Rational;
use ldic_graph::{Digraph, Problem, Receiver, VertexSet, vertex_set};

use crate::Failure;
use crate::failure::require;

/// The set of these receivers, which must exist and be distinct.
pub(crate) fn receiver_set(order: usize, receivers: &[Receiver]) -> Result<VertexSet, Failure> {
    if let Some(stray) = receivers.iter().find(|receiver| receiver.index() >= order) {
        return Err(Failure::Unproven(format!("it names receiver {stray}, but there are {order}")));
    }
    let set = vertex_set(order, receivers.iter().map(|receiver| receiver.index()));
    require!(set.count_ones(..) == receivers.len(), "it names a receiver twice");
    Ok(set)
}

pub(crate) fn acyclic_set(digraph: &Digraph, receivers: &[Receiver]) -> Result<VertexSet, Failure> {
    let set = receiver_set(digraph.order(), receivers)?;
    require!(digraph.is_acyclic(&set), "{} contain a cycle", named(set.ones()));
    Ok(set)
}

/// The most that one receiver wants, which no broadcast can be shorter than.
pub(crate) fn largest_demand(problem: &Problem) -> Rational {
    let wanted = problem.demands().iter().map(|demand| problem.size_of(demand.wants()));
    wanted.max().unwrap_or_default().into()
}

pub(crate) fn named(vertices: impl IntoIterator<Item = usize>) -> String {
    format!("receivers {{{}}}", vertices.into_iter().sorted().map(Receiver::new).format(","))
}

pub(crate) fn overcounted(readers: impl IntoIterator<Item = usize>, net: &Rational) -> Failure {
    Failure::Unproven(format!(
        "a symbol read by {} counts for {net} after their prices, which is more than 1",
        named(readers)
    ))
}
