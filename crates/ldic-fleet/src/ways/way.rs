//! What a way of carrying pieces is asked, and what it is given to decode with.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::Work;
use crate::bundle::index::Piece;
use crate::compression::{Pinned, check_of};
use crate::error::Result;
use crate::payload::Payload;
use crate::ranges::{end_to_end, total};
use crate::store::Store;
use crate::view::View;

/// A compressor at the strong level takes 50 MB, and a strip of parity 64.
pub(super) const HUNGRY_THREADS: usize = 2;

pub(crate) trait Way: Sync {
    /// The pieces that it carries, in its own order.
    fn pieces(&self) -> &[u32];

    /// Whether it can be decoded safely, given that its pieces exist.
    fn is_sound(&self, pieces: &[Piece], payload: u64) -> bool;

    /// What it can do for a site, unless it has nothing that is missing there.
    fn offer(&self, stock: Stock) -> Option<Offer>;

    fn uses_dictionary(&self, pieces: &[Piece]) -> bool {
        self.pieces().iter().any(|&piece| pieces[piece as usize].packed.is_some())
    }

    /// The missing pieces that it can give. After damage some may be left out, or wrong.
    fn decode(&self, site: &mut Decoding) -> Result<Vec<(u32, View)>>;
}

/// The pieces that a site holds, and those that it needs and does not.
#[derive(Clone, Copy)]
pub(crate) struct Stock<'a> {
    pub(crate) pieces: &'a [Piece],
    pub(crate) held: &'a FixedBitSet,
    pub(crate) missing: &'a FixedBitSet,
}

pub(crate) struct Offer {
    /// The bytes of the payload that the site would read.
    pub(crate) reads: Vec<Range<u64>>,
    /// The missing pieces that it would get.
    pub(crate) gives: Vec<u32>,
    /// The bytes of all pieces that it would decode for that.
    pub(crate) decodes: u64,
    /// If not 0, the offer is void: the site would have to hold about this much more.
    pub(crate) excess: u64,
}

impl Stock<'_> {
    pub(crate) fn bytes_in(self, pieces: impl Iterator<Item = u32>) -> u64 {
        total(pieces.map(|piece| self.pieces[piece as usize].length))
    }

    /// The missing ones among these, if there are any.
    pub(super) fn missing_of(self, pieces: &[u32]) -> Option<Vec<u32>> {
        let missing = pieces.iter().copied().filter(|&piece| self.missing[piece as usize]);
        Some(missing.collect_vec()).filter(|missing| !missing.is_empty())
    }
}

/// Each of these pieces with its place, when they lie end to end as a code takes them.
pub(crate) fn laid_out<'a>(
    list: &'a [u32],
    pieces: &'a [Piece],
) -> impl Iterator<Item = (u32, Range<u64>)> {
    list.iter()
        .copied()
        .zip(end_to_end(0, list.iter().map(|&piece| pieces[piece as usize].coded_length())))
}

pub(crate) struct Decoding<'a, 's> {
    pub(crate) stock: Stock<'a>,
    /// The bytes of the pieces that are held.
    pub(crate) held: &'a [Option<View>],
    pub(crate) payload: &'a mut Payload<'s>,
    pub(crate) pinned: &'a Pinned,
    pub(crate) scratch: &'a Store,
    pub(crate) work: &'a Work,
}

impl Decoding<'_, '_> {
    /// A code's pieces end to end, and which of them are really there: those that are held and
    /// `useful`, and that compress here just as they did at the server.
    pub(super) fn side_information(
        &self,
        list: &[u32],
        is_useful: impl Fn(u32) -> bool + Sync,
    ) -> Result<(View, FixedBitSet)> {
        let Self { stock, held, pinned, scratch, .. } = *self;
        let bytes = |piece: u32| held[piece as usize].as_ref().filter(|_| is_useful(piece));
        let step = self.work.step(
            "preparing",
            total(list.iter().filter_map(|&piece| bytes(piece)).map(View::length)),
        );
        let views =
            self.work.on_at_most(HUNGRY_THREADS).map(list.iter(), |compressor, &piece| {
                let Some(view) = bytes(piece) else { return Ok(None) };
                step.advance(view.length());
                let Some(expected) = stock.pieces[piece as usize].packed else {
                    return Ok(Some(view.clone()));
                };
                let packed = pinned.pack(&view.to_vec()?, compressor)?;
                ((packed.len() as u32, check_of(&packed)) == expected)
                    .then(|| scratch.add(&packed))
                    .transpose()
            })?;
        let mut present = FixedBitSet::with_capacity(stock.pieces.len());
        let whole = list.iter().zip(views).map(|(&piece, view)| {
            present.set(piece as usize, view.is_some());
            view.unwrap_or_else(|| View::zeros(stock.pieces[piece as usize].coded_length()))
        });
        Ok((whole.collect(), present))
    }

    /// The pieces themselves, from the form in which a code takes them.
    pub(super) fn inflated(&self, coded: Vec<(u32, View)>) -> Result<Vec<(u32, View)>> {
        let Self { stock, pinned, scratch, .. } = *self;
        let step = self.work.step("inflating", total(coded.iter().map(|piece| piece.1.length())));
        let pieces = self.work.map(coded.into_iter(), |(), (number, view)| {
            step.advance(view.length());
            let Piece { length, packed: Some(_), .. } = stock.pieces[number as usize] else {
                return Ok(Some((number, view)));
            };
            let bytes = pinned.inflate(&view.to_vec()?, length);
            bytes.map(|bytes| Ok((number, scratch.add(&bytes)?))).transpose()
        })?;
        Ok(pieces.into_iter().flatten().collect())
    }
}
