//! The paper's operations on codes, and the bounds that it reads off a code.
//!
//! | Result | Here or elsewhere |
//! | --- | --- |
//! | Lemma 1 | [`Budget::check`](ldic_code::Budget::check) |
//! | Lemma 2 | [`LinearCode::time_share`](ldic_code::LinearCode::time_share) |
//! | Example 2 | [`cycle_code`](crate::schemes::cycle_code) |
//! | Theorem 2 | [`LinearCode::decoder`](ldic_code::LinearCode::decoder) |
//! | Theorem 3 | [`normal_form`] |
//! | Lemma 6 | [`single_queries`] |
//! | Lemma 8 | [`symmetrise`], [`symmetrise_table`] |
//! | Lemmas 9 to 12, Corollary 2 | [`fitting_matrix`], [`null_vectors`] |
//! | §VII-A | [`separate`], [`CoveringCode`](crate::covering_code::CoveringCode) |
//! | Lemma 14 | [`acyclic_code`] |
//! | Theorem 8, Corollaries 3 and 4 | [`AisCover`] |
//! | §VIII-A | [`sparsest_queries`](crate::sparsest_queries) |
//! | Lemmas 15 and 16 | [`Recoded`] |
//! | Theorems 1, 4, 6, 7, 9 and 10 | the [`Planner`](crate::Planner), with the [scheme](crate::schemes) named |
//! | Theorems 4 and 5, with their converses | [`Planner::tradeoff`](crate::Planner::tradeoff) |
//!
//! ```
//! use ldic_code::{Code, LinearCode};
//! use ldic_construct::operations::symmetrise;
//! use ldic_field::Gf;
//! use ldic_core::Search;
//!
//! let code = LinearCode::from_notation("cycle:3".parse()?, Gf::new(3)?, "x1+x2, x1+x3")?.pruned();
//! assert_eq!(code.locality().to_string(), "2");
//! assert_eq!(symmetrise(&code, &Search::default())?.locality().to_string(), "4/3");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod acyclic;
mod acyclic_search;
mod alphabet;
mod error;
mod fitting;
mod normal_form;
mod separation;
mod single_queries;
mod symmetry;

pub use self::acyclic::{AisCover, acyclic_code};
pub use self::alphabet::{Alphabets, Recoded};
pub use self::error::OperationError;
pub use self::fitting::{NullVector, fitting_matrix, null_vectors};
pub use self::normal_form::normal_form;
pub use self::separation::separate;
pub use self::single_queries::{SingleQueries, single_queries};
pub use self::symmetry::{NO_SYMMETRY, rotations, symmetrise, symmetrise_table};
