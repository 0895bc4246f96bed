//! Files with one problem, or one answer, on each line.

mod answers;
mod conversion;
mod list;
mod ordered;
mod resume;
mod shard;
mod sweep;

pub(crate) use self::answers::{list, verify};
pub(crate) use self::conversion::convert;
pub(crate) use self::sweep::Sweep;
