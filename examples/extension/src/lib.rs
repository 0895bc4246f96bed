//! A scheme, a prover and an input format, added to `ldic` from outside.
//!
//! ```
//! use extension::{HOLDINGS, LongCycle, Pairs};
//! use ldic::{Budget, Code, Goal, ReadOptions, Request, Solver};
//!
//! let mut options = ReadOptions::default();
//! options.more_formats = &[HOLDINGS];
//! let read = |text: &str| ldic::read(text, &options).map(|reading| reading.problem);
//!
//! let triangle = read("ann holds bo cy\nbo holds ann cy\ncy holds ann bo")?;
//! assert_eq!(triangle.to_string(), "(1|2,3),(2|1,3),(3|1,2)");
//! let fault = read("ann holds bo\nbo holds di").unwrap_err();
//! assert_eq!(fault.to_string(), "line 2: di has no line");
//!
//! // Three pairs, each for half of two messages.
//! let solver = Solver::new().with_scheme(Pairs);
//! let mut request = Request::new(Goal::LeastRate(Budget::Max("11/10".parse()?)));
//! request.scheme = Some("pairs".into());
//! assert_eq!(solver.design(&triangle, &request)?.document.code.rate(), "3/2".parse()?);
//! let refusal = solver.design(&"cycle:3".parse()?, &request).unwrap_err();
//! assert_eq!(refusal.to_string(), "the scheme pairs does not apply: no two know each other");
//!
//! // A cycle of 100, in which r1 has a twin. Theorem 4 gives 100(99 − 11/10)/98 for the cycle.
//! let middle: String = (2..100).map(|k| format!("r{k} holds r{}\n", k + 1)).collect();
//! let ring = read(&format!("r1 holds r2 twin\ntwin holds r1 r2\n{middle}r100 holds r1 twin"))?;
//! let bound = |solver: &Solver| solver.design(&ring, &request).map(|answer| answer.document.lower_bound);
//! assert_eq!(bound(&solver)?, Some(99.into()));
//! assert_eq!(bound(&solver.with_prover(LongCycle))?, Some("4895/49".parse()?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod format;
mod prover;
mod scheme;

pub use format::HOLDINGS;
pub use prover::LongCycle;
pub use scheme::Pairs;
