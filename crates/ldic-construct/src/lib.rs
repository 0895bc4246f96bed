//! Schemes for locally decodable index codes, and the planner that mixes them.
//!
//! A [`Scheme`] offers codes for parts of a problem. The [`Planner`] time-shares them to meet a
//! budget, and proves how far the result can be from the best. [`tradeoff`] does so for every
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

mod allowance;
mod assembly;
mod basis;
pub mod covering_code;
mod demands;
mod draft;
mod effort;
mod error;
mod findings;
mod mds;
pub mod operations;
mod planner;
mod request;
mod rings;
mod scheme;
pub mod schemes;
mod sparsest;
mod subsets;
mod task;
mod threads;
mod vector_code;

pub use draft::Draft;
pub use error::{DesignError, Inapplicable};
pub use planner::{Planner, bounds, tradeoff};
pub use request::{Design, Goal, Request};
pub use scheme::{Mixing, Prices, Scheme};
pub use sparsest::sparsest_queries;
pub use task::Task;
#[doc(hidden)]
pub use {effort::MOST_VAST_CORNERS, threads::with_deep_stack};
