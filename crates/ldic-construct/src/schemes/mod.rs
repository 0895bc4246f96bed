//! The built-in schemes, one module each. `docs/schemes.md` lists them for users.

mod colouring;
mod cycle;
mod cycle_cover;
mod cycle_localities;
mod low_rank;
mod minrank;
mod ring;
mod scalar_search;

use ldic_field::Field;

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
        Box::new(ring::Rings),
        Box::new(scalar_search::ScalarSearch),
        Box::new(low_rank::LowRank),
    ]
}
