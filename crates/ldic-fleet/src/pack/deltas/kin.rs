//! Which contents resemble others, whatever their names.

use std::io::Read;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Work;
use crate::error::Result;
use crate::pack::catalogue::Catalogue;
use crate::ranges::total;

/// One window in so many is sampled, or fewer where that would make more than so many samples.
const RARITY: u64 = 32;
const MOST_SAMPLES: u64 = 2 << 20;

/// Those of the contents that share a sample of their bytes with another.
pub(super) fn among(
    contents: &[u32],
    catalogue: &Catalogue,
    work: &Work,
) -> Result<FxHashSet<u32>> {
    let rarity =
        (total(contents.iter().map(|&content| catalogue[content].size)) / MOST_SAMPLES).max(RARITY);
    let samples = work.map(contents.iter(), |(), &content| {
        Ok(samples(catalogue.view(content).reader(), rarity))
    })?;
    let (mut owners, mut kin) = (FxHashMap::default(), FxHashSet::default());
    for (&content, samples) in contents.iter().zip(samples) {
        for sample in samples {
            let owner = *owners.entry(sample).or_insert(content);
            kin.extend([owner, content].into_iter().filter(|_| owner != content));
        }
    }
    Ok(kin)
}

/// The hashes of the windows of 32 bytes whose hashes are least.
fn samples(mut bytes: impl Read, rarity: u64) -> FxHashSet<u64> {
    let (mut samples, mut hash, mut buffer) = (FxHashSet::default(), 0u64, [0; 1 << 16]);
    let (gears, most) = (
        std::array::from_fn::<_, 256, _>(|byte| fastrand::Rng::with_seed(byte as u64).u64(..)),
        u64::MAX / rarity,
    );
    while let Ok(count @ 1..) = bytes.read(&mut buffer) {
        for &byte in &buffer[..count] {
            hash = (hash << 2).wrapping_add(gears[usize::from(byte)]);
            if hash < most {
                samples.insert(hash);
            }
        }
    }
    samples
}
