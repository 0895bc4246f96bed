//! Schemes for locally decodable index codes, and the planner that mixes them.
//!
//! A [`Scheme`] offers codes for parts of a problem. The [`Planner`] time-shares them to meet a
//! budget, and each [`Prover`] bounds how far the result can be from the best. [`Planner::tradeoff`] does so for every
//! locality at once. Nothing here checks its own results: the crate `ldic` does, and is the one
//! that most programs want.
//!
//! ```
//! use ldic_code::{Budget, Code};
//! use ldic_construct::{Goal, Planner, Request};
//! use ldic_field::Gf;
//! use ldic_graph::Search;
//!
//! let request = Request::new(Goal::LeastRate(Budget::Max("8/5".parse()?)));
//! let design = Planner::new(Gf::new(3)?).design(&"cycle:5".parse()?, &request, &Search::new(0))?;
//! assert_eq!((design.code.rate(), design.code.subpackets()), (4.into(), 5));
//! assert_eq!(design.lower_bound, 4.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod basis;
pub mod covering_code;
mod error;
pub mod mds;
pub mod operations;
mod planner;
mod provers;
mod registry;
mod request;
pub mod schemes;
mod sparsest;
pub mod subsets;
pub mod task;

pub use error::{DesignError, Inapplicable};
pub use ldic_bounds::refutation::{Decision, Question};
pub use planner::{MOST_VAST_CORNERS, Planner};
pub use request::{Design, Goal, Request};
pub use sparsest::sparsest_queries;
pub use task::{Cost, Draft, Gap, Mixing, Prices, Prover, Scheme, Task};
