//! The closed subsets of a list of variables: those that determine no other variable of the list.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::sources::Sources;
use super::variable::Variable;
use crate::mask::{Mask, ones};

/// Symmetry rarely makes a program of more than this many small enough to solve.
const MOST_CLOSED: usize = 1 << 15;

/// The closed subsets are numbered in increasing order of their masks, so 0 is the least.
pub(super) struct Lattice(Vec<Closed>);

struct Closed {
    members: Mask,
    /// All that they determine.
    variable: Variable,
    /// The number of the closure with each variable added.
    steps: Vec<usize>,
}

/// These members of a list of variables, taken together.
pub(super) fn joint(variables: &[Variable], members: Mask) -> Variable {
    ones(members).fold(Variable::default(), |joint, k| joint.with(&variables[k]))
}

impl Lattice {
    /// `None` if it is too large.
    pub(super) fn new(variables: &[Variable], sources: &Sources) -> Option<Self> {
        let close = |variable: Variable| {
            let closed = variable.closed(sources);
            let members = variables.iter().positions(|variable| closed.includes(variable));
            (members.map(|k| 1 << k).sum::<Mask>(), closed)
        };
        let (mut found, mut waiting) = (FxHashMap::default(), vec![close(Variable::default())]);
        while let Some((members, variable)) = waiting.pop() {
            (found.len() <= MOST_CLOSED).then_some(())?;
            found.entry(members).or_insert_with(|| {
                let next = variables.iter().map(|added| close(variable.with(added))).collect_vec();
                let steps = next.iter().map(|step| step.0).collect_vec();
                waiting.extend(next);
                (variable, steps)
            });
        }
        let masks = found.keys().copied().sorted().collect_vec();
        let number = |members: Mask| masks.partition_point(|&mask| mask < members);
        let numbered = |(members, (variable, steps)): (_, (_, Vec<_>))| Closed {
            members,
            variable,
            steps: steps.into_iter().map(number).collect(),
        };
        Some(Self(found.into_iter().sorted_by_key(|entry| entry.0).map(numbered).collect()))
    }

    /// All that each closed subset determines.
    pub(super) fn closed(&self) -> impl Iterator<Item = &Variable> {
        self.0.iter().map(|closed| &closed.variable)
    }

    pub(super) fn members(&self, subset: usize) -> Mask {
        self.0[subset].members
    }

    /// The closure of a subset with these further variables.
    pub(super) fn with(&self, subset: usize, more: &[usize]) -> usize {
        more.iter().fold(subset, |subset, &k| self.0[subset].steps[k])
    }

    /// One variable for each least closed subset above this one, which leads there.
    pub(super) fn smallest_steps(&self, subset: usize) -> Vec<usize> {
        let Closed { members, steps, .. } = &self.0[subset];
        let is_smallest = |&k: &usize| {
            let mut added = ones(self.members(steps[k]) & !members);
            steps[k] != subset && added.all(|other| steps[other] == steps[k] && other >= k)
        };
        (0..steps.len()).filter(is_smallest).collect()
    }
}
