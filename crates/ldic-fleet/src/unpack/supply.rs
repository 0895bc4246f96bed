//! Getting the bytes of the files that are to be written: what to read, and decoding it.

use std::cmp::Reverse;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::holdings::Holdings;
use crate::Work;
use crate::bundle::index::Index;
use crate::bundle::listing::{Content, Entry};
use crate::compression::Pinned;
use crate::error::Result;
use crate::payload::Payload;
use crate::ranges::{end_to_end, total};
use crate::store::Store;
use crate::tree::Tree;
use crate::view::View;
use crate::ways::delta::{self, Route};
use crate::ways::{self, Choice, Decoding, Stock};

pub(super) struct Supply<'a> {
    index: &'a Index,
    /// The deltas whose inputs are all there.
    sure: Vec<usize>,
    /// The pieces that are there after those, and the ones that are then still needed.
    held: FixedBitSet,
    missing: FixedBitSet,
    pieces: Choice<'a>,
    /// Deltas that are tried as a last resort, on inputs that have changed or are gone. Most of
    /// their outputs do not depend on those.
    doubtful: Vec<usize>,
    /// The contents that there is no getting.
    pub(super) lacking: FxHashSet<Content>,
}

impl<'a> Supply<'a> {
    /// For files whose contents are not held.
    pub(super) fn plan(
        index: &'a Index,
        files: &[&Entry],
        holdings: &Holdings,
        side: &Tree,
    ) -> Self {
        let mut numbers = FxHashMap::default();
        index
            .entries()
            .enumerate()
            .for_each(|(number, entry)| _ = numbers.entry(entry.content()).or_insert(number));
        let mut absent = FixedBitSet::with_capacity(index.entries().count());
        absent.extend(files.iter().filter_map(|file| numbers.get(&file.content()).copied()));
        let (routes, wanted) = (delta::routes(index), absent.clone());
        let holds = |content| holdings.contents.contains_key(&index.entry(content).content());
        let sure = steps(delta::choose(&routes, index, holds, &mut absent));

        let pieces_of =
            |content: usize| index.entry(content as u32).pieces.iter().map(|&piece| piece as usize);
        let mut held = holdings.held_pieces();
        held.extend(wanted.difference(&absent).flat_map(pieces_of));
        let mut missing = FixedBitSet::with_capacity(held.len());
        missing.extend(absent.ones().flat_map(pieces_of).filter(|&piece| !held[piece]));
        let pieces =
            ways::choose(index, Stock { pieces: &index.pieces, held: &held, missing: &missing });
        for content in wanted.ones() {
            if pieces_of(content).len() > 0 && pieces_of(content).all(|piece| !pieces.left[piece]) {
                absent.remove(content);
            }
        }

        let doubtful = steps(last_resorts(&routes, index, holds, side, &mut absent));
        let is_lacking =
            |content: &Content| numbers.get(content).is_none_or(|&number| absent[number]);
        let lacking = files.iter().map(|file| file.content()).filter(is_lacking).collect();
        Self { index, sure, held, missing, pieces, doubtful, lacking }
    }

    /// The bytes of the payload that it takes.
    pub(super) fn reads(&self) -> Vec<Range<u64>> {
        let deltas = self
            .sure
            .iter()
            .chain(&self.doubtful)
            .map(|&step| self.index.deltas[step].data.range());
        deltas.chain(self.pieces.ways.iter().flat_map(|(_, offer)| offer.reads.clone())).collect()
    }

    pub(super) fn excess_bytes(&self) -> u64 {
        self.pieces.excess
    }

    pub(super) fn uses_dictionary(&self) -> bool {
        self.pieces.ways.iter().any(|(way, _)| way.uses_dictionary(&self.index.pieces))
    }

    /// The paths of the inputs that doubtful deltas have to do without.
    pub(super) fn doubts(&self, holdings: &Holdings) -> Vec<String> {
        let deltas = self.doubtful.iter().map(|&step| &self.index.deltas[step]);
        let made: FxHashSet<_> = deltas.clone().flat_map(|delta| &delta.outputs).collect();
        let inputs = deltas.flat_map(|delta| &delta.inputs).filter(|input| !made.contains(input));
        let absent = inputs
            .map(|&input| self.index.entry(input))
            .filter(|entry| !holdings.contents.contains_key(&entry.content()));
        absent.map(|entry| entry.path.clone()).collect()
    }

    /// Adds what it can to the holdings. Whether that is right shows when the files are hashed.
    pub(super) fn decode(
        &self,
        holdings: &mut Holdings,
        payload: &mut Payload,
        (pinned, scratch): (&Pinned, &Store),
        side: &Tree,
        work: &Work,
    ) -> Result<()> {
        self.follow(&self.sure, holdings, payload, scratch, side, work)?;
        holdings.cut_contents();
        let stock = Stock { pieces: &self.index.pieces, held: &self.held, missing: &self.missing };
        for (way, _) in &self.pieces.ways {
            let mut site =
                Decoding { stock, held: &holdings.pieces, payload, pinned, scratch, work };
            for (piece, view) in way.decode(&mut site)? {
                holdings.pieces[piece as usize].get_or_insert(view);
            }
        }
        self.follow(&self.doubtful, holdings, payload, scratch, side, work)
    }

    fn follow(
        &self,
        steps: &[usize],
        holdings: &mut Holdings,
        payload: &Payload,
        scratch: &Store,
        side: &Tree,
        work: &Work,
    ) -> Result<()> {
        let deltas = steps.iter().map(|&step| &self.index.deltas[step]);
        let step = work.step("patching", total(deltas.clone().map(|delta| delta.data.length)));
        for delta in deltas {
            let input = |&input: &u32| {
                let entry = self.index.entry(input);
                holdings.bytes_of(entry).unwrap_or_else(|| side.view(&entry.path, entry.size))
            };
            let (inputs, data) = (
                View::from_iter(delta.inputs.iter().map(input)),
                payload.view(delta.data.range())?,
            );
            let outputs = delta.outputs.iter().map(|&output| self.index.entry(output));
            let sizes = outputs.clone().map(|entry| entry.size);
            let Some(made) = delta::apply(&data, &inputs, total(sizes.clone()), scratch, &step)?
            else {
                continue;
            };
            for (entry, place) in outputs.zip(end_to_end(0, sizes)) {
                if holdings.bytes_of(entry).is_none() {
                    holdings.contents.insert(entry.content(), made.slice(place));
                }
            }
        }
        Ok(())
    }
}

fn steps(routes: Vec<&Route>) -> Vec<usize> {
    routes.into_iter().flat_map(|route| &route.steps).copied().sorted().dedup().collect()
}

/// The routes to contents that are still `absent`, first those with the greatest share of their
/// inputs held. One is hopeless if nothing at all is at the paths of its inputs.
fn last_resorts<'a>(
    routes: &'a [Route],
    index: &Index,
    holds: impl Fn(u32) -> bool,
    side: &Tree,
    absent: &mut FixedBitSet,
) -> Vec<&'a Route> {
    let is_there = |&input: &u32| holds(input) || side.nodes.contains_key(&index.entry(input).path);
    let hopeful =
        routes.iter().filter(|route| route.needs.is_empty() || route.needs.iter().any(is_there));
    let rank = |route: &&Route| {
        let held = route.needs.iter().filter(|&&input| holds(input)).count();
        let share = (held as f64 + f64::EPSILON) / (route.needs.len() as f64 + f64::EPSILON);
        (Reverse(share.to_bits()), Reverse(route.worth(index, absent)), route.bytes)
    };
    let ranked = hopeful.sorted_by_cached_key(rank);
    let gives_more = |route: &&Route| {
        let worth = route.worth(index, absent);
        route.gives.iter().for_each(|&content| absent.remove(content as usize));
        worth > 0
    };
    ranked.filter(gives_more).collect()
}
