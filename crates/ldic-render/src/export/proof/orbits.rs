//! The symmetries of a subproblem that keep a line, and what they make equal.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::time::Duration;

use itertools::Itertools;
use ldic_code::{Family, Joint};
use ldic_core::{Rational, Search};
use ldic_graph::{Digraph, Message, Receiver};

use super::entropies::{Subproblem, tidy};
use super::notation::Numbering;

/// Symmetries are looked for among at most this many receivers and messages, and for this long.
/// Without them a proof is only longer.
const MOST_VERTICES: usize = 1024;
const LONGEST_SEARCH: Duration = Duration::from_secs(2);

/// The images of those receivers and messages that move.
pub(super) struct Symmetry {
    receivers: BTreeMap<Receiver, Receiver>,
    messages: BTreeMap<Message, Message>,
}

impl Symmetry {
    /// Generators of those that keep the demands, the sizes and these prices.
    pub(super) fn generators(subproblem: &Subproblem, prices: &[Rational]) -> Option<Vec<Self>> {
        let Subproblem { problem, receivers, messages } = subproblem;
        let (split, order) = (receivers.len(), receivers.len() + messages.len());
        (order <= MOST_VERTICES).then_some(())?;
        let demand = |vertex: usize| &problem.demands()[receivers[vertex].index()];
        let digraph = Digraph::from_fn(order, |from, to| match (from < split, to < split) {
            (true, false) => demand(from).knows().contains(&messages[to - split]),
            (false, true) => demand(to).wants().contains(&messages[from - split]),
            _ => false,
        });
        let prices = receivers.iter().map(|receiver| Ok(prices.get(receiver.index())));
        let kinds =
            prices.chain(messages.iter().map(|&message| Err(problem.size(message)))).collect_vec();
        let search = Search::default().with_time_limit(LONGEST_SEARCH);
        let symmetry = |images: Vec<usize>| {
            let moved = images.into_iter().enumerate().filter(|(from, to)| from != to);
            let (of_receivers, theirs): (Vec<_>, Vec<_>) = moved.partition(|pair| pair.0 < split);
            let message = |vertex: usize| messages[vertex - split];
            Self {
                receivers: of_receivers
                    .into_iter()
                    .map(|(a, b)| (receivers[a], receivers[b]))
                    .collect(),
                messages: theirs.into_iter().map(|(a, b)| (message(a), message(b))).collect(),
            }
        };
        Some(
            digraph
                .automorphisms_keeping(&kinds, &search)
                .ok()?
                .into_iter()
                .map(symmetry)
                .collect(),
        )
    }

    pub(super) fn of_family(&self, family: &Family) -> Family {
        let image = |receiver: &Receiver| *self.receivers.get(receiver).unwrap_or(receiver);
        tidy(family.iter().map(|group| group.iter().map(image).collect()))
    }

    pub(super) fn of_joint(&self, Joint { messages, symbols }: &Joint) -> Joint {
        let messages =
            messages.iter().map(|message| *self.messages.get(message).unwrap_or(message));
        Joint { messages: messages.sorted().collect(), symbols: self.of_family(symbols) }
    }

    /// What it does to the receivers, in cycle notation.
    pub(super) fn cycles(&self, numbering: &Numbering) -> String {
        let (mut left, mut cycles) = (self.receivers.clone(), Vec::new());
        while let Some(&first) = left.keys().next() {
            let cycle = std::iter::successors(Some(first), |receiver| {
                left.remove(receiver).filter(|&to| to != first)
            });
            cycles.push(format!(
                "({})",
                cycle.map(|receiver| numbering.receiver(receiver)).join("\\;\\allowbreak ")
            ));
        }
        cycles.join("\\allowbreak ")
    }
}

/// The things that a proof names, joined where they are known to be equal.
pub(super) struct Classes<T> {
    pub(super) items: Vec<T>,
    numbers: HashMap<T, usize>,
    /// An earlier item of the same class, or the item itself.
    parents: Vec<usize>,
}

impl<T: Clone + Eq + Hash> Classes<T> {
    pub(super) fn new() -> Self {
        Self { items: Vec::new(), numbers: HashMap::new(), parents: Vec::new() }
    }

    pub(super) fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|new| {
            self.parents.push(self.items.len());
            self.items.push(new.clone());
            self.items.len() - 1
        })
    }

    /// The first item of this one's class.
    pub(super) fn first(&mut self, mut number: usize) -> usize {
        while self.parents[number] != number {
            self.parents[number] = self.parents[self.parents[number]];
            number = self.parents[number];
        }
        number
    }

    pub(super) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.first(a), self.first(b));
        self.parents[a.max(b)] = a.min(b);
    }

    /// Joins each item to its image, where that is an item too. Tells whether any item moves.
    pub(super) fn join_images(&mut self, image: impl Fn(&T) -> T) -> bool {
        let images =
            self.items.iter().map(|item| self.numbers.get(&image(item)).copied()).collect_vec();
        let moved = images
            .into_iter()
            .enumerate()
            .filter(|&(item, image)| image != Some(item))
            .collect_vec();
        moved
            .iter()
            .filter_map(|&(item, image)| Some((item, image?)))
            .for_each(|(a, b)| self.join(a, b));
        !moved.is_empty()
    }

    pub(super) fn has_joined(&self) -> bool {
        self.parents.iter().enumerate().any(|(item, &parent)| item != parent)
    }
}
