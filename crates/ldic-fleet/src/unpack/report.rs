//! What an update did, and what it could not do.

use std::fmt;
use std::ops::Range;

use serde::Serialize;

use crate::words::some_of;

/// What an update did, or in a dry run would do.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Unpacked {
    /// The bytes of the bundle that it took in.
    pub bytes_read: u64,
    /// After a broadcast, those of them that came from the source for repairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bytes_repaired: Option<u64>,
    /// The files and links that it added or replaced.
    pub files_written: u64,
    /// The bytes in those.
    pub bytes_written: u64,
    /// The files and links that it removed.
    pub files_removed: u64,
    /// The paths that it wrote, folders among them.
    #[serde(skip)]
    pub written: Vec<String>,
    /// The paths that it removed, folders among them.
    #[serde(skip)]
    pub removed: Vec<String>,
    /// Whether every wanted file was checked. A bundle of version 1 lists only those that it changes.
    #[serde(skip)]
    pub is_checked_whole: bool,
}

impl Unpacked {
    /// Whether the folder is not as it was.
    pub fn has_changed(&self) -> bool {
        !self.written.is_empty() || !self.removed.is_empty()
    }
}

/// What an update could not do, and why.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shortfall {
    /// The wanted paths that the bundle cannot bring up to date here.
    pub files: Vec<String>,
    /// The bytes of the bundle that are needed, and damaged or missing.
    pub ranges: Vec<Range<u64>>,
    /// The paths whose content the server has not seen, or that are gone and were counted on.
    pub changed: Vec<String>,
    /// For each path that something in the folder stands in the way of, what that is.
    pub obstacles: Vec<String>,
    /// About how many bytes more the folder lacks than the bundle's parity makes up for.
    pub excess_bytes: u64,
    /// What it did, which is nothing unless the update is partial.
    pub done: Unpacked,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcome = if self.done.has_changed() {
            "only partly up to date"
        } else {
            "not up to date, and left as it was"
        };
        write!(f, "{outcome}: cannot update {}", some_of(self.files.iter()))?;
        if !self.ranges.is_empty() {
            let ranges =
                self.ranges.iter().map(|range| format!("{} to {}", range.start, range.end));
            write!(f, "; the bundle is damaged or missing in bytes {}", some_of(ranges))?;
        }
        if !self.changed.is_empty() {
            write!(f, "; not as the server saw them: {}", some_of(self.changed.iter()))?;
        }
        if self.excess_bytes > 0 {
            write!(
                f,
                "; the folder lacks about {} bytes more than the bundle makes up for",
                self.excess_bytes
            )?;
        }
        if !self.obstacles.is_empty() {
            write!(f, "; {}", some_of(self.obstacles.iter()))?;
        }
        f.write_str(
            match (self.ranges.is_empty(), self.changed.is_empty() && self.excess_bytes == 0) {
                (true, false) => ". Pack for a new inventory, or see --overwrite and --partial",
                _ if self.done.has_changed() => "",
                _ => ". --partial updates the other files",
            },
        )
    }
}
