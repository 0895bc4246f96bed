//! The checker for codes, certificates, curves and bounds.
//!
//! Searches and solvers propose; this crate decides, in exact arithmetic and with no solver among
//! its dependencies. A check that can take long takes a [`Search`](ldic_graph::Search) for its
//! deadline and gives [`Failure::Undecided`] when that strikes.
//!
//! ```
//! use ldic_code::Document;
//! use ldic_graph::Search;
//!
//! let text = r#"{"format": "ldic-code", "version": 1,
//!   "problem": {"messages": 2, "receivers": [
//!     {"wants": [1], "knows": [2]}, {"wants": [2], "knows": [1]}]},
//!   "field": {"order": 2}, "subpackets": 1,
//!   "symbols": [[[1,1,1], [2,1,1]]], "queries": [[1], [1]], "rate": "1"}"#;
//! ldic_verify::document(&Document::from_json(text)?, &Search::default())?;
//!
//! let false_rate = Document::from_json(&text.replace(r#""1""#, r#""1/2""#))?;
//! let failure = ldic_verify::document(&false_rate, &Search::default()).unwrap_err();
//! assert_eq!(failure.to_string(), "the rate is 1, not 1/2 as claimed");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebraic;
mod bounds;
mod certificate;
mod claims;
mod cliques;
mod components;
mod coverage;
mod documents;
mod entropy;
mod exhaustive;
mod failure;
mod patterns;
mod receivers;
mod refutation;
mod subject;

pub use algebraic::code;
pub use bounds::bounds;
pub use certificate::certificate;
pub use claims::code_document;
pub use cliques::overweight_set;
pub use coverage::Coverage;
pub use documents::{document, document_exhaustively, tradeoff};
pub use exhaustive::{MAX_TUPLES, exhaustively, table};
pub use failure::{Ambiguity, Failure};
pub use refutation::{
    Formula, Literal, MAX_CLAUSES, MAX_WIDTH, colouring_formula, formula, refutation,
};
// The types that this crate takes, so that a program needs no other dependency.
pub use {ldic_code, ldic_field, ldic_graph};
