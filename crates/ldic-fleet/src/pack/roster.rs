//! What each site will read, found by making its choices for it, and the bundle's figures.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::bound;
use super::fleet::Fleet;
use super::listings::{Listings, Note};
use super::need::Need;
use super::pieces::Demand;
use super::ways::Chosen;
use super::write::Payload;
use crate::bundle::index::Index;
use crate::bundle::schema::{Roster, Site};
use crate::error::Result;
use crate::ranges::{length, merged, total};
use crate::ways::{self, Stock};
use crate::{Error, Work};

/// About the header, the roster and the profile of a bundle for one site.
const LEAST_INDEX: u64 = 400;

pub(super) struct Figures<'a> {
    pub(super) fleet: &'a Fleet,
    pub(super) listings: &'a Listings,
    pub(super) needs: &'a [Need],
    pub(super) demands: &'a [Demand],
    pub(super) chosen: &'a Chosen,
    pub(super) payload: &'a Payload,
    /// The lengths of the index and of the list of unchanged entries.
    pub(super) sections: [u64; 2],
}

/// A state's part in the bundle.
struct Reading {
    site: Site,
    /// The pieces, packs and deltas, numbered one after the other, that it needs and that it knows.
    needs: FixedBitSet,
    knows: FixedBitSet,
}

impl Figures<'_> {
    /// With no figure for the raw bytes, and with the ordinary method's only for the pieces.
    pub(super) fn roster(&self, work: &Work) -> Result<Roster> {
        let (index, solid) = (&self.listings.index, self.solid_packs());
        let readings = work.map(0..self.needs.len(), |(), state| self.reading(state, &solid))?;
        let packs = index.packs.iter().map(|pack| pack.data.length);
        let sizes = index.pieces.iter().map(|piece| piece.coded_length()).chain(packs);
        let sizes = sizes.chain(index.deltas.iter().map(|delta| delta.data.length)).collect_vec();
        let chain = bound::chain(
            &sizes,
            &readings.iter().map(|reading| (&reading.needs, &reading.knows)).collect_vec(),
        );
        let site = |(name, state): &(String, usize)| Site {
            name: name.clone(),
            ..readings[*state].site.clone()
        };
        let coded =
            self.chosen.forms.coded.iter().positions(Option::is_some).map(|piece| piece as u32);
        Ok(Roster {
            sites: self.fleet.sites.iter().map(site).collect(),
            open_profile: self.listings.open_profile,
            lower_bound_bytes: chain.max(self.chosen.lower_bound),
            ordinary_bytes: self.chosen.forms.solid_bytes(coded)
                + total(solid.iter().map(|&pack| index.packs[pack].data.length)),
            ..Roster::default()
        })
    }

    /// The packs of pieces that have no other form, whose true sizes serve as estimates.
    fn solid_packs(&self) -> Vec<usize> {
        self.listings
            .index
            .packs
            .iter()
            .positions(|pack| self.chosen.forms.coded[pack.pieces[0] as usize].is_none())
            .collect()
    }

    fn reading(&self, state: usize, solid: &[usize]) -> Result<Reading> {
        let (index, need) = (&self.listings.index, &self.needs[state]);
        let Note { profile, ref keys, writes, files, reads_unchanged } = self.listings.notes[state];
        let own_index = self.sections[0] * writes as u64 / index.changes.len().max(1) as u64;
        let alone_bytes = need.alone_bytes
            + LEAST_INDEX
            + own_index
            + u64::from(reads_unchanged) * self.sections[1];
        let (keys, files, lacks_bytes) = (keys.clone(), files as u64, need.lacks_bytes);
        let site = Site {
            profile,
            keys,
            files,
            lacks_bytes,
            alone_bytes,
            reads_unchanged,
            ..Site::default()
        };
        let first_delta = index.pieces.len() + index.packs.len();
        let needs = need.deltas.iter().map(|delta| first_delta + delta).collect();
        let mut reading = Reading { site, needs, knows: FixedBitSet::new() };

        let mut ranges =
            need.deltas.iter().map(|&delta| index.deltas[delta].data.range()).collect_vec();
        if let Ok(number) = self.demands.binary_search_by_key(&state, |demand| demand.state) {
            let demand @ Demand { held, missing, .. } = &self.demands[number];
            let choice = ways::choose(index, Stock { pieces: &index.pieces, held, missing });
            if !choice.left.is_clear() {
                return Err(Error::Refused(
                    "the bundle would not serve every site, which is a fault in ldic".into(),
                ));
            }
            reading.site.reads_dictionary =
                choice.ways.iter().any(|(way, _)| way.uses_dictionary(&index.pieces));
            let pieces = merged(choice.ways.into_iter().flat_map(|(_, offer)| offer.reads));
            reading.add_messages(index, demand, &pieces);
            let forms = &self.chosen.forms;
            let read = solid.iter().filter(|&&pack| missing[index.packs[pack].pieces[0] as usize]);
            reading.site.alone_bytes += total(read.map(|&pack| index.packs[pack].data.length))
                + forms.solid_bytes(
                    missing
                        .ones()
                        .filter(|&piece| forms.coded[piece].is_some())
                        .map(|piece| piece as u32),
                );
            ranges.extend(pieces);
        }
        let blocks = merged(ranges.iter().map(|range| self.payload.blocks_around(range)));
        let edges =
            [0].into_iter().chain(blocks.into_iter().flat_map(|blocks| [blocks.start, blocks.end]));
        reading.site.runs =
            edges.tuple_windows().map(|(start, end)| length(&(start..end)) as u32).collect();
        Ok(reading)
    }
}

impl Reading {
    /// A compressed pack is one message, and any other piece is one by itself.
    fn add_messages(
        &mut self,
        index: &Index,
        Demand { held, missing, .. }: &Demand,
        reads: &[std::ops::Range<u64>],
    ) {
        let mut single = missing.clone();
        self.knows.union_with(held);
        for (pack, message) in
            index.packs.iter().zip(index.pieces.len()..).filter(|pack| pack.0.is_compressed)
        {
            if crate::ranges::overlaps(reads, pack.data.range()).next().is_some() {
                self.needs.grow_and_insert(message);
                pack.pieces.iter().for_each(|&piece| single.remove(piece as usize));
            } else if pack.pieces.iter().all(|&piece| held[piece as usize]) {
                self.knows.grow_and_insert(message);
            }
        }
        self.needs.union_with(&single);
    }
}
