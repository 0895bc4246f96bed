//! The data of one delta: which long runs are simply copied, and patches for the rest.

use std::ops::Range;

use itertools::Itertools;
use prost::Message;
use rustc_hash::{FxHashMap, FxHashSet};

use super::align::Aligner;
use super::patch;
use crate::Work;
use crate::bundle::schema::Layout;
use crate::compression::{STRONG, compress};
use crate::error::Result;
use crate::pack::catalogue::Catalogue;
use crate::ranges::{joined, length, merged, total};
use crate::store::Store;
use crate::view::View;
use crate::work::Step;

/// Old and new bytes are compared in memory. Past this many, runs of chunks that both have are set
/// aside first, so the memory follows the size of the change and not that of the files.
const IN_MEMORY: u64 = if cfg!(test) { 1 << 20 } else { 256 << 20 };
const SHORTEST_RUN: u64 = 64 << 10;

/// Contents end to end: each chunk with its place.
struct Chunks<'a> {
    contents: &'a [u32],
    chunks: Vec<(u32, Range<u64>)>,
}

impl<'a> Chunks<'a> {
    fn new(catalogue: &Catalogue, contents: &'a [u32]) -> Self {
        let numbers =
            contents.iter().flat_map(|&content| &catalogue[content].chunks).copied().collect_vec();
        Self { contents, chunks: catalogue.places(0, &numbers).collect() }
    }

    fn length(&self) -> u64 {
        self.chunks.last().map_or(0, |last| last.1.end)
    }

    /// The bytes of the chunks at some positions.
    fn read(&self, catalogue: &Catalogue, is_read: impl Fn(usize) -> bool) -> Result<Vec<u8>> {
        let (mut bytes, mut positions) = (Vec::new(), 0..);
        for &content in self.contents {
            let places = catalogue.places(0, &catalogue[content].chunks).zip(&mut positions);
            catalogue.read(
                content,
                places.filter(|place| is_read(place.1)).map(|place| place.0),
                &mut bytes,
            )?;
        }
        Ok(bytes)
    }

    /// For each chunk, the position of the old one that it is copied from, if it is in a long run.
    fn copies(&self, old: &Self) -> Vec<Option<usize>> {
        let first: FxHashMap<_, _> = old
            .chunks
            .iter()
            .enumerate()
            .rev()
            .map(|(position, chunk)| (chunk.0, position))
            .collect();
        let (mut copies, mut at) = (vec![None; self.chunks.len()], 0);
        while at < copies.len() && self.length() + old.length() > IN_MEMORY {
            let from = first.get(&self.chunks[at].0).copied().unwrap_or(old.chunks.len());
            let run = self.chunks[at..]
                .iter()
                .zip(&old.chunks[from..])
                .take_while(|(new, old)| new.0 == old.0)
                .count();
            if total(self.chunks[at..at + run].iter().map(|chunk| length(&chunk.1))) >= SHORTEST_RUN
            {
                (0..run).for_each(|step| copies[at + step] = Some(from + step));
            }
            at += run.max(1);
        }
        copies
    }
}

pub(super) fn make(
    catalogue: &Catalogue,
    inputs: &[u32],
    outputs: &[u32],
    scratch: &Store,
    step: &Step,
    work: &Work,
) -> Result<View> {
    let (old, new) = (Chunks::new(catalogue, inputs), Chunks::new(catalogue, outputs));
    let copies = new.copies(&old);
    let copied: FxHashSet<_> = copies.iter().flatten().collect();
    // Of a large image's free space, one chunk is enough.
    let repeats = |position: usize| {
        !copied.is_empty() && position > 0 && old.chunks[position].0 == old.chunks[position - 1].0
    };
    let is_reference = |position: usize| !copied.contains(&position) && !repeats(position);
    let reference = merged(
        (0..old.chunks.len())
            .filter(|&position| is_reference(position))
            .map(|position| old.chunks[position].1.clone()),
    );
    let mut patched = old.length();
    let ranges = new.chunks.iter().zip(&copies).map(|((_, place), copy)| match *copy {
        Some(position) => old.chunks[position].1.clone(),
        None => {
            patched += length(place);
            patched - length(place)..patched
        }
    });

    let layout = Layout {
        reference: reference.into_iter().map(Into::into).collect(),
        outputs: joined(ranges).map(Into::into).collect(),
    };

    let (old_bytes, new_bytes) = (
        old.read(catalogue, is_reference)?,
        new.read(catalogue, |position| copies[position].is_none())?,
    );
    step.advance(new.length() - new_bytes.len() as u64);
    let patches = patch::make(&Aligner::new(&old_bytes), &new_bytes, step, work)?;
    let messages = [compress(&layout.encode_to_vec(), &[], STRONG)?]
        .into_iter()
        .chain(patches.iter().map(Message::encode_to_vec));
    messages
        .map(|message| scratch.add(&[&(message.len() as u32).to_le_bytes(), &message[..]].concat()))
        .collect()
}

#[test]
fn a_delta_makes_the_new_bytes_and_is_about_as_long_as_the_edits() {
    use crate::tree::{self, Detail, Tree};

    let (mut rng, work) = (fastrand::Rng::with_seed(1), Work::new());
    for size in [0, 1, 40, 3000, 200_000, 1_500_000] {
        let mut old = vec![0; size];
        rng.fill(&mut old[..size * 3 / 4]);
        let mut new = old.clone();
        for _ in 0..6 {
            let at = rng.usize(..=new.len());
            let end = new.len().min(at + rng.usize(..50));
            new.splice(at..end, std::iter::repeat_with(|| rng.u8(..)).take(20));
        }
        // As addresses do in an executable, with carries from byte to byte.
        for word in new.as_chunks_mut::<4>().0.iter_mut().step_by(8).take(500) {
            *word = u32::from_le_bytes(*word).wrapping_add(0x1_80f0).to_le_bytes();
        }
        let folder = tempfile::tempdir().unwrap();
        [("old", &old), ("new", &new)]
            .iter()
            .for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
        let tree = Tree::read(
            tree::open_folder(folder.path()).unwrap(),
            folder.path(),
            Detail::Chunks,
            &work,
        )
        .unwrap();
        let mut catalogue = Catalogue::default();
        let [input, output] =
            ["old", "new"].map(|name| catalogue.add(name, &tree.nodes[name], Some(&tree)));
        let (scratch, step) =
            (Store::new(String::new(), u64::MAX, |_| tempfile::tempfile()), work.step("", 0));
        let data = make(&catalogue, &[input], &[output], &scratch, &step, &work).unwrap();
        let made = crate::ways::delta::apply(
            &data,
            &catalogue.view(input),
            new.len() as u64,
            &scratch,
            &step,
        );
        assert!(made.unwrap().unwrap().to_vec().unwrap() == new, "{size}");
        assert!(data.length() < 900, "{size}: {}", data.length());
    }
}
