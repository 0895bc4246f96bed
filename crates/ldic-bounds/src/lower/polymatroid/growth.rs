//! The choice of the sets that join a family.
//!
//! At the rate proved so far, the rules put a ceiling on `f` of each set, and acyclic sets put a
//! floor under it. A higher rate can be proved only through inequalities that leave little or no
//! room between the two. Among those, the ones on small sets come first.

use ldic_core::{Interrupted, Search};

use super::family::{EVERYTHING, Family, NOTHING, Rule};
use crate::mask::{WideMask, ones};

/// A set with one more member ranks as if its inequality left this much more room.
const PER_MEMBER: f64 = 0.02;

/// The same for two sets that are disjoint, of which there are very many.
const FOR_DISJOINT: f64 = 1.0;

/// How often the rules are gone through for the ceilings.
const PASSES: usize = 4;

/// Adds about `count` orbits, given values of `f` that the family allows at its least rate. Tells
/// whether there was any to add.
pub(super) fn grow(
    family: &mut Family,
    values: &[f64],
    count: usize,
    search: &Search,
) -> Result<bool, Interrupted> {
    let (quotient, ceilings) = (family.quotient, ceilings(family, values));
    let floor = |core: WideMask| match family.orbit_of(core) {
        Some(orbit) => values[orbit],
        None => quotient.greedy_gain(core),
    };
    let mut candidates: Vec<(f64, [WideMask; 2])> = Vec::new();
    let mut offer = |room: f64, cores: [WideMask; 2]| {
        candidates.push((room + PER_MEMBER * f64::from(cores[0].count_ones()), cores));
    };
    for (orbit, ceiling) in family.orbits.iter().zip(&ceilings) {
        search.check()?;
        for (gain, core) in descents(family, orbit[0]) {
            if family.orbit_of(core).is_none() {
                offer(ceiling - gain - floor(core), [core, 0]);
            }
        }
    }
    family.for_each_pair(search, |Rule { smaller: [union, common], .. }, [a, b]| {
        let core = quotient.core(common);
        if family.orbit_of(union).is_none() || family.orbit_of(core).is_none() {
            let below = floor(core) + quotient.rough_gain(common & !core);
            let below = if common == 0 { -FOR_DISJOINT } else { below };
            let above = floor(union).max(values[a]).max(values[b]);
            offer(ceilings[a] + ceilings[b] - above - below, [union, core]);
        }
    })?;
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let before = family.len();
    for (_, cores) in candidates {
        if family.len() >= before + count {
            break;
        }
        search.check()?;
        cores.into_iter().for_each(|core| family.add(core));
    }
    family.add_submodularity(search)?;
    Ok(family.len() > before)
}

/// Cores within a set, each with what decoding gains on the way: the set without any one vertex,
/// and all that is left along a greedy chain from each vertex.
fn descents(family: &Family, set: WideMask) -> Vec<(f64, WideMask)> {
    let (quotient, mut found) = (family.quotient, Vec::new());
    for first in ones(set) {
        let core = quotient.core(set ^ 1 << first);
        found.push((quotient.rough_gain(set ^ 1 << first ^ core), core));
        let (mut gain, mut rest, mut next) = (0.0, set, Some(first));
        while let Some(vertex) = next {
            let beyond = quotient.beyond(rest, vertex);
            rest = quotient.core(beyond);
            gain += quotient.rough_gain(beyond ^ rest | 1 << vertex);
            found.push((gain, rest));
            next = quotient.cheapest(rest);
        }
    }
    found
}

/// How high each unknown can be while the others on its side of a rule keep their values.
fn ceilings(family: &Family, values: &[f64]) -> Vec<f64> {
    let mut ceilings = vec![values[EVERYTHING]; family.len()];
    ceilings[NOTHING] = 0.0;
    for _ in 0..PASSES {
        for linear in &family.rules {
            let ([a, b], [c, d]) = (linear.larger, linear.smaller);
            let total = ceilings[a] + ceilings[b] - linear.gain;
            for (capped, other) in [(c, d), (d, c)] {
                ceilings[capped] = ceilings[capped].min(total - values[other]).max(values[capped]);
            }
        }
    }
    ceilings
}
