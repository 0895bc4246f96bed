//! Index coding problems, their families, and graph algorithms.
//!
//! A [`Problem`] has messages, and receivers that each want some and know some. When receiver
//! `i` wants exactly message `i` and every size is 1, the problem has a view as a [`Digraph`],
//! with an arc `i → j` where receiver `i` knows message `j`.
//!
//! ```
//! use ldic_graph::Digraph;
//!
//! let problem = Digraph::from_arcs(3, [(0, 1), (1, 2), (2, 0)])?.to_problem();
//! assert_eq!(problem.to_string(), "(1|2),(2|3),(3|1)");
//! assert_eq!(problem.digraph()?.shortest_cycle(), Some(vec![0, 1, 2]));
//! # Ok::<(), ldic_graph::ProblemError>(())
//! ```

mod cycles;
mod digraph;
pub mod families;
mod graph;
mod independent;
mod index;
mod interop;
mod modules;
mod notation;
mod problem;
pub mod roles;
mod subproblems;
mod sweep;
mod symmetry;
mod vertices;
pub mod words;

pub use digraph::Digraph;
pub use graph::Graph;
pub use index::{Message, Receiver};
pub use ldic_core::Search;
pub use modules::Substitution;
pub use problem::{
    Demand, MAX_ARCS, MAX_MESSAGES, MAX_RECEIVERS, Problem, ProblemError, within_limit,
};
pub use vertices::{VertexSet, vertex_set};
