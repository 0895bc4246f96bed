use ldic_code::{Budget, Rational};
use ldic_graph::Digraph;

/// A set of members of a subproblem, or of their messages.
pub(super) type Mask = u32;

pub(super) fn ones(mask: Mask) -> impl Iterator<Item = usize> + Clone {
    (0..(Mask::BITS - mask.leading_zeros()) as usize).filter(move |k| mask >> k & 1 == 1)
}

/// A small induced subproblem, whose receivers are numbered by their place in `members`.
#[derive(Clone)]
pub(super) struct Subproblem {
    /// The number of receivers of the whole problem.
    whole: usize,
    pub(super) members: Vec<usize>,
    pub(super) knows: Vec<Mask>,
}

impl Subproblem {
    pub(super) fn new(digraph: &Digraph, members: &[usize]) -> Self {
        let knows = |&i: &usize| {
            members.iter().enumerate().map(|(k, &j)| Mask::from(digraph.has_arc(i, j)) << k).sum()
        };
        Self {
            whole: digraph.order(),
            members: members.to_vec(),
            knows: members.iter().map(knows).collect(),
        }
    }

    pub(super) fn order(&self) -> usize {
        self.members.len()
    }

    pub(super) fn everyone(&self) -> Mask {
        (1 << self.order()) - 1
    }

    pub(super) fn named(&self, mask: Mask) -> impl Iterator<Item = usize> {
        ones(mask).map(|k| self.members[k])
    }

    /// Whether each mask is an acyclic set.
    pub(super) fn acyclic_sets(&self) -> Vec<bool> {
        let mut acyclic = vec![true];
        for set in 1..=self.everyone() {
            let sink = ones(set).find(|&k| self.knows[k] & set == 0);
            acyclic.push(sink.is_some_and(|k| acyclic[(set ^ 1 << k) as usize]));
        }
        acyclic
    }

    /// The budget as limits on the total locality of groups of members. A line has one price for
    /// each group.
    pub(super) fn limits(&self, budget: &Budget) -> Vec<(Mask, Rational)> {
        match budget {
            Budget::Max(limit) => (0..self.order()).map(|k| (1 << k, limit.clone())).collect(),
            Budget::Each(limits) => self
                .members
                .iter()
                .enumerate()
                .filter_map(|(k, &member)| Some((1 << k, limits.get(member)?.clone())))
                .collect(),
            Budget::Average(limit) => vec![(
                self.everyone(),
                limit * Rational::from(self.whole) - Rational::from(self.whole - self.order()),
            )],
            _ => Vec::new(),
        }
    }

    /// The price of each receiver of the whole problem, from the prices of groups.
    pub(super) fn prices(
        &self,
        groups: impl IntoIterator<Item = (Mask, Rational)>,
    ) -> Vec<Rational> {
        let mut prices = vec![Rational::ZERO; self.whole];
        groups.into_iter().for_each(|(group, price)| {
            self.named(group).for_each(|member| prices[member] += &price)
        });
        prices
    }
}
