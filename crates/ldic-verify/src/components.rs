//! When the lines of subproblems add up. `docs/certificates.md` proves both rules.

use itertools::Itertools;
use ldic_code::{Component, Rational};
use ldic_graph::{Digraph, Receiver, VertexSet};

use crate::Failure;
use crate::failure::require;
use crate::receivers::{named, receiver_set};

/// The subproblem of each component, if the components' lines may be added.
pub(crate) fn subproblems(
    digraph: &Digraph,
    components: &[Component],
) -> Result<Vec<Digraph>, Failure> {
    let copies = || components.iter().flat_map(|component| &component.copies);
    let members = receiver_set(digraph.order(), &copies().flatten().copied().collect_vec())?;
    let mut copy_of = vec![None; digraph.order()];
    for (number, copy) in copies().enumerate() {
        copy.iter().for_each(|receiver| copy_of[receiver.index()] = Some(number));
    }
    let mut prices = components.iter().flat_map(|component| &component.certificate.line.prices);
    if prices.all(Rational::is_zero) {
        for strong in digraph.components() {
            require!(
                strong.iter().filter_map(|&vertex| copy_of[vertex]).all_equal(),
                "{} are strongly connected, but lie in different subproblems",
                named(strong)
            );
        }
    } else {
        require!(components.len() == 1, "lines with prices add only over copies of one subproblem");
        are_apart(digraph, &members, &copy_of)?;
    }
    components.iter().map(|component| subproblem(digraph, &component.copies)).collect()
}

fn are_apart(
    digraph: &Digraph,
    members: &VertexSet,
    copy_of: &[Option<usize>],
) -> Result<(), Failure> {
    for from in members.ones() {
        for to in digraph.knows(from).intersection(members) {
            require!(copy_of[from] == copy_of[to], "{} join two copies", named([from, to]));
        }
    }
    Ok(())
}

fn subproblem(digraph: &Digraph, copies: &[Vec<Receiver>]) -> Result<Digraph, Failure> {
    let induced = |copy: &Vec<Receiver>| {
        digraph.induced(&copy.iter().map(|receiver| receiver.index()).collect_vec())
    };
    require!(copies.first().is_some_and(|first| !first.is_empty()), "a subproblem is empty");
    let first = induced(&copies[0]);
    require!(
        copies[1..].iter().all(|copy| induced(copy) == first),
        "the copies of a subproblem do not have the same arcs in the order given"
    );
    Ok(first)
}
