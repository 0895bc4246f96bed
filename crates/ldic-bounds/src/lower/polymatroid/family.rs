//! A family of sets up to symmetry, and the inequalities among them.
//!
//! Only cores need an unknown, since `f` of any other set is at least that of its core and the
//! gains of the rest.

use ldic_core::{Interrupted, Search};
use rustc_hash::FxHashMap;

use super::group::{Element, Group};
use crate::lower::quotient::Quotient;
use crate::mask::WideMask;

/// The numbers of the orbits of the empty set and of everything.
pub(super) const NOTHING: usize = 0;
pub(super) const EVERYTHING: usize = 1;

/// `f(larger[0]) + f(larger[1]) ≥ f(smaller[0]) + f(smaller[1])`. It is submodularity, or
/// monotonicity if the second set of each side is empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rule {
    pub(super) larger: [WideMask; 2],
    pub(super) smaller: [WideMask; 2],
}

impl Rule {
    pub(super) fn monotone(set: WideMask, subset: WideMask) -> Self {
        Self { larger: [set, 0], smaller: [subset, 0] }
    }

    pub(super) fn submodular(a: WideMask, b: WideMask) -> Self {
        Self { larger: [a, b], smaller: [a | b, a & b] }
    }
}

/// A rule in terms of orbits: the unknowns of `larger` are at least those of `smaller` and `gain`.
#[derive(Clone, Copy)]
pub(super) struct Linear {
    pub(super) rule: Rule,
    pub(super) larger: [usize; 2],
    pub(super) smaller: [usize; 2],
    pub(super) gain: f64,
}

pub(super) struct Family<'a> {
    pub(super) quotient: &'a Quotient,
    group: &'a Group,
    /// The sets of each orbit. The first stands for it.
    pub(super) orbits: Vec<Vec<WideMask>>,
    /// The orbit of each set, and a symmetry that takes the orbit's first set to it.
    places: FxHashMap<WideMask, (usize, &'a Element)>,
    pub(super) rules: Vec<Linear>,
    /// The number of the one rule that is kept for these orbits.
    numbers: FxHashMap<[[usize; 2]; 2], usize>,
}

impl<'a> Family<'a> {
    /// The family of the empty set and everything.
    pub(super) fn new(quotient: &'a Quotient, group: &'a Group) -> Self {
        let (orbits, places, rules, numbers) = Default::default();
        let mut family = Self { quotient, group, orbits, places, rules, numbers };
        family.add(0);
        family.add(quotient.everyone());
        family
    }

    /// About how many pairs of sets it has, up to symmetry.
    pub(super) fn pairs(&self) -> usize {
        self.len() * self.places.len() / 2
    }

    /// The number of orbits.
    pub(super) fn len(&self) -> usize {
        self.orbits.len()
    }

    pub(super) fn orbit_of(&self, set: WideMask) -> Option<usize> {
        self.places.get(&set).map(|place| place.0)
    }

    /// The first set of this one's orbit, and a symmetry that takes that to this one.
    pub(super) fn origin(&self, set: WideMask) -> (WideMask, &'a Element) {
        let (orbit, element) = self.places[&set];
        (self.orbits[orbit][0], element)
    }

    /// Adds the orbit of a core if it is new, with what monotonicity says of it and the others.
    pub(super) fn add(&mut self, core: WideMask) {
        if self.places.contains_key(&core) {
            return;
        }
        let (new, mut sets) = (self.len(), Vec::new());
        for element in &self.group.elements {
            self.places.entry(element.image(core)).or_insert_with_key(|&image| {
                sets.push(image);
                (new, element)
            });
        }
        self.orbits.push(sets);
        for old in 0..new {
            self.compare(new, old);
            self.compare(old, new);
        }
    }

    /// Adds the best rule found that takes the one orbit's set down to a set of the other.
    fn compare(&mut self, outer: usize, inner: usize) {
        let (quotient, set) = (self.quotient, self.orbits[outer][0]);
        let mut best: Option<(f64, WideMask)> = None;
        for &core in self.orbits[inner].iter().filter(|&&core| core & !set == 0) {
            let free = quotient.blind_to(set & !core, core);
            if best.is_none_or(|best| quotient.rough_gain(free) > best.0) {
                let acyclic = quotient.acyclic(free);
                let gain = quotient.rough_gain(acyclic);
                best = best.filter(|best| best.0 >= gain).or(Some((gain, core | acyclic)));
            }
        }
        if let Some((gain, subset)) = best {
            let (larger, smaller) = ([outer, NOTHING], [inner, NOTHING]);
            self.learn(Linear { rule: Rule::monotone(set, subset), larger, smaller, gain });
        }
    }

    /// Calls `visit` with every two sets of which neither holds the other, up to symmetry, and
    /// with their orbits.
    pub(super) fn for_each_pair(
        &self,
        search: &Search,
        mut visit: impl FnMut(Rule, [usize; 2]),
    ) -> Result<(), Interrupted> {
        for (first, sets) in self.orbits.iter().enumerate() {
            search.check()?;
            for (second, others) in self.orbits[..=first].iter().enumerate() {
                for &other in
                    others.iter().filter(|&&set| set & !sets[0] != 0 && sets[0] & !set != 0)
                {
                    visit(Rule::submodular(sets[0], other), [first, second]);
                }
            }
        }
        Ok(())
    }

    /// Adds submodularity wherever the family has all four sets.
    pub(super) fn add_submodularity(&mut self, search: &Search) -> Result<(), Interrupted> {
        let mut found = Vec::new();
        self.for_each_pair(search, |rule, larger| found.extend(self.linear(rule, larger)))?;
        found.into_iter().for_each(|linear| self.learn(linear));
        Ok(())
    }

    /// A union of cores is a core.
    fn linear(&self, rule: Rule, larger: [usize; 2]) -> Option<Linear> {
        let [union, common] = rule.smaller;
        let (union, core) = (self.orbit_of(union)?, self.quotient.core(common));
        let gain = self.quotient.rough_gain(common & !core);
        Some(Linear { rule, larger, smaller: [union, self.orbit_of(core)?], gain })
    }

    /// Keeps the rule unless one for the same orbits gains as much. A rule's number never changes.
    fn learn(&mut self, linear: Linear) {
        let next = self.rules.len();
        let number = self.numbers.entry([linear.larger, linear.smaller]).or_insert(next);
        if *number == next || self.rules[*number].gain < linear.gain {
            *number = next;
            self.rules.push(linear);
        }
    }
}
