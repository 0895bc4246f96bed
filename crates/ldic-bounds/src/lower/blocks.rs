//! The inequalities of an entropy program.
//!
//! A *block* is a list of variables, and brings Shannon's inequalities for all its subsets.
//! Subsets with the same closure share an unknown, and so do those that a symmetry maps onto each
//! other. The unknown is the entropy beyond that of the messages in the closure, so it is never
//! negative.

use rustc_hash::FxHashSet;

use super::orbits::Orbits;
use super::sources::Sources;
use super::subproblem::Subproblem;
use super::symmetry::Symmetry;
use super::variable::{Fact, Variable};
use crate::mask::{Mask, ones};

/// The inequality `constant + Σ coefficient · unknown ≤ the symbols that the fact counts`.
/// The constant is a weight.
pub(super) struct Linear {
    pub(super) fact: Fact,
    pub(super) constant: i64,
    pub(super) terms: Vec<(usize, i64)>,
}

pub(super) struct Blocks<'a> {
    subproblem: &'a Subproblem,
    sources: &'a Sources,
    symmetries: &'a [Symmetry],
    pub(super) unknowns: Orbits<Variable>,
    pub(super) inequalities: Vec<Linear>,
    seen_shannon: FxHashSet<(i64, Vec<(usize, i64)>)>,
    seen_counts: Orbits<Fact>,
}

/// What a subset of a block determines.
struct Closure {
    /// The variables of the block that it determines.
    members: Mask,
    /// The weight of the messages that it determines.
    messages: i64,
    unknown: Option<usize>,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(
        subproblem: &'a Subproblem,
        sources: &'a Sources,
        symmetries: &'a [Symmetry],
    ) -> Self {
        Self {
            subproblem,
            sources,
            symmetries,
            unknowns: Orbits::new(),
            inequalities: Vec::new(),
            seen_shannon: FxHashSet::default(),
            seen_counts: Orbits::new(),
        }
    }

    /// Adds the chains' inequalities. The blocks imply them, but they shorten proofs.
    pub(super) fn add_chains(&mut self) {
        let chains = &self.subproblem.chains;
        let limited = self.subproblem.limited();
        for set in (1..=limited).filter(|&set| set & !limited == 0 && chains.needs_all(set)) {
            self.add(Fact::Chain(set), chains.weight(set), &[]);
        }
    }

    /// Adds the block of all the messages and these families of symbols.
    pub(super) fn add_block(&mut self, families: &[Variable]) {
        let order = self.sources.count();
        let block: Vec<_> = (0..order)
            .map(|k| Variable::messages(1 << k))
            .chain(families.iter().cloned())
            .collect();
        let mut joints = vec![Variable::default()];
        for variable in &block {
            joints.extend(joints.clone().iter().map(|joint| joint.with(variable)));
        }
        let closures: Vec<_> = joints.iter().map(|joint| self.closure(joint, &block)).collect();
        let of = |subset: Mask| &closures[subset as usize];
        for given in (0..joints.len() as Mask).filter(|&subset| of(subset).members == subset) {
            // By the chain rule, it is enough to add variables that bring no smaller step along.
            let step = |k: usize| of(given | 1 << k).members;
            let smallest = |&k: &usize| {
                given >> k & 1 == 0
                    && ones(step(k) & !given).all(|other| step(other) == step(k) && other >= k)
            };
            let steps: Vec<_> = (0..block.len()).filter(smallest).collect();
            let pairs = steps.iter().enumerate().flat_map(|(at, &a)| {
                steps[at + usize::from(steps.len() > 1)..].iter().map(move |&b| (a, b))
            });
            for (a, b) in pairs {
                let terms = [
                    (of(given | 1 << a | 1 << b), 1),
                    (of(given), 1),
                    (of(given | 1 << a), -1),
                    (of(given | 1 << b), -1),
                ];
                self.add(
                    Fact::shannon(
                        block[a].clone(),
                        block[b].clone(),
                        joints[given as usize].clone(),
                    ),
                    0,
                    &terms,
                );
            }
        }
        for given in (0..1 << families.len()).map(|subset: Mask| subset << order) {
            let condition = &joints[given as usize];
            for k in (order..block.len()).filter(|&k| !condition.includes(&block[k])) {
                self.add(
                    Fact::Count(block[k].clone(), condition.clone()),
                    0,
                    &[(of(given | 1 << k), 1), (of(given), -1)],
                );
            }
        }
    }

    fn closure(&mut self, joint: &Variable, block: &[Variable]) -> Closure {
        let closed = joint.clone().closed(self.sources);
        let known = closed.groups.is_empty() || closed.messages == self.sources.all();
        Closure {
            members: block
                .iter()
                .enumerate()
                .map(|(k, variable)| Mask::from(closed.includes(variable)) << k)
                .sum(),
            messages: self.sources.weight(closed.messages, self.subproblem),
            unknown: (!known).then(|| self.unknowns.number(&closed, self.symmetries)),
        }
    }

    fn add(&mut self, fact: Fact, mut constant: i64, entropies: &[(&Closure, i64)]) {
        let mut terms: Vec<(usize, i64)> = Vec::new();
        for &(closure, sign) in entropies {
            constant += sign * closure.messages;
            match terms.iter_mut().find(|term| Some(term.0) == closure.unknown) {
                Some(term) => term.1 += sign,
                None => terms.extend(closure.unknown.map(|unknown| (unknown, sign))),
            }
        }
        terms.retain(|term| term.1 != 0);
        terms.sort_unstable();
        let trivial = constant <= 0 && terms.iter().all(|term| term.1 < 0);
        let new = match fact {
            Fact::Shannon(..) => self.seen_shannon.insert((constant, terms.clone())),
            _ => self.seen_counts.leaders.len() == self.seen_counts.number(&fact, self.symmetries),
        };
        if new && !trivial {
            self.inequalities.push(Linear { fact, constant, terms });
        }
    }
}
