//! The bytes that a site has, found by their content and wherever they are.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Work;
use crate::bundle::index::Index;
use crate::bundle::listing::{Content, Entry};
use crate::error::Result;
use crate::hash::Digest;
use crate::ranges::{end_to_end, total};
use crate::tree::{self, Node, Tree};
use crate::view::View;

pub(super) struct Holdings<'a> {
    index: &'a Index,
    pub(super) contents: FxHashMap<Content, View>,
    pub(super) pieces: Vec<Option<View>>,
}

impl<'a> Holdings<'a> {
    /// The whole files of these folders, and the pieces that the index says those have.
    pub(super) fn new<'t>(index: &'a Index, trees: impl Iterator<Item = &'t Tree>) -> Self {
        let mut contents =
            FxHashMap::from_iter([((0, index.salt.print(&Digest::of(b"").0)), View::default())]);
        for tree in trees {
            for (path, node) in tree.files() {
                contents
                    .entry(index.salt.content(node))
                    .or_insert_with(|| tree.view(path, node.size));
            }
        }
        let mut holdings = Self { index, contents, pieces: vec![None; index.pieces.len()] };
        holdings.cut_contents();
        holdings
    }

    /// Notes the pieces of the contents that are held.
    pub(super) fn cut_contents(&mut self) {
        for entry in self.index.entries() {
            let Some(view) = self.contents.get(&entry.content()) else { continue };
            for (piece, place) in places(self.index, entry) {
                self.pieces[piece].get_or_insert_with(|| view.slice(place));
            }
        }
    }

    pub(super) fn held_pieces(&self) -> FixedBitSet {
        let mut held = FixedBitSet::with_capacity(self.pieces.len());
        held.extend(self.pieces.iter().positions(Option::is_some));
        held
    }

    /// A file's bytes, if they are all there.
    pub(super) fn bytes_of(&self, entry: &Entry) -> Option<View> {
        match self.contents.get(&entry.content()) {
            Some(whole) => Some(whole.clone()),
            None if entry.pieces.is_empty() => None,
            None => {
                entry.pieces.iter().map(|&piece| self.pieces[piece as usize].as_ref()).collect()
            }
        }
    }

    /// Looks for pieces inside files that are other versions, or damaged: first where the library
    /// has them, and then wherever their first chunks are.
    pub(super) fn seek(&mut self, tree: &Tree, work: &Work) -> Result<()> {
        let index = self.index;
        let in_place =
            index.changes.iter().filter_map(|entry| Some((entry, tree.nodes.get(&entry.path)?)));
        let in_place = in_place.flat_map(|(entry, node)| {
            let view = tree.view(&entry.path, node.size);
            places(index, entry).map(move |(piece, place)| (piece, view.slice(place)))
        });
        self.take_those_that_match(
            in_place.filter(|place| self.is_sought(place.0)).collect(),
            work,
        )?;

        let sought = (0..self.pieces.len()).filter(|&piece| self.is_sought(piece));
        let by_first_chunk = sought
            .filter_map(|piece| Some((index.pieces[piece].clue?.first_chunk, piece)))
            .into_group_map();
        let described =
            index.entries().filter(|entry| !entry.pieces.is_empty()).map(Entry::content);
        let mut seen = FxHashSet::from_iter(described);
        let is_new = |(_, node): &(&String, &Node)| {
            !by_first_chunk.is_empty() && seen.insert(index.salt.content(node))
        };
        let files = tree.files().filter(is_new).collect_vec();
        let step = work.step("searching", total(files.iter().map(|file| file.1.size)));
        let found = work.map(files.into_iter(), |buffer, (path, node)| {
            let advance = |bytes: &[u8]| step.advance(bytes.len() as u64);
            let chunks = tree
                .open(path)
                .and_then(|file| tree::cut(file, buffer, advance))
                .unwrap_or_default();
            let (view, mut found) = (tree.view(path, node.size), Vec::new());
            for (chunk, place) in
                chunks.iter().zip(end_to_end(0, chunks.iter().map(|chunk| chunk.length())))
            {
                for &piece in
                    by_first_chunk.get(&index.salt.print(&chunk.1.0)).into_iter().flatten()
                {
                    found.push((
                        piece,
                        view.slice(place.start..place.start + index.pieces[piece].length),
                    ));
                }
            }
            Ok(found.into_iter().unique_by(|found| found.0).collect_vec())
        })?;
        self.take_those_that_match(found.concat(), work)
    }

    fn is_sought(&self, piece: usize) -> bool {
        self.pieces[piece].is_none() && self.index.pieces[piece].clue.is_some()
    }

    fn take_those_that_match(&mut self, candidates: Vec<(usize, View)>, work: &Work) -> Result<()> {
        let index = self.index;
        let step =
            work.step("searching", total(candidates.iter().map(|candidate| candidate.1.length())));
        let matching = work.map(candidates.into_iter(), |(), (piece, view)| {
            let hash: Option<Digest> = blake3::Hasher::new()
                .update_reader(view.reader())
                .ok()
                .map(|hasher| hasher.finalize().into());
            let print = hash.map(|hash| index.salt.print(&hash.0));
            step.advance(view.length());
            let matches = view.length() == index.pieces[piece].length
                && print == index.pieces[piece].clue.map(|clue| clue.whole);
            Ok(matches.then_some((piece, view)))
        })?;
        matching.into_iter().flatten().for_each(|(piece, view)| self.pieces[piece] = Some(view));
        Ok(())
    }
}

/// Each piece of a file, and where it lies there.
fn places<'a>(index: &'a Index, entry: &'a Entry) -> impl Iterator<Item = (usize, Range<u64>)> {
    let pieces = entry.pieces.iter().map(|&piece| piece as usize);
    pieces.clone().zip(end_to_end(0, pieces.map(|piece| index.pieces[piece].length)))
}
