//! What an update did, and what it could not do.

use std::fmt;
use std::ops::Range;

use serde::Serialize;

use crate::error::some_of;

/// What an update did.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Unpacked {
    /// The bytes of the bundle that it took in.
    pub bytes_read: u64,
    /// After a broadcast, those of them that came from the source for repairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bytes_repaired: Option<u64>,
    /// The files that it added, replaced, or gave another run bit.
    pub files_written: u64,
    /// The bytes in those that it added or replaced.
    pub bytes_written: u64,
}

/// What an update could not do, and why.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shortfall {
    /// The paths that are not up to date.
    pub files: Vec<String>,
    /// The bytes of the bundle that are needed, and damaged or missing.
    pub ranges: Vec<Range<u64>>,
    /// The files that were to be side information, and are not as the inventory had them.
    pub changed: Vec<String>,
    /// For each path that something in the folder stands in the way of, what that is.
    pub obstacles: Vec<String>,
    /// What it did.
    pub done: Unpacked,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "not up to date: {}", some_of(self.files.iter()))?;
        if !self.ranges.is_empty() {
            let ranges =
                self.ranges.iter().map(|range| format!("{} to {}", range.start, range.end));
            write!(f, "; the bundle is damaged or missing in bytes {}", some_of(ranges))?;
        }
        if !self.changed.is_empty() {
            let changed = some_of(self.changed.iter());
            write!(f, "; changed since the inventory, which needs taking again: {changed}")?;
        }
        if !self.obstacles.is_empty() {
            write!(f, "; {}", some_of(self.obstacles.iter()))?;
        }
        Ok(())
    }
}
