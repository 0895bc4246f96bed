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
//! The module [`lower`] finds certificates. Items that are hidden from these pages serve
//! `ldic-construct` alone, and may change in any release.

mod bits;
mod colouring;
mod components;
#[doc(hidden)]
pub mod cover;
#[doc(hidden)]
pub mod decoding;
pub mod lower;
#[doc(hidden)]
pub mod lp;
mod mais;
mod minrank;
mod sat;

pub use colouring::{
    Colouring, FractionalColouring, chromatic_number, fractional_chromatic_number,
};
#[doc(hidden)]
pub use colouring::{good_colouring, heavy_independent_sets};
#[doc(hidden)]
pub use mais::acyclic_set;
pub use mais::{Mais, mais};
#[doc(hidden)]
pub use minrank::minrank_with_effort;
pub use minrank::{Minrank, minrank};
