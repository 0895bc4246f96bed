//! Files with one problem, or one answer, on each line.

mod answers;
mod ordered;

pub(crate) use answers::{Tally, list, verify};
