//! Numbers of an index coding problem, each with a witness, and the searches behind them.
//!
//! Every search takes a [`Search`](ldic_graph::Search). When its deadline strikes, the result is
//! an interval whose ends are both true.
//!
//! ```
//! use ldic_bounds::{fractional_chromatic_number, mais, minrank};
//! use ldic_field::Gf;
//! use ldic_graph::{Digraph, Search};
//!
//! let pentagon = Digraph::from_fn(5, |i, j| (i + 1) % 5 == j || (j + 1) % 5 == i);
//! let search = Search::default();
//! assert_eq!(mais(&pentagon, &search).set.len(), 2);
//! assert_eq!(minrank(&pentagon, &Gf::BINARY, &search).upper, 3);
//! let colouring = fractional_chromatic_number(&pentagon.interference(), &search);
//! assert_eq!(colouring.value().to_string(), "5/2");
//! ```
//!
//! The module [`lower`] finds certificates, and [`refutation`] proves that something does not exist.

pub mod bits;
mod chain;
mod colouring;
mod components;
mod cover;
pub mod decoding;
pub mod lower;
mod mais;
mod mask;
mod minrank;
pub mod refutation;
pub mod rings;
mod sat;
mod weights;

pub use chain::{Chain, best_chain};
pub use colouring::{
    Colouring, FractionalColouring, chromatic_number, fractional_chromatic_number, good_colouring,
    heavy_independent_sets,
};
pub use mais::{Mais, acyclic_set, mais};
pub use minrank::{Minrank, minrank, minrank_with_effort};
