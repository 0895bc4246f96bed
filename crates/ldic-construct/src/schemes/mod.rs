//! The built-in schemes, one module each. `docs/schemes.md` lists them for users.

mod ais_cover;
mod audience;
mod bases;
mod blocks;
mod circular;
mod colouring;
mod covering;
mod covering_lp;
mod cycle;
mod cycle_cover;
mod cycle_localities;
mod demand_search;
mod demand_sums;
mod general;
mod local_colouring;
mod low_rank;
mod minrank;
mod minrank_cover;
mod partition_multicast;
mod partitions;
mod peeling;
mod ring;
mod scalar_search;
mod separation;
mod shortest_cycle;
mod stripes;
mod symmetric_search;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use ldic_field::Field;

pub use cycle::cycle_code;

use crate::{DesignError, Scheme};

/// Every built-in scheme. Where two give the same code, the earlier one is credited.
pub(crate) fn built_in<F: Field>() -> Vec<Arc<dyn Scheme<F>>> {
    vec![
        Arc::new(stripes::Stripes),
        Arc::new(audience::Audience),
        Arc::new(demand_sums::DemandSums),
        Arc::new(demand_search::DemandSearch),
        Arc::new(colouring::FractionalColouring),
        Arc::new(cycle::Cycle),
        Arc::new(cycle_localities::CycleLocalities),
        Arc::new(cycle_cover::CycleCover),
        Arc::new(minrank::Minrank),
        Arc::new(shortest_cycle::ShortestCycle),
        Arc::new(separation::Separation),
        Arc::new(ais_cover::AisCovering),
        Arc::new(circular::Circular),
        Arc::new(partition_multicast::PartitionMulticast),
        Arc::new(minrank_cover::MinrankCover),
        Arc::new(covering::Covering),
        Arc::new(covering_lp::CoveringLp),
        Arc::new(ring::Rings),
        Arc::new(scalar_search::ScalarSearch),
        Arc::new(low_rank::LowRank),
        Arc::new(local_colouring::LocalColouring),
        Arc::new(symmetric_search::SymmetricSearch),
    ]
}

/// The scheme with this name, in any usual spelling.
pub(crate) fn named<'a, F: Field>(
    schemes: &'a [Arc<dyn Scheme<F>>],
    name: &str,
) -> Result<&'a dyn Scheme<F>, DesignError> {
    let spelling = name.to_lowercase().replace('_', "-").replace("coloring", "colouring");
    if let Some(scheme) = schemes.iter().find(|own| [name, &spelling].contains(&own.name())) {
        return Ok(scheme.as_ref());
    }
    let names: Vec<_> = schemes.iter().map(|scheme| scheme.name()).collect();
    let likeness = |known: &str| {
        let least = if known.contains(&spelling) { 0.8 } else { 0.0 };
        strsim::jaro_winkler(known, &spelling).max(least)
    };
    let nearest = names.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let hint = nearest.filter(|known| likeness(known) > 0.75);
    let hint = hint.map_or(String::new(), |known| format!("did you mean {known}? "));
    Err(DesignError::Request(format!(
        "there is no scheme {name:?}: {hint}(the schemes are {})",
        names.join(", ")
    )))
}
