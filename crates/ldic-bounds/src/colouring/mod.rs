//! Colourings of the interference graph: the best rates at locality 1 (Theorem 1).

mod chromatic;
mod fractional;
mod fractional_colouring;
mod generation;
mod greedy;
mod pricing;
mod tabu;

pub use self::chromatic::{Colouring, chromatic_number, good_colouring};
pub use self::fractional::fractional_chromatic_number;
pub use self::fractional_colouring::FractionalColouring;
pub(crate) use self::greedy::{clique as greedy_clique, saturation_colouring};
pub use self::pricing::heavy_independent_sets;
