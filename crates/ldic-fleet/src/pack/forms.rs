//! The form in which codes take each piece, and estimates of what pieces take compressed together.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::pieces::{Demand, Pieces};
use crate::Work;
use crate::bundle::index::{Clue, Index, Piece};
use crate::compression::{self, Pinned, QUICK, STRONG, check_of, compress};
use crate::error::Result;
use crate::hash::Digest;
use crate::store::Store;
use crate::view::View;

/// A smaller piece may compress among others even if it does not by itself.
const TINY: u64 = 1 << 10;

/// A dictionary helps the pieces up to this size. It has a byte for each so many of them that the
/// neediest site lacks, between two limits.
const SMALL: u64 = 128 << 10;
const DICTIONARY_SHARE: u64 = 30;
const DICTIONARY_BYTES: (u64, u64) = (4 << 10, 112 << 10);

/// It is trained on about so many bytes, and on no more than so many of one piece.
const TRAINING: (u64, usize) = (4 << 20, 32 << 10);

/// Fewer bytes than this gain little from being compressed together.
pub(super) const SOLID: u64 = compression::LONGEST_WITH_DICTIONARY;

/// The bytes on which that gain is measured at the quick level, and at the strong one.
const GAIN_SAMPLES: (u64, usize) = (32 << 20, 1 << 20);

/// A gain of less than a tenth is within the error of the estimate.
const LEAST_GAIN: f64 = 0.9;

pub(super) struct Forms {
    pub(super) pieces: Vec<Piece>,
    /// The bytes that a code takes for each piece, unless it can only go in a pack.
    pub(super) coded: Vec<Option<View>>,
    pub(super) shrinks: FixedBitSet,
    pub(super) dictionary: Vec<u8>,
    pub(super) pinned: Pinned,
    /// Solid size over size piece by piece, for what a usual site lacks and for all that is lacked.
    gains: [f64; 2],
    shrinking_bytes: u64,
}

/// Which pieces are what.
pub(super) struct Roles {
    pub(super) sent: FixedBitSet,
    /// Those that may be side information, and so take the pinned method.
    pub(super) pinned: FixedBitSet,
    /// Those that need a clue.
    pub(super) sought: FixedBitSet,
}

impl Forms {
    /// Reads the pieces, and sets the index's own.
    pub(super) fn new(
        pieces: &Pieces,
        roles: Roles,
        demands: &[Demand],
        index: &mut Index,
        scratch: &Store,
        work: &Work,
    ) -> Result<Self> {
        let bytes = |set: &FixedBitSet| set.ones().map(|piece| pieces.all[piece].length).sum();
        index.pinned_level = compression::level_for(bytes(&roles.pinned));
        let dictionary = dictionary(pieces, &roles.pinned, demands)?;
        let pinned = Pinned::new(index.pinned_level, &dictionary)?;
        let (read, salt) = (&roles.sent | &roles.sought, index.salt);
        let step = work.step("packing", bytes(&read));
        let forms = work.map(0..pieces.all.len(), |compressor, number| {
            let mut piece = Piece { length: pieces.all[number].length, ..Piece::default() };
            if !read[number] {
                return Ok((piece, None, false));
            }
            let bytes = pieces.read(&[number as u32])?;
            let first_chunk = salt.print(&pieces.first_chunk(number as u32).1.0);
            piece.clue = roles.sought[number]
                .then(|| Clue { first_chunk, whole: salt.print(&Digest::of(&bytes).0) });
            let shrinks =
                roles.sent[number] && (piece.length < TINY || compression::shrinks(&bytes));
            let packed = (shrinks && roles.pinned[number])
                .then(|| pinned.pack(&bytes, compressor))
                .transpose()?;
            let packed = packed.filter(|packed| packed.len() + size_of::<u64>() < bytes.len());
            piece.packed = packed.as_ref().map(|packed| (packed.len() as u32, check_of(packed)));
            let is_coded = roles.pinned[number] || roles.sent[number] && !shrinks;
            step.advance(piece.length);
            Ok((
                piece,
                is_coded.then(|| scratch.add(packed.as_ref().unwrap_or(&bytes))).transpose()?,
                shrinks,
            ))
        })?;
        let (all, coded, shrinks): (Vec<_>, Vec<_>, Vec<_>) = forms.into_iter().multiunzip();
        let shrinks = shrinks.into_iter().positions(|shrinks| shrinks).collect();
        let mut forms = Self {
            pieces: all,
            coded,
            shrinks,
            dictionary,
            pinned,
            gains: [1.0; 2],
            shrinking_bytes: 0,
        };

        let shrinking = |set: &FixedBitSet| {
            (&(set & &roles.pinned) & &forms.shrinks).ones().map(|piece| piece as u32).collect_vec()
        };
        let mut by_need =
            demands.iter().sorted_by_cached_key(|demand| demand.missing.count_ones(..));
        let sets = [
            by_need
                .nth(demands.len().saturating_sub(1) / 2)
                .map_or(&roles.sent, |usual| &usual.missing),
            &roles.sent,
        ]
        .map(shrinking);
        let gains = work.map(sets.iter(), |(), set| forms.gain(set, pieces))?;
        (forms.gains, forms.shrinking_bytes) = ([gains[0], gains[1]], pieces.length_of(&sets[1]));
        Ok(forms)
    }

    /// The size of these pieces in a code.
    pub(super) fn coded_bytes(&self, pieces: impl Iterator<Item = u32>) -> u64 {
        pieces.map(|piece| self.pieces[piece as usize].coded_length()).sum()
    }

    /// About their size if they are compressed together.
    pub(super) fn solid_bytes(&self, pieces: impl Iterator<Item = u32>) -> u64 {
        let (mut stored, mut raw, mut packed) = (0, 0, 0);
        for number in pieces {
            let piece = &self.pieces[number as usize];
            match self.shrinks.contains(number as usize) {
                true => (raw, packed) = (raw + piece.length, packed + piece.coded_length()),
                false => stored += piece.length,
            }
        }
        let gain =
            if raw < SOLID { 1.0 } else { self.gains[usize::from(2 * raw > self.shrinking_bytes)] };
        stored + (packed as f64 * gain) as u64
    }

    /// Their size together over their size in a code.
    pub(super) fn solid_ratio(&self, pieces: &[u32]) -> f64 {
        self.solid_bytes(pieces.iter().copied()) as f64
            / self.coded_bytes(pieces.iter().copied()) as f64
    }

    fn gain(&self, set: &[u32], pieces: &Pieces) -> Result<f64> {
        if pieces.length_of(set) < SOLID {
            return Ok(1.0);
        }
        // Neighbours stay together, since they gain most from each other.
        let every = pieces.length_of(set).div_ceil(GAIN_SAMPLES.0) as usize;
        let sample = set.chunks(16).step_by(every).flatten().copied().collect_vec();
        let bytes = pieces.read(&sample)?;
        let few = bytes
            .chunks(GAIN_SAMPLES.1 / 8)
            .step_by(bytes.len().div_ceil(GAIN_SAMPLES.1))
            .collect_vec()
            .concat();
        let size =
            |bytes: &[u8], level| compress(bytes, &[], level).map(|frame| frame.len() as f64);
        let solid = size(&bytes, QUICK)? * size(&few, STRONG)? / size(&few, QUICK)?;
        Ok(Some(solid / self.coded_bytes(sample.into_iter()) as f64)
            .filter(|&gain| gain < LEAST_GAIN)
            .unwrap_or(1.0))
    }
}

/// It is empty where one would not pay.
fn dictionary(pieces: &Pieces, pinned: &FixedBitSet, demands: &[Demand]) -> Result<Vec<u8>> {
    let small: FixedBitSet =
        pinned.ones().filter(|&piece| pieces.all[piece].length <= SMALL).collect();
    let bytes = |set: &FixedBitSet| {
        set.intersection(&small).map(|piece| pieces.all[piece].length).sum::<u64>()
    };
    let most_lacked =
        demands.iter().map(|demand| bytes(&demand.missing)).max().unwrap_or(bytes(&small) / 4);
    if most_lacked / DICTIONARY_SHARE < DICTIONARY_BYTES.0 {
        return Ok(Vec::new());
    }
    let (mut samples, mut seen, mut shrinking) = (Vec::new(), 0, 0);
    for piece in small.ones().step_by(bytes(&small).div_ceil(TRAINING.0) as usize) {
        let mut sample = pieces.read(&[piece as u32])?;
        seen += sample.len() as u64;
        if compression::shrinks(&sample) {
            shrinking += sample.len() as u64;
            sample.truncate(TRAINING.1);
            samples.push(sample);
        }
    }
    let size = (most_lacked as f64 * shrinking as f64 / seen as f64) as u64 / DICTIONARY_SHARE;
    // Training fails where there is too little to learn from.
    let train = || zstd::dict::from_samples(&samples, size.min(DICTIONARY_BYTES.1) as usize).ok();
    Ok((size >= DICTIONARY_BYTES.0).then(train).flatten().unwrap_or_default())
}
