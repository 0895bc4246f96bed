//! The random variables and the inequalities of the entropy programs, on bit masks.

use ldic_code::{Family, Inequality, Joint};
use ldic_graph::{Message, Receiver};

use super::subproblem::{Mask, Subproblem, ones};

/// Some messages, and the symbols that all the receivers of at least one group read.
/// No group contains another, and they are in increasing order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Variable {
    pub(super) messages: Mask,
    pub(super) groups: Vec<Mask>,
}

/// A permutation of the members, which acts on masks and on all that is made of them.
pub(super) trait Permute {
    fn permuted(&self, image: &[usize]) -> Self;
}

impl Permute for Mask {
    fn permuted(&self, image: &[usize]) -> Self {
        ones(*self).map(|k| 1 << image[k]).sum()
    }
}

impl Permute for Variable {
    fn permuted(&self, image: &[usize]) -> Self {
        Self {
            messages: self.messages.permuted(image),
            ..Self::symbols(self.groups.iter().map(|group| group.permuted(image)).collect())
        }
    }
}

impl Variable {
    pub(super) fn messages(messages: Mask) -> Self {
        Self { messages, groups: Vec::new() }
    }

    pub(super) fn symbols(mut groups: Vec<Mask>) -> Self {
        groups.sort_unstable();
        let mut variable = Self::default();
        for group in groups {
            if !variable.holds(group) {
                variable.groups.push(group);
            }
        }
        variable
    }

    pub(super) fn with(&self, other: &Self) -> Self {
        Self {
            messages: self.messages | other.messages,
            ..Self::symbols([&self.groups[..], &other.groups].concat())
        }
    }

    /// Whether it holds the symbols that exactly these receivers read.
    pub(super) fn holds(&self, readers: Mask) -> bool {
        self.groups.iter().any(|group| group & !readers == 0)
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        other.messages & !self.messages == 0 && other.groups.iter().all(|&group| self.holds(group))
    }

    /// With all that it determines: the messages that it decodes, and everything once it has all.
    pub(super) fn closed(mut self, subproblem: &Subproblem) -> Self {
        let able: Mask = (0..subproblem.order()).map(|k| Mask::from(self.holds(1 << k)) << k).sum();
        while let Some(decoded) =
            ones(able & !self.messages).find(|&k| subproblem.knows[k] & !self.messages == 0)
        {
            self.messages |= 1 << decoded;
        }
        if self.messages == subproblem.everyone() {
            self.groups = vec![0];
        }
        self
    }

    fn family(&self, subproblem: &Subproblem) -> Family {
        self.groups
            .iter()
            .map(|&group| subproblem.named(group).map(Receiver::new).collect())
            .collect()
    }

    fn joint(&self, subproblem: &Subproblem) -> Joint {
        Joint {
            messages: subproblem.named(self.messages).map(Message::new).collect(),
            symbols: self.family(subproblem),
        }
    }
}

/// An [`Inequality`] on masks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Fact {
    Acyclic(Mask),
    /// Two sides, the smaller first, and the condition.
    Shannon(Variable, Variable, Variable),
    /// The symbols counted, and the condition.
    Count(Variable, Variable),
}

impl Permute for Fact {
    fn permuted(&self, image: &[usize]) -> Self {
        match self {
            Self::Acyclic(set) => Self::Acyclic(set.permuted(image)),
            Self::Shannon(a, b, given) => {
                Self::shannon(a.permuted(image), b.permuted(image), given.permuted(image))
            }
            Self::Count(symbols, given) => {
                Self::Count(symbols.permuted(image), given.permuted(image))
            }
        }
    }
}

impl Fact {
    pub(super) fn shannon(a: Variable, b: Variable, given: Variable) -> Self {
        if a <= b { Self::Shannon(a, b, given) } else { Self::Shannon(b, a, given) }
    }

    /// Whether its right-hand side counts the symbols that exactly these receivers read.
    pub(super) fn counts(&self, readers: Mask) -> bool {
        match self {
            Self::Acyclic(set) => set & readers != 0,
            Self::Shannon(..) => false,
            Self::Count(symbols, given) => symbols.holds(readers) && !given.holds(readers),
        }
    }

    pub(super) fn inequality(&self, subproblem: &Subproblem) -> Inequality {
        let joint = |variable: &Variable| variable.joint(subproblem);
        match self {
            Self::Acyclic(set) => {
                Inequality::Acyclic(subproblem.named(*set).map(Receiver::new).collect())
            }
            Self::Shannon(a, b, given) => {
                Inequality::Shannon { a: joint(a), b: joint(b), given: joint(given) }
            }
            Self::Count(symbols, given) => {
                Inequality::Count { symbols: symbols.family(subproblem), given: joint(given) }
            }
        }
    }
}
