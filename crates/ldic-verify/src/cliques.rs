//! Fractional cliques: weights of which no independent set has more than 1.

use ldic_code::FractionalClique;
use ldic_core::{Interrupted, Rational, Search};
use ldic_graph::Graph;

use crate::Failure;
use crate::failure::require;
use crate::receivers::named;

pub(crate) fn fractional_clique(
    graph: &Graph,
    clique: &FractionalClique,
    search: &Search,
) -> Result<(), Failure> {
    let (weights, order) = (&clique.weights, graph.order());
    require!(
        weights.len() == order,
        "the fractional clique has {} weights for {order} receivers",
        weights.len()
    );
    require!(
        !weights.iter().any(Rational::is_negative),
        "the fractional clique has a negative weight"
    );
    match overweight_set(clique, graph, search)? {
        Some(set) => Err(Failure::Unproven(format!(
            "{} do not interfere, yet weigh more than 1 together",
            named(set)
        ))),
        None => Ok(()),
    }
}

/// An independent set that weighs more than 1, if there is one.
pub fn overweight_set(
    clique: &FractionalClique,
    graph: &Graph,
    search: &Search,
) -> Result<Option<Vec<usize>>, Interrupted> {
    // Where whole weights would not fit, they are rounded up and each suspect is weighed exactly.
    let most = Rational::from(1u128 << 100);
    let scale = clique.weights.iter().try_fold(Rational::ONE, |common, weight| {
        Some((weight * &common).denominator() * common).filter(|common| *common <= most)
    });
    let scale = scale.unwrap_or(most);
    let whole = |weight: &Rational| {
        (weight.min(&Rational::from(2)) * &scale).ceil().to_integer().unwrap_or(0)
    };
    let (weights, one): (Vec<u128>, _) =
        (clique.weights.iter().map(whole).collect(), whole(&Rational::ONE));
    let mut found = None;
    graph.heavy_independent_sets(&weights, one, search, |set, _| {
        if set.iter().map(|&vertex| &clique.weights[vertex]).sum::<Rational>() <= Rational::ONE {
            return one;
        }
        found = Some(set.to_vec());
        u128::MAX
    })?;
    Ok(found)
}
