//! A matrix applied to ranges of files, in bounded memory, with a checksum of every range.
//!
//! A job is one stretch of bytes of one [tile](tiles). It holds a buffer for each output, and
//! reads the sources a panel at a time.

mod tiles;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use ldic_core::threads::try_map;
use ldic_graph::Message;

use self::tiles::{Tile, tiles};
use crate::checksum::{self, BLOCK};
use crate::kernel::Tables;
use crate::plan::Row;
use crate::transform::Transform;
use crate::{Error, Place, ReadAt, WriteAt};

/// The most sources in memory at once, for each thread.
const PANEL: usize = 32;

/// What a thread's buffers should fill, unless one block for each is more.
const BUFFERS: usize = 4 << 20;

const MAX_STRETCH: usize = 256 << 10;

/// A write of no more than this costs much more for each byte than a long one.
const SHORT: u64 = 64 << 10;

/// More threads would only queue for the output, and each has buffers of its own.
const MAX_THREADS: usize = 4;

/// A symbol, or a part of a message, within a file.
pub(crate) struct Extent {
    pub(crate) place: Place,
    pub(crate) bytes: Range<u64>,
}

impl Extent {
    fn length(&self) -> u64 {
        self.bytes.end - self.bytes.start
    }

    /// The message whose file it is in, unless it is in the broadcast.
    fn message(&self) -> Option<Message> {
        if let Place::Message(message) = self.place { Some(message) } else { None }
    }

    /// How many of its bytes lie in a stretch that is counted from its start.
    fn within(&self, stretch: &Range<u64>) -> usize {
        self.length().min(stretch.end).saturating_sub(stretch.start) as usize
    }

    fn add_checksum(&self, sum: &AtomicU64, bytes: &[u8], at: u64) {
        let first = if self.message().is_some() { self.bytes.start } else { 0 };
        sum.fetch_add(checksum::of_blocks(bytes, first + at), Ordering::Relaxed);
    }
}

pub(crate) struct Stream<'a> {
    pub(crate) rows: &'a [Row],
    pub(crate) tables: &'a Tables,
    pub(crate) sources: Vec<(&'a dyn ReadAt, Extent)>,
    pub(crate) outputs: Vec<(&'a dyn WriteAt, Extent)>,
    /// How many of the first sources are the last to be read twice.
    pub(crate) costly_sources: usize,
    /// The most outputs in a tile. More means fewer repeated reads, but shorter ones.
    pub(crate) tile_outputs: usize,
}

/// The checksum of each source and of each output.
pub(crate) struct Checksums<T = u64> {
    pub(crate) sources: Vec<T>,
    pub(crate) outputs: Vec<T>,
}

impl Stream<'_> {
    pub(crate) fn run(&self, threads: NonZeroUsize) -> Result<Checksums, Error> {
        let zeros = |count| (0..count).map(|_| AtomicU64::new(0)).collect();
        let sums =
            Checksums { sources: zeros(self.sources.len()), outputs: zeros(self.rows.len()) };
        let is_short = |output: usize| self.outputs[output].1.length() <= SHORT;
        let tiles =
            tiles(self.rows, self.sources.len(), self.costly_sources, self.tile_outputs, is_short);
        let jobs =
            tiles.iter().flat_map(|tile| self.stretches(tile).map(move |stretch| (tile, stretch)));
        try_map(threads.get().min(MAX_THREADS), jobs, |memory, (tile, stretch)| {
            self.job(tile, stretch, memory, &sums)
        })?;
        let plain = |sums: Vec<AtomicU64>| sums.into_iter().map(AtomicU64::into_inner).collect();
        Ok(Checksums { sources: plain(sums.sources), outputs: plain(sums.outputs) })
    }

    /// The stretches of a tile's bytes, each as long as its buffers allow.
    fn stretches(&self, tile: &Tile) -> impl Iterator<Item = Range<u64>> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end;
            let live = |extent: &&Extent| extent.within(&(start..start + 1)) > 0;
            let sources = tile.sources.iter().map(|source| &self.sources[source.0].1).filter(live);
            let outputs = tile.outputs.iter().map(|&output| &self.outputs[output].1).filter(live);
            let share = BUFFERS.checked_div(sources.take(PANEL).count() + outputs.count())?;
            end += (share / BLOCK * BLOCK).clamp(BLOCK, MAX_STRETCH) as u64;
            Some(start..end)
        })
    }

    fn job(
        &self,
        tile: &Tile,
        stretch: Range<u64>,
        memory: &mut Vec<u8>,
        sums: &Checksums<AtomicU64>,
    ) -> Result<(), Error> {
        let source_length = |source: &(usize, bool)| self.sources[source.0].1.within(&stretch);
        let output_length = |output: &usize| self.outputs[*output].1.within(&stretch);
        let sources: Vec<_> =
            tile.sources.iter().copied().filter(|s| source_length(s) > 0).collect();
        let outputs: Vec<_> =
            tile.outputs.iter().copied().filter(|o| output_length(o) > 0).collect();
        let written: usize = outputs.iter().map(output_length).sum();
        let longest = sources.iter().map(source_length).max().unwrap_or(0);
        let memory = aligned(memory, written + longest * sources.len().min(PANEL));
        let (result_bytes, inputs) = memory.split_at_mut(written);
        let mut results = buffers(result_bytes, outputs.iter().map(output_length));
        if sources.is_empty() {
            results.iter_mut().for_each(|result| result.fill(0));
        }
        for (index, panel) in sources.chunks(PANEL).enumerate() {
            let inputs = buffers(inputs, panel.iter().map(source_length));
            let inputs = self.read(panel, inputs, stretch.start, &sums.sources)?;
            let rows: Vec<_> =
                outputs.iter().map(|&row| narrowed(&self.rows[row], panel)).collect();
            let combine = if index == 0 { Transform::apply } else { Transform::add };
            combine(&Transform::new(&rows, self.tables), &inputs, &mut results);
        }
        self.write(&outputs, result_bytes, &stretch, &sums.outputs)
    }

    /// Writes the outputs, which lie end to end in `bytes`, with one call for each unbroken run.
    fn write(
        &self,
        outputs: &[usize],
        bytes: &[u8],
        stretch: &Range<u64>,
        sums: &[AtomicU64],
    ) -> Result<(), Error> {
        let offset = |output: usize| self.outputs[output].1.bytes.start + stretch.start;
        let length = |output: usize| self.outputs[output].1.within(stretch);
        let mut at = 0;
        let follows = |&a: &usize, &b: &usize| {
            self.outputs[a].1.message() == self.outputs[b].1.message()
                && offset(a) + length(a) as u64 == offset(b)
        };
        for run in outputs.chunk_by(follows) {
            let start = at;
            for &output in run {
                let written = &bytes[at..at + length(output)];
                self.outputs[output].1.add_checksum(&sums[output], written, stretch.start);
                at += written.len();
            }
            let file = self.outputs[run[0]].0;
            file.write_all_at(&bytes[start..at], offset(run[0])).map_err(Error::Write)?;
        }
        Ok(())
    }

    fn read<'b>(
        &self,
        panel: &[(usize, bool)],
        buffers: Vec<&'b mut [u8]>,
        at: u64,
        sums: &[AtomicU64],
    ) -> Result<Vec<&'b [u8]>, Error> {
        let read = |(&(source, summed_here), buffer): (&(usize, bool), &'b mut [u8])| {
            let (file, extent) = &self.sources[source];
            file.read_exact_at(buffer, extent.bytes.start + at)
                .map_err(|error| Error::reading(extent.place, error))?;
            if summed_here {
                extent.add_checksum(&sums[source], buffer, at);
            }
            Ok(&*buffer)
        };
        panel.iter().zip(buffers).map(read).collect()
    }
}

/// This many bytes of the memory, from the start of a cache line.
fn aligned(memory: &mut Vec<u8>, length: usize) -> &mut [u8] {
    if memory.len() < length + 64 {
        *memory = vec![0; length + 64];
    }
    let skip = memory.as_ptr().addr().wrapping_neg() % 64;
    &mut memory[skip..skip + length]
}

fn buffers(mut memory: &mut [u8], lengths: impl Iterator<Item = usize>) -> Vec<&mut [u8]> {
    lengths.map_while(|length| memory.split_off_mut(..length)).collect()
}

/// The terms of a row that lie in the panel, with their positions there.
fn narrowed(row: &Row, panel: &[(usize, bool)]) -> Row {
    let (first, last) = (panel[0].0, panel[panel.len() - 1].0);
    let near = row[row.partition_point(|term| term.0 < first)..].iter();
    let placed = |&(source, coefficient): &(usize, u8)| {
        Some((panel.binary_search_by_key(&source, |entry| entry.0).ok()?, coefficient))
    };
    near.take_while(|term| term.0 <= last).filter_map(placed).collect()
}
