//! Index coding problems, their text formats and families, and graph algorithms.
//!
//! A [`Problem`] has messages, and receivers that each want some and know some. When receiver
//! `i` wants exactly message `i` and every [`Size`] is 1, the problem has a view as a [`Digraph`],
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
mod encoding;
mod formats;
mod graph;
mod independent;
mod index;
mod interop;
mod modules;
mod problem;
mod search;
mod size;
mod subproblems;
mod sweep;
mod symmetry;
mod tidy;
mod vertices;

pub use digraph::Digraph;
#[doc(hidden)]
pub use encoding::check_size;
pub use encoding::{MAX_FILE_BYTES, decode_text};
pub use formats::{
    Delivery, Format, ReadError, ReadOptions, Reading, WriteError, family_members, is_family, read,
    to_dot, write,
};
#[doc(hidden)]
pub use formats::{JSON_VERSION, NumberMatrix};
pub use graph::Graph;
pub use index::{Message, Receiver};
pub use modules::Substitution;
pub use problem::{Demand, MAX_ARCS, MAX_MESSAGES, MAX_RECEIVERS, Problem, ProblemError};
pub use search::{Interrupted, Search};
#[doc(hidden)]
pub use size::sum_of_fractions;
pub use size::{Size, SizeError};
#[doc(hidden)]
pub use tidy::tidied_json;
pub use vertices::{VertexSet, vertex_set};
