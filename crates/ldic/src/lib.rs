//! Locally decodable index codes: from a problem to a checked design, curve or bounds.
//!
//! ```
//! use ldic::{Budget, Code, Goal, Request, Solver};
//!
//! let problem = "cycle:5".parse()?;
//! let request = Request::new(Goal::LeastRate(Budget::Max("8/5".parse()?)));
//! let design = Solver::new().design(&problem, &request)?.document;
//! assert_eq!((design.code.rate(), design.lower_bound), (4.into(), Some(4.into())));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Solver`] returns only what `ldic-verify` has accepted, keeps to its time limit, and neither
//! prints nor ends the process. `ldic-codec` runs its codes on bytes, and `ldic-render` prints them.

mod accept;
mod answer;
mod clock;
mod error;
mod solver;

pub use answer::{Answer, Comparison};
pub use error::Error;
pub use ldic_code::{
    Bounds, Budget, Code, CodeDocument, Document, LinearCode, Measure, Quantity, Stop, Subcode,
    Tradeoff,
};
pub use ldic_construct::{Cost, Gap, Goal, Inapplicable, Prover, Request, Scheme, Task};
pub use ldic_core::{Rational, Search};
pub use ldic_field::Gf;
pub use ldic_formats::{ReadOptions, read};
pub use ldic_graph::Problem;
pub use solver::{Fields, Solver};
// The crates whose other types these ones hold, so that a program needs no other dependency.
pub use {ldic_code, ldic_construct, ldic_core, ldic_field, ldic_formats, ldic_graph, ldic_verify};

/// The manual's examples in Rust.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/architecture.md")]
struct Manual;
