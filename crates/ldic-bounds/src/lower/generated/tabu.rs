//! A local search for sets of members, which serves the rows and the columns alike.

use fastrand::Rng;
use itertools::Itertools;

use crate::mask::{WideMask, ones};

/// The members that one walk adds or drops.
const MOVES: usize = 24;

/// A member that has moved rests for up to this many moves.
const LONGEST_REST: usize = 5;

/// A set scores the bonuses of its members, and the weights of the masks that it meets.
pub(super) struct Landscape<'a> {
    pub(super) bonuses: Vec<f64>,
    pub(super) masks: Vec<(WideMask, f64)>,
    /// Whether a set may be visited. Its subsets then may too.
    pub(super) allows: &'a dyn Fn(WideMask) -> bool,
}

impl Landscape<'_> {
    /// The best set of a walk from each start, with its score, from the best down.
    pub(super) fn peaks(&self, starts: &[WideMask], rng: &mut Rng) -> Vec<(f64, WideMask)> {
        let peaks = starts.iter().map(|&start| self.walk(start, rng));
        peaks.sorted_by(|a, b| b.0.total_cmp(&a.0)).unique_by(|peak| peak.1).collect()
    }

    fn walk(&self, mut set: WideMask, rng: &mut Rng) -> (f64, WideMask) {
        let (mut best, mut resting) = ((f64::NEG_INFINITY, set), vec![0; self.bonuses.len()]);
        for step in 0..=MOVES {
            let (score, mut changes) = self.survey(set);
            if score > best.0 {
                best = (score, set);
            }
            let chosen = loop {
                let free = (0..changes.len()).filter(|&member| resting[member] <= step);
                let member = free.max_by(|&a, &b| changes[a].total_cmp(&changes[b]));
                let Some(member) = member.filter(|&best_move| changes[best_move].is_finite())
                else {
                    return best;
                };
                if set >> member & 1 == 1 || (self.allows)(set | 1 << member) {
                    break member;
                }
                changes[member] = f64::NEG_INFINITY;
            };
            set ^= 1 << chosen;
            resting[chosen] = step + 1 + rng.usize(1..=LONGEST_REST);
        }
        best
    }

    /// The score of a set, and how it changes if each member is added or dropped.
    fn survey(&self, set: WideMask) -> (f64, Vec<f64>) {
        let (mut score, mut changes) = (0.0, self.bonuses.clone());
        for member in ones(set) {
            score += changes[member];
            changes[member] *= -1.0;
        }
        for &(mask, weight) in &self.masks {
            let common = mask & set;
            if common == 0 {
                ones(mask).for_each(|member| changes[member] += weight);
                continue;
            }
            score += weight;
            if common.is_power_of_two() {
                changes[common.trailing_zeros() as usize] -= weight;
            }
        }
        (score, changes)
    }
}
