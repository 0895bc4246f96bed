//! The built-in schemes, one module each. `docs/schemes.md` lists them for users.

mod ais_cover;
mod bases;
mod blocks;
mod circular;
mod colouring;
mod covering;
mod covering_lp;
mod cycle;
mod cycle_cover;
mod cycle_localities;
mod low_rank;
mod minrank;
mod minrank_cover;
mod partition_multicast;
mod partitions;
mod ring;
mod scalar_search;
mod separation;
mod shortest_cycle;

use ldic_field::Field;

pub(crate) use bases::Basis;
pub(crate) use colouring::COLOURING;
pub use cycle::cycle_code;
pub(crate) use ring::RINGS;

use crate::Scheme;

/// Every built-in scheme. Where two give the same code, the earlier one is credited.
pub(crate) fn built_in<F: Field>() -> Vec<Box<dyn Scheme<F>>> {
    vec![
        Box::new(colouring::FractionalColouring),
        Box::new(cycle::Cycle),
        Box::new(cycle_localities::CycleLocalities),
        Box::new(cycle_cover::CycleCover),
        Box::new(minrank::Minrank),
        Box::new(shortest_cycle::ShortestCycle),
        Box::new(separation::Separation),
        Box::new(ais_cover::AisCovering),
        Box::new(circular::Circular),
        Box::new(partition_multicast::PartitionMulticast),
        Box::new(minrank_cover::MinrankCover),
        Box::new(covering::Covering),
        Box::new(covering_lp::CoveringLp),
        Box::new(ring::Rings),
        Box::new(scalar_search::ScalarSearch),
        Box::new(low_rank::LowRank),
    ]
}
