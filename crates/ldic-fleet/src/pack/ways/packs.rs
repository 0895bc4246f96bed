//! Sending pieces once, compressed together.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::proposal::{Candidate, Proposal, Task, Written};
use crate::bundle::schema::Pack;
use crate::compression::{STRONG, compress};
use crate::error::Result;
use crate::pack::forms::SOLID;
use crate::view::View;

/// A longer stream is cut, so that all cores can work on it.
const LONGEST: u64 = 32 << 20;

/// About what a pack adds to the index and the header.
const HEADING: u64 = 30;

struct Packed {
    pieces: Vec<u32>,
    readers: Arc<FixedBitSet>,
    shrinks: bool,
    length: u64,
    estimate: u64,
}

/// These pieces, all of which the readers read.
pub(super) fn propose(pieces: &[u32], readers: &FixedBitSet, task: Task) -> Candidate {
    let (shrinking, stored): (Vec<_>, Vec<_>) =
        pieces.iter().partition(|&&piece| task.forms.shrinks.contains(piece as usize));
    let (length, readers) = (task.pieces.length_of(&shrinking), Arc::new(readers.clone()));
    let (share, mut end) = (length.div_ceil(length.div_ceil(LONGEST).max(1)), 0);
    let streams = shrinking.chunk_by(|&piece, _| {
        let start = end;
        end += task.pieces.all[piece as usize].length;
        start / share == end / share
    });
    let streams = streams
        .map(|stream| (stream, true))
        .chain([(&stored[..], false)])
        .filter(|stream| !stream.0.is_empty());
    let gain = task.forms.solid_ratio(&shrinking);
    let proposal = |(pieces, shrinks): (&[u32], bool)| {
        let (length, coded) =
            (task.pieces.length_of(pieces), task.forms.coded_bytes(pieces.iter().copied()));
        let estimate = if shrinks { (coded as f64 * gain) as u64 } else { length };
        Box::new(Packed {
            pieces: pieces.into(),
            readers: readers.clone(),
            shrinks,
            length,
            estimate,
        }) as _
    };
    streams.map(proposal).collect()
}

impl Proposal for Packed {
    fn bytes(&self) -> u64 {
        HEADING + self.estimate
    }

    fn add_reads(&self, reads: &mut [u64]) {
        self.readers.ones().for_each(|demand| reads[demand] += self.estimate);
    }

    fn effort(&self) -> u64 {
        self.length
    }

    fn write(
        &self,
        Task { pieces, forms, scratch, .. }: Task,
        advance: &(dyn Fn(u64) + Sync),
    ) -> Result<Written> {
        let coded: Option<View> =
            self.pieces.iter().map(|&piece| forms.coded[piece as usize].as_ref()).collect();
        let mut pack = Pack { pieces: self.pieces.clone(), ..Pack::default() };
        let data = match coded {
            Some(stored) if !self.shrinks => stored,
            coded => {
                let (bytes, is_pinned) =
                    (pieces.read(&self.pieces)?, coded.is_some() && self.length < SOLID);
                let frame = if is_pinned {
                    forms.pinned.pack(&bytes, &mut [None, None])?
                } else {
                    compress(&bytes, &[], STRONG)?
                };
                pack.is_compressed = frame.len() < bytes.len();
                pack.uses_dictionary = pack.is_compressed && is_pinned;
                scratch.add(if pack.is_compressed { &frame } else { &bytes })?
            }
        };
        advance(self.length);
        Ok(Written::Pack(pack, data))
    }
}
