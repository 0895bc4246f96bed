//! Cutting the files that no delta brings into pieces, and who holds and lacks each.
//!
//! A piece is a run of chunks that always occur together, in the library and at every site. So each
//! site holds a piece whole or not at all, and most files are one piece.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::catalogue::{Catalogue, FOREIGN};
use super::fleet::Fleet;
use super::need::Need;
use crate::Work;
use crate::error::Result;

pub(super) struct Piece {
    content: u32,
    offset: u64,
    /// Its positions among the content's chunks.
    chunks: Range<usize>,
    pub(super) length: u64,
}

pub(super) struct Pieces<'a> {
    catalogue: &'a Catalogue,
    pub(super) all: Vec<Piece>,
    /// The contents that travel in pieces.
    pub(super) coded: FixedBitSet,
    /// The pieces in each content, in order.
    pub(super) within: Vec<Vec<u32>>,
}

/// A state that lacks some content which travels in pieces.
pub(super) struct Demand {
    pub(super) state: usize,
    pub(super) held: FixedBitSet,
    pub(super) missing: FixedBitSet,
    /// The pieces of the files that it wants, as far as it holds or misses them.
    pub(super) wanted: FixedBitSet,
    /// Those that it holds only inside files which the index does not describe.
    pub(super) hidden: Vec<usize>,
}

/// For each chunk, the one neighbour that it always has on one side, if there is such.
struct Neighbours(Vec<Option<u32>>);

impl Neighbours {
    fn note(&mut self, chunk: u32, neighbour: u32) {
        if let Some(known) = self.0.get_mut(chunk as usize) {
            *known = Some(if known.is_none_or(|known| known == neighbour) {
                neighbour
            } else {
                FOREIGN
            });
        }
    }
}

impl<'a> Pieces<'a> {
    /// A piece ends once it has `longest` bytes.
    pub(super) fn cut(catalogue: &'a Catalogue, coded: FixedBitSet, longest: u64) -> Self {
        let [mut before, mut after] =
            [(); 2].map(|()| Neighbours(vec![None; catalogue.chunks.len()]));
        for content in &catalogue.contents {
            for (first, second) in
                [FOREIGN].iter().chain(&content.chunks).chain(&[FOREIGN]).copied().tuple_windows()
            {
                after.note(first, second);
                before.note(second, first);
            }
        }
        let are_joined = |first: u32, second: u32| {
            after.0[first as usize] == Some(second) && before.0[second as usize] == Some(first)
        };
        let (mut all, mut starts) = (Vec::<Piece>::new(), vec![None; catalogue.chunks.len()]);
        for content in coded.ones().map(|content| content as u32) {
            let (chunks, mut at, mut offset) = (&catalogue[content].chunks, 0, 0);
            while at < chunks.len() {
                let number = *starts[chunks[at] as usize].get_or_insert_with(|| {
                    let (mut end, mut length) = (at + 1, catalogue.length(chunks[at]));
                    while end < chunks.len()
                        && length < longest
                        && are_joined(chunks[end - 1], chunks[end])
                    {
                        (end, length) = (end + 1, length + catalogue.length(chunks[end]));
                    }
                    all.push(Piece { content, offset, chunks: at..end, length });
                    all.len() as u32 - 1
                });
                let piece = &all[number as usize];
                (at, offset) = (at + piece.chunks.len(), offset + piece.length);
            }
        }
        let within = |chunks: &[u32]| {
            chunks.iter().filter_map(|&chunk| *starts.get(chunk as usize)?).collect()
        };
        Self {
            catalogue,
            all,
            coded,
            within: catalogue.contents.iter().map(|content| within(&content.chunks)).collect(),
        }
    }

    fn chunks(&self, piece: u32) -> &[u32] {
        let piece = &self.all[piece as usize];
        &self.catalogue[piece.content].chunks[piece.chunks.clone()]
    }

    pub(super) fn first_chunk(&self, piece: u32) -> crate::tree::Chunk {
        self.catalogue.chunks[self.chunks(piece)[0] as usize]
    }

    /// These pieces end to end.
    pub(super) fn read(&self, pieces: &[u32]) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(self.length_of(pieces) as usize);
        for &piece in pieces {
            let Piece { content, offset, .. } = self.all[piece as usize];
            self.catalogue.read(
                content,
                self.catalogue.places(offset, self.chunks(piece)),
                &mut bytes,
            )?;
        }
        Ok(bytes)
    }

    pub(super) fn length_of(&self, pieces: &[u32]) -> u64 {
        pieces.iter().map(|&piece| self.all[piece as usize].length).sum()
    }

    pub(super) fn of(&self, contents: impl Iterator<Item = usize>) -> FixedBitSet {
        let mut pieces = FixedBitSet::with_capacity(self.all.len());
        pieces.extend(
            contents.flat_map(|content| &self.within[content]).map(|&piece| piece as usize),
        );
        pieces
    }

    pub(super) fn demands(
        &self,
        fleet: &Fleet,
        needs: &[Need],
        work: &Work,
    ) -> Result<Vec<Demand>> {
        let wanted = |entries: &FixedBitSet| {
            let contents = entries
                .ones()
                .flat_map(|entry| fleet.library[entry].content)
                .map(|content| content as usize);
            self.of(contents.filter(|&content| self.coded[content]))
        };
        let wanted = fleet.wants.iter().map(|wants| wanted(&wants.entries)).collect_vec();
        work.map(
            needs.iter().enumerate().filter(|need| !need.1.lacking.is_empty()),
            |(), (state, need)| {
                let mut contents = fleet.contents_of(&fleet.states[state]);
                contents.extend(
                    need.made
                        .iter()
                        .map(|&content| content as usize)
                        .filter(|&content| self.coded[content]),
                );
                let (held, described) =
                    (self.of(contents.ones()), self.of(contents.intersection(&self.coded)));
                let mut missing = self.of(need.lacking.iter().map(|&content| content as usize));
                missing.difference_with(&held);
                let wanted = &wanted[fleet.states[state].wants] & &(&held | &missing);
                Ok(Demand {
                    state,
                    hidden: held.difference(&described).collect(),
                    held,
                    missing,
                    wanted,
                })
            },
        )
    }
}
