//! Files with one problem, or one answer, on each line.

mod answers;
mod conversion;
mod list;
mod ordered;
mod resume;
mod shard;
mod sweep;

pub(crate) use answers::{list, verify};
pub(crate) use conversion::convert;
pub(crate) use sweep::Sweep;
