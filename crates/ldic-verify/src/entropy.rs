//! Sums of entropy inequalities.
//!
//! Messages that no receiver of the subproblem wants are fixed, and so are those of size 0. The
//! others are independent, and the entropy of each is its size. The checker knows three facts
//! about entropies, and uses them to bring each to a normal form: the messages determine every
//! symbol; a receiver's symbols and side information determine all that it wants; and messages
//! alone have their total size as entropy. All other entropies must cancel in the sum, which leaves
//! a constant on one side and a weighted count of symbols on the other.

use itertools::Itertools;
use ldic_code::{Family, Inequality, Joint, Rational, Step};
use ldic_graph::{Message, Receiver, Search, VertexSet, vertex_set};
use rustc_hash::FxHashMap;

use crate::Failure;
use crate::failure::require;
use crate::receivers::{overcounted, receiver_set};
use crate::subject::{Readers, Subject};

/// Every pattern of readers in the subproblem is tried, so it must be small.
const MAX_RECEIVERS: usize = 16;

/// The most that the steps times the messages may be, since a step keeps a few bits for each.
const MAX_BITS: usize = 1 << 30;

/// A set of receivers of the subproblem.
type Mask = u32;

/// A [`Joint`], with receivers and messages by their places in the subproblem.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Variable {
    messages: VertexSet,
    groups: Vec<Mask>,
}

impl Variable {
    fn with(mut self, other: &Self) -> Self {
        self.messages.union_with(&other.messages);
        self.groups.extend(&other.groups);
        self
    }

    /// Whether it holds the symbols that exactly these receivers read.
    fn holds(&self, readers: Mask) -> bool {
        self.groups.iter().any(|group| group & !readers == 0)
    }
}

/// The inequality `constant + Σ entropies ≤ Σ weight · (symbols of one variable not in another)`.
struct Sum<'a> {
    subject: &'a Subject<'a>,
    members: Vec<usize>,
    /// The messages that are not fixed, in increasing order.
    messages: Vec<Message>,
    /// Those of them that each member wants, and those that it knows.
    demands: Vec<[VertexSet; 2]>,
    constant: Rational,
    entropies: FxHashMap<Variable, Rational>,
    counts: Vec<(Rational, Variable, Variable)>,
}

/// The constant of the line that the steps prove with these prices for a unit read.
pub(crate) fn constant(
    subject: &Subject,
    receivers: &[Receiver],
    steps: &[Step],
    prices: &[Rational],
    search: &Search,
) -> Result<Rational, Failure> {
    let members = receiver_set(subject.problem.receiver_count(), receivers)?.ones().collect_vec();
    if members.len() > MAX_RECEIVERS {
        return Err(Failure::TooLarge(format!(
            "an entropy proof is about {} receivers, but the limit is {MAX_RECEIVERS}",
            members.len()
        )));
    }
    let mut sum = Sum::new(subject, members);
    if steps.len().saturating_mul(sum.messages.len()) > MAX_BITS {
        return Err(Failure::TooLarge(format!(
            "an entropy proof has {} steps about {} messages, but their product is limited to {MAX_BITS}",
            steps.len(),
            sum.messages.len()
        )));
    }
    for (number, step) in (1..).zip(steps) {
        search.check()?;
        sum.add(step).map_err(|failure| failure.within(format_args!("step {number}")))?;
    }
    let mut left = 0;
    for (variable, weight) in sum.entropies.iter().filter(|entry| !entry.1.is_zero()) {
        search.check()?;
        let messages = variable.messages.ones().map(|place| sum.messages[place]).collect_vec();
        sum.constant += weight * Rational::from(subject.problem.size_of(&messages));
        left += usize::from(!variable.groups.is_empty());
    }
    require!(
        left == 0,
        "the steps do not add up to the line: {left} of the entropies do not cancel"
    );
    for readers in 0..1 << sum.members.len() {
        search.check()?;
        let reading = || {
            sum.members
                .iter()
                .enumerate()
                .filter(|(k, _)| readers >> k & 1 == 1)
                .map(|(_, &vertex)| vertex)
        };
        let counted =
            sum.counts.iter().filter(|(_, of, given)| of.holds(readers) && !given.holds(readers));
        let net = counted.map(|count| &count.0).sum::<Rational>()
            - reading().map(|vertex| &prices[vertex]).sum::<Rational>();
        if net > Rational::ONE {
            return Err(overcounted(reading(), &net));
        }
    }
    Ok(sum.constant)
}

impl<'a> Sum<'a> {
    fn new(subject: &'a Subject, members: Vec<usize>) -> Self {
        let demands = members.iter().map(|&member| &subject.problem.demands()[member]);
        let wanted = demands.clone().flat_map(|demand| demand.wants()).copied();
        let wanted = wanted.filter(|&message| !subject.problem.size(message).is_zero());
        let messages = wanted.sorted_unstable().dedup().collect_vec();
        let places = |list: &[Message]| {
            let places = list.iter().filter_map(|message| messages.binary_search(message).ok());
            vertex_set(messages.len(), places)
        };
        let demands = demands.map(|demand| [demand.wants(), demand.knows()].map(places)).collect();
        let (constant, entropies, counts) = Default::default();
        Self { subject, members, messages, demands, constant, entropies, counts }
    }

    fn add(&mut self, Step { weight, inequality }: &Step) -> Result<(), Failure> {
        require!(!weight.is_negative(), "its weight is negative");
        let minus = -weight.clone();
        match inequality {
            Inequality::Shannon { a, b, given } => {
                let given = self.variable(given)?;
                let (a, b) = (self.variable(a)?.with(&given), self.variable(b)?.with(&given));
                self.add_entropy(a.clone().with(&b), weight);
                self.add_entropy(given, weight);
                self.add_entropy(a, &minus);
                self.add_entropy(b, &minus);
            }
            Inequality::Count { symbols, given } => {
                let (symbols, given) = (self.symbols(symbols)?, self.variable(given)?);
                self.add_entropy(symbols.clone().with(&given), weight);
                self.add_entropy(given.clone(), &minus);
                self.counts.push((weight.clone(), symbols, given));
            }
            _ => {
                let Readers { set, least } = self.subject.readers(inequality)?;
                let read = self.symbols(&set.ones().map(|k| vec![Receiver::new(k)]).collect())?;
                self.constant += weight * least;
                self.counts.push((weight.clone(), read, self.symbols(&Family::new())?));
            }
        }
        Ok(())
    }

    fn add_entropy(&mut self, mut variable: Variable, weight: &Rational) {
        while let Some((_, [wants, _])) =
            self.demands.iter().enumerate().find(|(k, [wants, knows])| {
                variable.holds(1 << k)
                    && !wants.is_subset(&variable.messages)
                    && knows.is_subset(&variable.messages)
            })
        {
            variable.messages.union_with(wants);
        }
        if variable.messages.is_full() {
            variable.groups.clear();
        }
        // A group that contains another adds no symbols, and it sorts after that one.
        variable.groups.sort_unstable();
        for group in std::mem::take(&mut variable.groups) {
            if !variable.holds(group) {
                variable.groups.push(group);
            }
        }
        *self.entropies.entry(variable).or_default() += weight;
    }

    fn symbols(&self, family: &Family) -> Result<Variable, Failure> {
        let add = |mask: Mask, receiver: &Receiver| {
            let place = self.members.binary_search(&receiver.index());
            place.map(|place| mask | 1 << place).map_err(|_| outside("receiver", receiver))
        };
        let groups = family.iter().map(|group| group.iter().try_fold(0, add)).try_collect()?;
        Ok(Variable { messages: VertexSet::with_capacity(self.messages.len()), groups })
    }

    fn variable(&self, joint: &Joint) -> Result<Variable, Failure> {
        let mut variable = self.symbols(&joint.symbols)?;
        let problem = self.subject.problem;
        let is_empty = |message: Message| {
            message.index() < problem.message_count() && problem.size(message).is_zero()
        };
        for message in joint.messages.iter().filter(|&&message| !is_empty(message)) {
            let place = self.messages.binary_search(message);
            variable.messages.insert(place.map_err(|_| outside("message", message))?);
        }
        Ok(variable)
    }
}

fn outside(kind: &str, number: impl std::fmt::Display) -> Failure {
    Failure::Unproven(format!("it names {kind} {number}, which is not in the subproblem"))
}
