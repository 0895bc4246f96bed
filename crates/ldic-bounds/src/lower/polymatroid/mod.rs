//! The rate with no limit on locality, from the entropies of the broadcast on chosen sets.
//!
//! Let `f(S)` be the entropy of the broadcast given every message outside `S`. It is monotone and
//! submodular, it is 0 on the empty set, and `f(S) ≥ f(S − i) + 1` if receiver `i` of `S` knows
//! nothing in `S`. The least `f` of everything that these facts allow is a lower bound, and so is
//! the least that they allow on any family of sets.
//!
//! If `i` stands for a module, then `T ↦ f(T ∪ S − i) − f(S − i)` obeys the same facts for the
//! module alone. So its own proof applies, and the step gains the module's bound in place of 1
//! (Blasiak, Kleinberg and Lubetzky).

mod derivation;
mod family;
mod group;
mod growth;
mod program;
mod tight;

use itertools::Itertools;
use ldic_code::Certificate;
use ldic_core::{Rational, Search};
use ldic_graph::Digraph;

use self::derivation::Derivation;
use self::family::Family;
use self::group::Group;
use self::program::Optimum;
use super::quotient::Quotient;
use crate::mask::WideMask;

/// The most receivers that [`polymatroid_bound`] takes.
pub const MAX_POLYMATROID_RECEIVERS: usize = WideMask::BITS as usize;

/// The orbits that the first round of growth adds. Later ones add half as many as there are.
const FIRST_GROWTH: usize = 8;

/// A flat line from Shannon's inequalities for the whole broadcast. The family of sets grows until
/// the line reaches `target`, the deadline strikes, or it has `most_pairs` pairs of sets up to
/// symmetry.
///
/// `None` if there are too many receivers, or the deadline strikes before there is any line.
pub fn polymatroid_bound(
    digraph: &Digraph,
    target: &Rational,
    most_pairs: usize,
    search: &Search,
) -> Option<Certificate> {
    (1..=MAX_POLYMATROID_RECEIVERS).contains(&digraph.order()).then_some(())?;
    Some(derive(digraph, target, most_pairs, search)?.certificate(digraph.order()))
}

fn derive(
    digraph: &Digraph,
    target: &Rational,
    most_pairs: usize,
    search: &Search,
) -> Option<Derivation> {
    if digraph.order() == 1 {
        return Some(Derivation::of_one_receiver());
    }
    let singles = || (0..digraph.order()).map(|vertex| vec![vertex]).collect_vec();
    let modules = digraph.substitution().map_or_else(singles, |found| found.modules);
    let of_module = |members: &Vec<usize>| {
        let share = members.len() as f64 / digraph.order() as f64;
        let alone = derive(&digraph.induced(members), target, most_pairs, &search.share(share));
        Some(alone?.within(members, digraph.order()))
    };
    let inner: Vec<_> = modules.iter().map(of_module).collect::<Option<_>>()?;
    let group = Group::new(digraph, &modules, search).ok()?;
    // Searches in copies of a module can end differently, but symmetry needs equal gains.
    let gain = |module| group.orbit_of_vertex(module).map(|copy| inner[copy].value.clone()).min();
    let gains = (0..modules.len()).map(gain).collect::<Option<_>>()?;
    let quotient = Quotient::new(digraph, &modules, gains);
    let mut family = Family::new(&quotient, &group);
    let mut best = Optimum::of(&family, &[], search)?;
    // Growth from the sets of a refutation can end lower than from none, so the two stay apart.
    let refute = || {
        let mut family = Family::new(&quotient, &group);
        let cores = tight::refuting_cores(&quotient, most_pairs, search);
        cores.into_iter().for_each(|core| family.add(core));
        family.add_submodularity(search).ok()?;
        Some((Optimum::of(&family, &[], search)?, family))
    };
    let refuted = (best.value < *target).then(refute).flatten();
    let needs_growth = refuted.as_ref().is_none_or(|found| found.0.value < *target);
    while needs_growth && best.value < *target && family.pairs() < most_pairs {
        let room = (family.len() / 2).max(FIRST_GROWTH);
        let has_grown = growth::grow(&mut family, &best.prices, room, search) == Ok(true);
        let Some(next) = has_grown.then(|| Optimum::of(&family, &best.uses, search)).flatten()
        else {
            break;
        };
        best = next;
    }
    let (best, family) =
        refuted.filter(|found| found.0.value > best.value).unwrap_or((best, family));
    Some(Derivation::composed(&family, &best.uses, &modules, &inner))
}
