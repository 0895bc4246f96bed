//! Every content that the server has or has heard of, as distinct chunks.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Error;
use crate::error::Result;
use crate::hash::Digest;
use crate::ranges::end_to_end;
use crate::tree::{Chunk, Node, Tree};
use crate::view::View;

/// The number of any chunk that the server does not have.
pub(super) const FOREIGN: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Catalogue {
    pub(super) contents: Vec<Content>,
    content_numbers: FxHashMap<Digest, u32>,
    pub(super) chunks: Vec<Chunk>,
    chunk_numbers: FxHashMap<Chunk, u32>,
}

pub(super) struct Content {
    pub(super) size: u64,
    pub(super) chunks: Vec<u32>,
    /// Its bytes and the name of their file, if the server has them.
    place: Option<(View, String)>,
}

impl Catalogue {
    /// The number of a file's content. If it is in a tree of the server's, it can be read later.
    pub(super) fn add(&mut self, path: &str, node: &Node, tree: Option<&Tree>) -> u32 {
        let next = self.contents.len() as u32;
        let number = *self.content_numbers.entry(node.hash).or_insert(next);
        if number != next && (tree.is_none() || self.is_at_hand(number)) {
            return number;
        }
        let mut chunk_number = |chunk: &Chunk| match (self.chunk_numbers.get(chunk), tree) {
            (Some(&number), _) => number,
            (None, None) => FOREIGN,
            (None, Some(_)) => {
                self.chunks.push(*chunk);
                *self.chunk_numbers.entry(*chunk).or_insert(self.chunks.len() as u32 - 1)
            }
        };
        let mut chunks: Vec<_> = node.chunks.iter().map(&mut chunk_number).collect();
        chunks.dedup_by(|a, b| [*a, *b] == [FOREIGN; 2]);
        let place = tree
            .map(|tree| (tree.view(path, node.size), tree.path.join(path).display().to_string()));
        let content = Content { size: node.size, chunks, place };
        match self.contents.get_mut(number as usize) {
            Some(heard_of) => *heard_of = content,
            None => self.contents.push(content),
        }
        number
    }

    pub(super) fn is_at_hand(&self, content: u32) -> bool {
        self[content].place.is_some()
    }

    pub(super) fn length(&self, chunk: u32) -> u64 {
        self.chunks[chunk as usize].length()
    }

    /// Some chunks end to end from this offset, each with its place.
    pub(super) fn places<'a>(
        &'a self,
        start: u64,
        chunks: &'a [u32],
    ) -> impl Iterator<Item = (u32, Range<u64>)> {
        chunks
            .iter()
            .copied()
            .zip(end_to_end(start, chunks.iter().map(|&chunk| self.length(chunk))))
    }

    /// Appends these chunks of a content. Each is hashed again, so that no byte gets into a bundle
    /// which its index does not describe.
    pub(super) fn read(
        &self,
        content: u32,
        places: impl Iterator<Item = (u32, Range<u64>)>,
        bytes: &mut Vec<u8>,
    ) -> Result<()> {
        let (view, name) = self[content].place.as_ref().expect("only what is at hand is read");
        let mut reader = view.reader();
        for (chunk, place) in places {
            let start = bytes.len();
            bytes.resize(start + self.length(chunk) as usize, 0);
            reader.fill(place.start, &mut bytes[start..])?;
            if Chunk::of(&bytes[start..]) != self.chunks[chunk as usize] {
                return Err(Error::Input(format!("{name} changed while it was being packed")));
            }
        }
        Ok(())
    }

    /// The bytes of a content as they are now, for guesses that no result depends on.
    pub(super) fn view(&self, content: u32) -> View {
        self[content].place.as_ref().map(|place| place.0.clone()).unwrap_or_default()
    }
}

impl std::ops::Index<u32> for Catalogue {
    type Output = Content;

    fn index(&self, content: u32) -> &Content {
        &self.contents[content as usize]
    }
}
