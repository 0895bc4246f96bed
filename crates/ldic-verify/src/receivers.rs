//! The sets of receivers that proofs and witnesses name.

use itertools::Itertools;
use ldic_core::Rational;
use ldic_graph::{Receiver, VertexSet, vertex_set};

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

pub(crate) fn named(vertices: impl IntoIterator<Item = usize>) -> String {
    format!("receivers {{{}}}", vertices.into_iter().sorted().map(Receiver::new).format(","))
}

pub(crate) fn overcounted(readers: impl IntoIterator<Item = usize>, net: &Rational) -> Failure {
    Failure::Unproven(format!(
        "a symbol read by {} counts for {net} after their prices, which is more than 1",
        named(readers)
    ))
}
