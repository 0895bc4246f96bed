//! Blocks and their hashes: finding the damaged ones, and who needs them.

use std::ops::Range;

use itertools::Itertools;

use super::Bundle;
use crate::error::Result;
use crate::ranges::{length, merged, overlaps, total};
use crate::view::{Origin, View};
use crate::{Error, Source, Work};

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

/// Bytes of a bundle that are damaged or cut off.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// Their range.
    pub bytes: Range<u64>,
    /// The names of the known sites that read them.
    pub sites: Vec<String>,
}

impl Bundle {
    /// Reads all of a bundle in a file, and lists what is damaged, in order.
    pub fn damage(&self, source: &mut Source, work: &Work) -> Result<Vec<Damage>> {
        source.pin(self.hash)?;
        let file =
            source.as_file().ok_or_else(|| Error::Input(format!("{source} is not a file")))?;
        let (blocks, mut readers) = super::open(source)?.readers(source)?;
        readers.iter_mut().for_each(|reader| reader.1 = merged(reader.1.drain(..)));
        let find = |bytes| Ok(View::of(Origin::Open(file.clone()), bytes));
        let damage = |number: usize| {
            let bytes = blocks.0[number].bytes.clone();
            let needy =
                readers.iter().filter(|reader| overlaps(&reader.1, bytes.clone()).next().is_some());
            Damage { sites: needy.map(|reader| reader.0.clone()).collect(), bytes }
        };
        let join = |a: Damage, b: Damage| match a.bytes.end == b.bytes.start && a.sites == b.sites {
            true => Ok(Damage { bytes: a.bytes.start..b.bytes.end, ..a }),
            false => Err((a, b)),
        };
        let damaged = blocks.damaged((0..blocks.0.len()).collect(), find, work)?;
        Ok(damaged.into_iter().map(damage).coalesce(join).collect())
    }
}
