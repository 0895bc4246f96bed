//! What each state still has to get, as the ways take their turns.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::catalogue::FOREIGN;
use super::fleet::Fleet;
use crate::Work;
use crate::error::Result;

#[derive(Default)]
pub(super) struct Need {
    /// The contents that it is to write, does not hold, and gets from no delta.
    pub(super) lacking: Vec<u32>,
    /// The bytes of distinct chunks that it lacks to begin with.
    pub(super) lacks_bytes: u64,
    /// The deltas that it applies, and the contents that it wants of those.
    pub(super) deltas: Vec<usize>,
    pub(super) made: Vec<u32>,
    /// About the payload of a bundle for it alone.
    pub(super) alone_bytes: u64,
}

/// The need of each state, and the bytes of all chunks that some state lacks.
pub(super) fn of(fleet: &Fleet, work: &Work) -> Result<(Vec<Need>, u64)> {
    let catalogue = &fleet.catalogue;
    let chunks_of = |contents: &mut dyn Iterator<Item = usize>| {
        let mut chunks = FixedBitSet::with_capacity(catalogue.chunks.len());
        let all = contents.flat_map(|content| &catalogue.contents[content].chunks);
        chunks.extend(all.filter(|&&chunk| chunk != FOREIGN).map(|&chunk| chunk as usize));
        chunks
    };
    let bytes =
        |chunks: &FixedBitSet| chunks.ones().map(|chunk| catalogue.length(chunk as u32)).sum();
    let by_any = std::sync::Mutex::new(FixedBitSet::new());
    let needs = work.map(fleet.states.iter(), |(), state| {
        let (held, gets) = (fleet.contents_of(state), fleet.gets(state));
        let contents = gets.ones().flat_map(|entry| fleet.library[entry].content);
        let lacking = contents.filter(|&content| !held[content as usize]).unique().collect_vec();
        let mut chunks = chunks_of(&mut lacking.iter().map(|&content| content as usize));
        chunks.difference_with(&chunks_of(&mut held.ones()));
        crate::work::lock(&by_any).union_with(&chunks);
        Ok(Need { lacking, lacks_bytes: bytes(&chunks), ..Need::default() })
    })?;
    Ok((needs, bytes(&crate::work::lock(&by_any))))
}

/// How much more than from a bundle for it alone a site may read.
#[derive(Clone, Copy)]
pub(super) struct Locality {
    pub(super) times: f64,
    /// Without a wish from the user, no site reads more than the raw bytes that it lacks either.
    pub(super) is_default: bool,
}

impl Locality {
    pub(super) const DEFAULT: Self = Self { times: 2.0, is_default: true };

    pub(super) fn most(self, alone: u64, raw: u64) -> u64 {
        let most = (alone as f64 * self.times).ceil() as u64;
        if self.is_default { most.min(raw).max(alone) } else { most }
    }
}
