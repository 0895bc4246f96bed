//! Sums of inequalities for chains and acyclic sets.
//!
//! Each says that some receivers `S` read at least `v_S`. With weights `y_S`, a symbol whose
//! readers are `T` is counted `Σ y_S` times, over the sets that meet `T`. If that is at most
//! `1 + Σ μ_i` over `T` for every `T`, then `Σ y_S·v_S ≤ β + Σ μ_i·(what i reads)`.

use ldic_code::{Rational, Step};
use ldic_graph::{Search, VertexSet};

use crate::Failure;
use crate::failure::require;
use crate::receivers::overcounted;
use crate::subject::{Readers, Subject};

/// The constant of the line that the steps prove with these prices for a unit read.
pub(crate) fn constant(
    subject: &Subject,
    steps: &[Step],
    prices: &[Rational],
    search: &Search,
) -> Result<Rational, Failure> {
    let (mut sets, mut constant) = (Vec::new(), Rational::ZERO);
    for (number, Step { weight, inequality }) in (1..).zip(steps) {
        search.check()?;
        require!(!weight.is_negative(), "step {number} has a negative weight");
        let Readers { set, least } = subject
            .readers(inequality)
            .map_err(|failure| failure.within(format_args!("step {number}")))?;
        constant += least * weight;
        sets.push((set, weight));
    }
    check_every_pattern(&sets, prices, search)?;
    Ok(constant)
}

/// A set of readers, with the sets that it does not meet yet.
struct Node {
    /// The position, in the order of prices, of the next reader to try adding.
    next: usize,
    /// The weight of the sets met, less the readers' prices.
    net: Rational,
    unmet: Vec<usize>,
    unmet_weight: Rational,
}

/// Walks the patterns depth first, leaving out those that cannot count for more than 1.
fn check_every_pattern(
    sets: &[(VertexSet, &Rational)],
    prices: &[Rational],
    search: &Search,
) -> Result<(), Failure> {
    let mut order: Vec<_> = (0..prices.len()).collect();
    order.sort_by_key(|&receiver| &prices[receiver]);
    let unmet_weight = sets.iter().map(|set| set.1).sum();
    let mut path =
        vec![Node { next: 0, net: Rational::ZERO, unmet: (0..sets.len()).collect(), unmet_weight }];
    while let Some(node) = path.last_mut() {
        search.check()?;
        let could_exceed =
            |&&reader: &&usize| &node.net + &node.unmet_weight - &prices[reader] > Rational::ONE;
        let Some(&reader) = order.get(node.next).filter(could_exceed) else {
            path.pop();
            continue;
        };
        node.next += 1;
        let unmet: Vec<_> =
            node.unmet.iter().copied().filter(|&set| !sets[set].0[reader]).collect();
        let unmet_weight: Rational = unmet.iter().map(|&set| sets[set].1).sum();
        // A reader that brings in no more than its price never helps, here or with more readers.
        let gain = &node.unmet_weight - &unmet_weight - &prices[reader];
        if gain > Rational::ZERO {
            let child = Node { next: node.next, net: &node.net + gain, unmet, unmet_weight };
            if child.net > Rational::ONE {
                return Err(overcounted(path.iter().map(|node| order[node.next - 1]), &child.net));
            }
            path.push(child);
        }
    }
    Ok(())
}
