//! The ways in which bytes travel, as a site reads them. The server runs the same choices to learn
//! what each site will read.
//!
//! [Deltas](delta) make whole files from old ones. What is missing after those comes in pieces: in
//! a pack, from parity, or from the stripes of an index code.

pub(crate) mod delta;
mod pack;
pub(crate) mod parity;
pub(crate) mod stripes;
mod way;

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

#[cfg(feature = "pack")]
pub(crate) use self::way::laid_out;
pub(crate) use self::way::{Decoding, Offer, Stock, Way};
use crate::bundle::index::Index;

fn all(index: &Index) -> impl Iterator<Item = &dyn Way> {
    let packs = index.packs.iter().map(|way| way as &dyn Way);
    packs
        .chain(index.parities.iter().map(|way| way as _))
        .chain(index.codes.iter().map(|way| way as _))
}

#[cfg(feature = "pack")]
pub(crate) fn use_dictionary(index: &Index) -> bool {
    all(index).any(|way| way.uses_dictionary(&index.pieces))
}

/// Checks all that decoding relies on, for a payload of so many bytes.
pub(crate) fn check(index: &Index, payload: u64) -> Result<(), &'static str> {
    let is_sound = |way: &dyn Way| {
        index.length_of(way.pieces()).is_some() && way.is_sound(&index.pieces, payload)
    };
    if !index
        .deltas
        .iter()
        .enumerate()
        .all(|(number, delta)| delta.is_sound(number, index, payload))
    {
        Err("the index describes an impossible delta")
    } else if !all(index).all(is_sound) {
        Err("the index describes an impossible pack or code")
    } else {
        Ok(())
    }
}

/// How a site gets its missing pieces.
pub(crate) struct Choice<'a> {
    pub(crate) ways: Vec<(&'a dyn Way, Offer)>,
    /// The pieces that none gives.
    pub(crate) left: FixedBitSet,
    /// By how many bytes it lacks more than parity makes up for, if that is why.
    pub(crate) excess: u64,
}

/// Takes the ways that waste least first, and among those the ones that give most.
pub(crate) fn choose<'a>(index: &'a Index, stock: Stock) -> Choice<'a> {
    let offers = all(index).filter_map(|way| Some((way, way.offer(stock)?))).sorted_by_cached_key(
        |(_, offer)| {
            let given = stock.bytes_in(offer.gives.iter().copied());
            (Reverse((given as f64 / offer.decodes.max(1) as f64).to_bits()), Reverse(given))
        },
    );
    let (mut left, (feasible, short)): (_, (Vec<_>, Vec<_>)) =
        (stock.missing.clone(), offers.partition(|(_, offer)| offer.excess == 0));
    let is_needed = |(_, offer): &(&dyn Way, Offer)| {
        let news = offer.gives.iter().filter(|&&piece| left[piece as usize]).count();
        offer.gives.iter().for_each(|&piece| left.remove(piece as usize));
        news > 0
    };
    let ways = feasible.into_iter().filter(is_needed).collect();
    let short =
        short.iter().filter(|(_, offer)| offer.gives.iter().any(|&piece| left[piece as usize]));
    Choice { ways, excess: crate::ranges::total(short.map(|(_, offer)| offer.excess)), left }
}
