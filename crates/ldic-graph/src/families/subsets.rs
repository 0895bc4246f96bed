//! The subsets of one size, by which some families number their receivers or messages.

use itertools::Itertools;

use crate::VertexSet;

/// The sets of `k` numbers below `n`, in lexicographic order.
pub(super) fn subsets(n: usize, k: usize) -> Vec<VertexSet> {
    (0..n).combinations(k).map(|set| crate::vertex_set(n, set)).collect()
}

/// `n` choose `k`, or `usize::MAX` if that is far past every limit.
pub(super) fn binomial(n: usize, k: usize) -> usize {
    let step = |ways: u64, i: usize| Some(ways.checked_mul((n - i) as u64)? / (i as u64 + 1));
    let ways = (0..k.min(n - k)).try_fold(1, step);
    ways.and_then(|ways| ways.try_into().ok()).unwrap_or(usize::MAX)
}
