//! What each way of reaching a bundle does.

use std::fs::File;
use std::ops::Range;
use std::sync::Arc;

use crate::Hash;
use crate::error::Result;

/// The most bytes that a transport hands over at once.
pub(crate) const PIECE: usize = 256 << 10;

pub(super) const CHANGED: &str = "changed while it was being read";

/// Takes bytes of the bundle, with their offset.
pub(crate) type Sink<'a> = dyn FnMut(u64, &[u8]) -> Result<()> + 'a;

/// A way of getting ranges of a bundle.
pub(crate) trait Transport: Send {
    /// Gives the sink the bytes of these merged ranges, in any order, but for those that there is
    /// no getting.
    fn fetch(&mut self, ranges: &[Range<u64>], sink: &mut Sink) -> Result<()>;

    /// The bytes that it has taken in for that.
    fn bytes_read(&self) -> u64;

    /// The bundle, if it can be read in any order at no cost.
    fn as_file(&self) -> Option<Arc<File>> {
        None
    }

    /// Tells it which bundle is being read.
    fn pin(&mut self, _hash: Hash) -> Result<()> {
        Ok(())
    }

    /// Tells it that some bytes were wrong, so that it does not give the same ones again.
    fn forget(&mut self) {}

    /// If it listens to a broadcast, those of its bytes that it has had to fetch.
    fn bytes_repaired(&self) -> Option<u64> {
        None
    }
}
