//! The searches that `ldic-bounds` and `ldic-construct` share: for the decoding vectors of a code,
//! for rings of cliques, and for the solutions of a Boolean formula.
//!
//! This crate is a part of those two, which pin its exact version. Its API may change in any release.

pub mod bits;
pub mod decoding;
pub mod rings;
pub mod sat;
