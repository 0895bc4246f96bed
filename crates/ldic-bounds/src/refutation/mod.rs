//! Whether a code, a colouring or a chain exists, by SAT, with a proof if none does.

mod codes;
mod graphs;

pub use self::codes::{Decision, Question, decide};
pub use self::graphs::{refute_chain, refute_colouring};
pub use crate::sat::MAX_PROOF_LENGTH;

/// A refutation that takes more conflicts than this is almost never short enough to keep.
pub const MOST_CONFLICTS: usize = 200_000;
