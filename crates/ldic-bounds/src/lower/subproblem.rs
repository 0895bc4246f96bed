use ldic_code::Inequality;
use ldic_core::{Rational, Search};
use ldic_graph::{Message, Problem, Receiver};

use crate::chain::table::ChainTable;
use crate::mask::{Mask, ones};
use crate::weights::Weights;

/// A small induced subproblem, whose receivers are numbered by their place in `members`, and whose
/// alike messages are one.
///
/// A program measures in units of the most that a member wants, so its numbers are near 1 whatever
/// the sizes are.
pub(super) struct Subproblem {
    /// The number of receivers of the whole problem.
    pub(super) whole: usize,
    /// Whether the whole problem has a digraph, so that a chain can be named as an acyclic set.
    is_unicast: bool,
    pub(super) members: Vec<usize>,
    pub(super) problem: Problem,
    /// The messages of the whole problem that each message stands for.
    pub(super) classes: Vec<Vec<Message>>,
    /// The size of what each member wants.
    pub(super) wanted: Vec<Rational>,
    /// The members whose symbols and prices a proof must not name.
    free: Mask,
    pub(super) unit: Rational,
    pub(super) weights: Weights,
    pub(super) chains: ChainTable,
}

impl Subproblem {
    /// `None` unless there are from 1 to `most` members, and the deadline has not struck.
    pub(super) fn new(
        whole: &Problem,
        free: Mask,
        members: &[usize],
        most: usize,
        search: &Search,
    ) -> Option<Self> {
        (1..=most).contains(&members.len()).then_some(())?;
        let (induced, names) = whole.induced(members);
        let (problem, mut classes) = induced.merged();
        classes.iter_mut().flatten().for_each(|message| *message = names[message.index()]);
        let wanted = problem.demands().iter().map(|demand| problem.size_of(demand.wants()));
        let wanted: Vec<_> = wanted.collect();
        let most = ones(!free).map_while(|k| wanted.get(k)).max();
        let unit = most.filter(|most| !most.is_zero()).cloned().unwrap_or(Rational::ONE);
        let weights = Weights::of(&problem);
        let chains = ChainTable::new(&problem, &weights, search).ok()?;
        Some(Self {
            whole: whole.receiver_count(),
            is_unicast: whole.check_unicast().is_ok(),
            members: members.to_vec(),
            problem,
            classes,
            wanted,
            free,
            unit,
            weights,
            chains,
        })
    }

    pub(super) fn order(&self) -> usize {
        self.members.len()
    }

    pub(super) fn everyone(&self) -> Mask {
        (1 << self.order()) - 1
    }

    /// The members that may have a budget.
    pub(super) fn limited(&self) -> Mask {
        self.everyone() & !self.free
    }

    pub(super) fn named(&self, mask: Mask) -> Vec<Receiver> {
        ones(mask).map(|k| Receiver::new(self.members[k])).collect()
    }

    /// The weight of one unit.
    pub(super) fn unit_weight(&self) -> Rational {
        &self.unit * &self.weights.scale
    }

    /// The best chain of a set that it needs all of, as a step of a proof.
    pub(super) fn chain(&self, set: Mask) -> Inequality {
        if self.is_unicast {
            return Inequality::Acyclic(self.named(set));
        }
        let chain = self.chains.chain(set).into_iter();
        Inequality::Chain(chain.map(|k| Receiver::new(self.members[k])).collect())
    }

    /// The exact value of that chain.
    pub(super) fn chain_value(&self, set: Mask) -> Rational {
        let chain: Vec<_> = self.chains.chain(set).into_iter().map(Receiver::new).collect();
        self.problem.chain_gains(&chain).into_iter().sum()
    }
}
