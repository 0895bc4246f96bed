//! When the lines of subproblems add up. `docs/certificates.md` proves both rules.

use itertools::Itertools;
use ldic_code::Component;
use ldic_core::Rational;
use ldic_graph::{Problem, Receiver};

use crate::Failure;
use crate::failure::require;
use crate::receivers::{named, receiver_set};

/// The subproblem of each component, if the components' lines may be added.
pub(crate) fn subproblems(
    problem: &Problem,
    components: &[Component],
) -> Result<Vec<Problem>, Failure> {
    let copies = || components.iter().flat_map(|component| &component.copies);
    let members = copies().flatten().copied().collect_vec();
    receiver_set(problem.receiver_count(), &members)?;
    let copy_of = copies().enumerate().flat_map(|(number, copy)| vec![number; copy.len()]);
    let (copy_of, digraph) = (copy_of.collect_vec(), induced(problem, &members).dependencies());
    let named = |places: &[usize]| named(places.iter().map(|&place| members[place].index()));
    let mut prices = components.iter().flat_map(|component| &component.certificate.line.prices);
    if prices.all(Rational::is_zero) {
        for strong in digraph.components() {
            require!(
                strong.iter().map(|&place| copy_of[place]).all_equal(),
                "{} are strongly connected, but lie in different subproblems",
                named(&strong)
            );
        }
    } else {
        require!(components.len() == 1, "lines with prices add only over copies of one subproblem");
        for (from, to) in digraph.arcs() {
            require!(copy_of[from] == copy_of[to], "{} join two copies", named(&[from, to]));
        }
    }
    components.iter().map(|component| subproblem(problem, &component.copies)).collect()
}

fn subproblem(problem: &Problem, copies: &[Vec<Receiver>]) -> Result<Problem, Failure> {
    require!(copies.first().is_some_and(|first| !first.is_empty()), "a subproblem is empty");
    let first = induced(problem, &copies[0]);
    require!(
        copies[1..].iter().all(|copy| induced(problem, copy) == first),
        "the copies of a subproblem are not the same problem in the order given"
    );
    Ok(first)
}

fn induced(problem: &Problem, members: &[Receiver]) -> Problem {
    problem.induced(&members.iter().map(|receiver| receiver.index()).collect_vec()).0
}
