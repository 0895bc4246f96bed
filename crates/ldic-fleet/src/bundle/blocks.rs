//! Blocks and their hashes.

use std::ops::Range;

use crate::Work;
use crate::error::Result;
use crate::ranges::{length, total};
use crate::view::View;

/// Bytes of a bundle, and the start of their hash.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) bytes: Range<u64>,
    hash: Box<[u8]>,
}

impl Block {
    pub(crate) fn new(bytes: Range<u64>, hash: &[u8]) -> Self {
        Self { bytes, hash: hash.into() }
    }

    pub(crate) fn matches(&self, bytes: &[u8]) -> bool {
        blake3::hash(bytes).as_bytes().starts_with(&self.hash)
    }
}

/// In order, and none overlaps another.
#[derive(Clone, Default)]
pub(crate) struct Blocks(pub(crate) Vec<Block>);

impl Blocks {
    /// The numbers of those that have any of these bytes.
    pub(crate) fn around(&self, bytes: &Range<u64>) -> Range<usize> {
        let first = self.0.partition_point(|block| block.bytes.end <= bytes.start);
        let count = self.0[first..].partition_point(|block| block.bytes.start < bytes.end);
        first..first + if bytes.is_empty() { 0 } else { count }
    }

    /// Those of these numbers that cannot be read where `find` has them, or do not match.
    pub(crate) fn damaged(
        &self,
        numbers: Vec<usize>,
        find: impl Fn(Range<u64>) -> Result<View> + Sync,
        work: &Work,
    ) -> Result<Vec<usize>> {
        let step = work
            .step("checking", total(numbers.iter().map(|&number| length(&self.0[number].bytes))));
        let faults = work.map(numbers.into_iter(), |buffer: &mut Vec<u8>, number| {
            let block = &self.0[number];
            buffer.resize(length(&block.bytes) as usize, 0);
            step.advance(length(&block.bytes));
            let is_read = find(block.bytes.clone())?.reader().fill(0, buffer).is_ok();
            Ok((!is_read || !block.matches(buffer)).then_some(number))
        })?;
        Ok(faults.into_iter().flatten().collect())
    }
}
