//! A site's share of the payload. No byte of it is used before its block has matched its hash.

use std::ops::Range;

use itertools::Itertools;

use crate::bundle::Blocks;
use crate::error::Result;
use crate::ranges::{length, merged, total};
use crate::store::Store;
use crate::view::{Origin, View};
use crate::{Source, Work};

/// Its offsets count from the start of the payload, but for those that it reports.
pub(crate) struct Payload<'a> {
    pub(crate) source: &'a mut Source,
    blocks: Blocks,
    start: u64,
    /// Whether each block is sound, once that has been looked at.
    verdicts: Vec<Option<bool>>,
    /// Holds what has come over a network at its offset in the bundle, from one run to the next.
    spool: Option<Store>,
    /// The bytes that have been read straight from a file.
    bytes_read: u64,
}

impl<'a> Payload<'a> {
    pub(crate) fn new(source: &'a mut Source, (blocks, start): (Blocks, u64)) -> Self {
        Self {
            verdicts: vec![None; blocks.0.len()],
            source,
            blocks,
            start,
            spool: None,
            bytes_read: 0,
        }
    }

    pub(crate) fn length(&self) -> u64 {
        self.blocks.0.last().map_or(0, |last| last.bytes.end.saturating_sub(self.start))
    }

    /// Gives it room for what it fetches. Without, it can only read a bundle in a file.
    pub(crate) fn keep_in(&mut self, spool: Store) {
        self.spool = Some(spool);
    }

    fn numbers(&self, range: &Range<u64>) -> Range<usize> {
        self.blocks.around(&(self.start + range.start..self.start + range.end))
    }

    fn unseen(&self, ranges: &[Range<u64>]) -> Vec<usize> {
        let numbers = ranges.iter().flat_map(|range| self.numbers(range)).sorted_unstable().dedup();
        numbers.filter(|&number| self.verdicts[number].is_none()).collect()
    }

    fn bytes_in(&self, numbers: &[usize]) -> u64 {
        total(numbers.iter().map(|&number| length(&self.blocks.0[number].bytes)))
    }

    /// The bytes that getting these ranges would still read.
    pub(crate) fn cost(&self, ranges: &[Range<u64>]) -> u64 {
        self.bytes_in(&self.unseen(ranges))
    }

    /// Fetches and checks the blocks of these ranges, as far as they can be had.
    pub(crate) fn get(&mut self, ranges: &[Range<u64>], work: &Work) -> Result<()> {
        let numbers = self.unseen(ranges);
        let damaged = match (self.source.as_file(), &self.spool) {
            _ if numbers.is_empty() => return Ok(()),
            (Some(file), _) => {
                self.bytes_read += self.bytes_in(&numbers);
                let find = |bytes| Ok(View::of(Origin::Open(file.clone()), bytes));
                self.blocks.damaged(numbers.clone(), find, work)?
            }
            (None, Some(spool)) => fetch(self.source, spool, &self.blocks, numbers.clone(), work)?,
            (None, None) => return Ok(()),
        };
        numbers.into_iter().for_each(|number| self.verdicts[number] = Some(true));
        damaged.into_iter().for_each(|number| self.verdicts[number] = Some(false));
        Ok(())
    }

    pub(crate) fn is_damaged(&self, range: &Range<u64>) -> bool {
        self.verdicts[self.numbers(range)].contains(&Some(false))
    }

    /// The bytes of the bundle that were needed, and are damaged or missing.
    pub(crate) fn damage(&self) -> Vec<Range<u64>> {
        let damaged = self.verdicts.iter().positions(|&verdict| verdict == Some(false));
        merged(damaged.map(|number| self.blocks.0[number].bytes.clone()))
    }

    /// A range, with zeros for whatever is not known to be sound.
    pub(crate) fn view(&self, range: Range<u64>) -> Result<View> {
        let (mut view, start, end) =
            (View::default(), self.start + range.start, self.start + range.end);
        for number in self.numbers(&range).filter(|&number| self.verdicts[number] == Some(true)) {
            let block = &self.blocks.0[number].bytes;
            let bytes = block.start.max(start)..block.end.min(end);
            view.push(Origin::Zeros, start + view.length()..bytes.start);
            match (self.source.as_file(), &self.spool) {
                (Some(file), _) => view.push(Origin::Open(file), bytes),
                (None, Some(spool)) => view.append_all(&spool.view(bytes)?),
                (None, None) => {}
            }
        }
        view.push(Origin::Zeros, start + view.length()..end);
        Ok(view)
    }

    /// All that has been taken in of the bundle.
    pub(crate) fn bytes_read(&self) -> u64 {
        self.bytes_read + self.source.bytes_read()
    }
}

/// Gets the blocks that no earlier run has, and gives those that there is no getting.
fn fetch(
    source: &mut Source,
    spool: &Store,
    blocks: &Blocks,
    numbers: Vec<usize>,
    work: &Work,
) -> Result<Vec<usize>> {
    let mut missing = blocks.damaged(numbers, |bytes| spool.view(bytes), work)?;
    for _ in 0..source.attempts() {
        let ranges = missing.iter().map(|&number| blocks.0[number].bytes.clone()).collect_vec();
        let step = work.step("fetching", total(ranges.iter().map(length)));
        source.fetch(ranges, &mut |offset, bytes| {
            step.advance(bytes.len() as u64);
            spool.write(offset, bytes)
        })?;
        missing = blocks.damaged(missing, |bytes| spool.view(bytes), work)?;
        if missing.is_empty() {
            break;
        }
        source.check_unchanged()?;
    }
    Ok(missing)
}
