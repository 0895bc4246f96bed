//! Colourings of the interference graph: the best rates at locality 1 (Theorem 1).

mod chromatic;
mod fractional;
mod fractional_colouring;
mod generation;
mod greedy;
mod pricing;
mod tabu;

pub use chromatic::{Colouring, chromatic_number, good_colouring};
pub use fractional::fractional_chromatic_number;
pub use fractional_colouring::FractionalColouring;
pub(crate) use greedy::saturation_colouring;
pub use pricing::heavy_independent_sets;
