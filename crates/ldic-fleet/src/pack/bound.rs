//! A length below which no code can go.

use fixedbitset::FixedBitSet;

/// Each round takes a pass over all receivers, and later ones add little.
const MOST_ROUNDS: usize = 32;

/// The chain bound, for receivers that each need some messages and know others. In any order of
/// the receivers, the broadcast must carry all that each needs and none before it needs or knows.
pub(super) fn chain(sizes: &[u64], receivers: &[(&FixedBitSet, &FixedBitSet)]) -> u64 {
    let (mut spent, mut bound) = (FixedBitSet::with_capacity(sizes.len()), 0);
    for _ in 0..MOST_ROUNDS {
        let news = |needs: &FixedBitSet| {
            needs.difference(&spent).map(|message| sizes[message]).sum::<u64>()
        };
        let best = receivers
            .iter()
            .map(|&(needs, knows)| (news(needs), needs, knows))
            .max_by_key(|best| best.0);
        let Some((bytes @ 1.., needs, knows)) = best else { break };
        spent.union_with(needs);
        spent.union_with(knows);
        bound += bytes;
    }
    bound
}
