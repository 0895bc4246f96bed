//! The sets of pieces that the same sites want, and the best way for each.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::order::gray;
use super::parity::Worst;
use super::proposal::{Candidate, Task, bytes};
use super::{packs, parity};
use crate::error::Result;
use crate::pack::need::Locality;
use crate::pack::pieces::Demand;

/// For each piece, the demands among some that want it, and those that miss it.
pub(super) struct Audiences {
    pub(super) wanters: Vec<FixedBitSet>,
    pub(super) lackers: Vec<FixedBitSet>,
}

impl Audiences {
    pub(super) fn new(pieces: usize, demands: &[Demand], members: &[usize]) -> Self {
        let transposed = |set: fn(&Demand) -> &FixedBitSet| {
            let mut sets = vec![FixedBitSet::with_capacity(demands.len()); pieces];
            members.iter().for_each(|&member| {
                set(&demands[member]).ones().for_each(|piece| sets[piece].insert(member))
            });
            sets
        };
        Self {
            wanters: transposed(|demand| &demand.wanted),
            lackers: transposed(|demand| &demand.missing),
        }
    }

    /// The pieces that the same demands miss, in an order in which each demand has few runs of them.
    pub(super) fn kinds(&self, pieces: &[u32]) -> Vec<(&FixedBitSet, Vec<u32>)> {
        let kinds =
            pieces.iter().copied().into_group_map_by(|&piece| &self.lackers[piece as usize]);
        kinds.into_iter().sorted_by_cached_key(|kind| gray(kind.0)).collect()
    }

    /// Each piece once, compressed with those that the same demands miss.
    pub(super) fn packs(&self, pieces: &[u32], task: Task) -> Candidate {
        self.kinds(pieces)
            .into_iter()
            .flat_map(|(readers, pieces)| packs::propose(&pieces, readers, task))
            .collect()
    }

    /// The shortest candidate for pieces that the same demands want, within the locality.
    pub(super) fn best(&self, pieces: &[u32], locality: Locality, task: Task) -> Result<Candidate> {
        let members = &self.wanters[pieces[0] as usize];
        let (common, mixed): (Vec<_>, Vec<_>) =
            pieces.iter().partition(|&&piece| self.lackers[piece as usize] == *members);
        let mut candidates = vec![self.packs(pieces, task)];
        if !mixed.is_empty() {
            let readers = mixed.iter().fold(FixedBitSet::new(), |readers, &piece| {
                &readers | &self.lackers[piece as usize]
            });
            let in_runs = self.kinds(&mixed).into_iter().flat_map(|kind| kind.1).collect();
            let mut coded = self.packs(&common, task);
            coded.push(Box::new(parity::propose(
                in_runs,
                &readers.ones().collect_vec(),
                None,
                task,
            )?));
            candidates.extend([
                coded,
                packs::propose(pieces, if common.is_empty() { &readers } else { members }, task),
            ]);
        }
        let budgets = Budgets::new(pieces, locality, task);
        let best =
            candidates.into_iter().filter(|candidate| budgets.allow(candidate)).min_by_key(bytes);
        Ok(best.unwrap_or_else(|| {
            members.ones().flat_map(|member| alone(pieces, member, task)).collect()
        }))
    }
}

/// What a demand would get in a bundle of its own, which no locality rules out.
fn alone(pieces: &[u32], member: usize, task: Task) -> Candidate {
    let missing = pieces
        .iter()
        .copied()
        .filter(|&piece| task.demands[member].missing[piece as usize])
        .collect_vec();
    packs::propose(&missing, &FixedBitSet::from_iter([member]), task)
}

/// All pieces, for the members and for any site within the worst.
pub(super) fn for_any_site(
    members: &[usize],
    worst: Worst,
    seed: u64,
    locality: Locality,
    task: Task,
) -> Result<Candidate> {
    let mut pieces = (0..task.forms.pieces.len() as u32).collect_vec();
    let whole = packs::propose(&pieces, &members.iter().copied().collect(), task);
    let alone = (worst.bytes as f64 * task.forms.solid_ratio(&pieces)) as u64;
    let is_allowed = bytes(&whole) <= locality.most(alone, worst.raw)
        && Budgets::new(&pieces, locality, task).allow(&whole);
    fastrand::Rng::with_seed(seed).shuffle(&mut pieces);
    let coded: Candidate = vec![Box::new(parity::propose(pieces, members, Some(worst), task)?)];
    Ok(if is_allowed { std::cmp::min_by_key(coded, whole, bytes) } else { coded })
}

/// The most that each demand may read for some pieces.
pub(super) struct Budgets(pub(super) Vec<u64>);

impl Budgets {
    pub(super) fn new(pieces: &[u32], locality: Locality, task: Task) -> Self {
        let budget = |demand: &Demand| {
            let missing = pieces
                .iter()
                .copied()
                .filter(|&piece| demand.missing[piece as usize])
                .collect_vec();
            let most = locality.most(
                task.forms.solid_bytes(missing.iter().copied()),
                task.pieces.length_of(&missing),
            );
            // Unless the user asks for less, sending each piece once is always allowed.
            most.max(if locality.is_default {
                task.forms.coded_bytes(missing.into_iter())
            } else {
                0
            })
        };
        Self(task.demands.iter().map(budget).collect())
    }

    pub(super) fn allow(&self, candidate: &Candidate) -> bool {
        let mut reads = vec![0; self.0.len()];
        candidate.iter().for_each(|proposal| proposal.add_reads(&mut reads));
        reads.iter().zip(&self.0).all(|(reads, budget)| reads <= budget)
    }
}
