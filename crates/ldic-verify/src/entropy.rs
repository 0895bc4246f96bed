//! Sums of entropy inequalities.
//!
//! Messages outside the subproblem are fixed, and the others are independent with entropy 1. The
//! checker knows three facts about entropies, and uses them to bring each to a normal form: the
//! messages determine every symbol; a receiver's symbols and side information determine its
//! message; and `k` messages alone have entropy `k`. All other entropies must cancel in the sum,
//! which leaves a constant on one side and a weighted count of symbols on the other.

use ldic_code::{Family, Inequality, Joint, Rational, Step};
use ldic_graph::{Digraph, Receiver, Search};
use rustc_hash::FxHashMap;

use crate::Failure;
use crate::failure::require;
use crate::receivers::{acyclic_set, overcounted, receiver_set};

/// Every pattern of readers in the subproblem is tried, so it must be small.
const MAX_RECEIVERS: usize = 16;

/// A set of receivers or messages of the subproblem.
type Mask = u32;

/// A [`Joint`] as masks.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Variable {
    messages: Mask,
    groups: Vec<Mask>,
}

impl Variable {
    fn with(&self, other: &Self) -> Self {
        Self {
            messages: self.messages | other.messages,
            groups: [&self.groups[..], &other.groups].concat(),
        }
    }

    /// Whether it holds the symbols that exactly these receivers read.
    fn holds(&self, readers: Mask) -> bool {
        self.groups.iter().any(|group| group & !readers == 0)
    }
}

/// The inequality `constant + Σ entropies ≤ Σ weight · (symbols of one variable not in another)`.
struct Sum<'a> {
    digraph: &'a Digraph,
    members: Vec<usize>,
    knows: Vec<Mask>,
    constant: Rational,
    entropies: FxHashMap<Variable, Rational>,
    counts: Vec<(Rational, Variable, Variable)>,
}

/// The constant of the line that the steps prove with these prices.
pub(crate) fn constant(
    digraph: &Digraph,
    receivers: &[Receiver],
    steps: &[Step],
    prices: &[Rational],
    search: &Search,
) -> Result<Rational, Failure> {
    let members: Vec<_> = receiver_set(digraph.order(), receivers)?.ones().collect();
    if members.len() > MAX_RECEIVERS {
        return Err(Failure::TooLarge(format!(
            "an entropy proof is about {} receivers, but the limit is {MAX_RECEIVERS}",
            members.len()
        )));
    }
    let knows = |&i: &usize| {
        (0..members.len()).filter(|&k| digraph.has_arc(i, members[k])).map(|k| 1 << k).sum()
    };
    let knows = members.iter().map(knows).collect();
    let mut sum = Sum {
        digraph,
        members,
        knows,
        constant: Rational::ZERO,
        entropies: FxHashMap::default(),
        counts: Vec::new(),
    };
    for (number, step) in (1..).zip(steps) {
        search.check()?;
        sum.add(step).map_err(|failure| failure.within(format_args!("step {number}")))?;
    }
    let left = sum.entropies.values().filter(|weight| !weight.is_zero()).count();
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

impl Sum<'_> {
    fn add(&mut self, Step { weight, inequality }: &Step) -> Result<(), Failure> {
        require!(!weight.is_negative(), "its weight is negative");
        let minus = -weight.clone();
        match inequality {
            Inequality::Acyclic(receivers) => {
                acyclic_set(self.digraph, receivers)?;
                let read =
                    self.symbols(&receivers.iter().map(|&receiver| vec![receiver]).collect())?;
                self.constant += weight * Rational::from(receivers.len());
                self.counts.push((weight.clone(), read, Variable::default()));
            }
            Inequality::Shannon { a, b, given } => {
                let given = self.variable(given)?;
                let (a, b) = (self.variable(a)?.with(&given), self.variable(b)?.with(&given));
                self.add_entropy(a.with(&b), weight);
                self.add_entropy(given, weight);
                self.add_entropy(a, &minus);
                self.add_entropy(b, &minus);
            }
            Inequality::Count { symbols, given } => {
                let (symbols, given) = (self.symbols(symbols)?, self.variable(given)?);
                self.add_entropy(symbols.with(&given), weight);
                self.add_entropy(given.clone(), &minus);
                self.counts.push((weight.clone(), symbols, given));
            }
            _ => return Err(Failure::Unproven("this kind of inequality is unknown".into())),
        }
        Ok(())
    }

    fn add_entropy(&mut self, mut variable: Variable, weight: &Rational) {
        let order = self.members.len();
        while let Some(decoded) = (0..order).find(|&k| {
            variable.messages >> k & 1 == 0
                && variable.holds(1 << k)
                && self.knows[k] & !variable.messages == 0
        }) {
            variable.messages |= 1 << decoded;
        }
        let messages = variable.messages.count_ones();
        if variable.groups.is_empty() || messages as usize == order {
            self.constant += weight * Rational::from(messages);
            return;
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

    fn mask(&self, vertices: impl Iterator<Item = usize>) -> Result<Mask, Failure> {
        let outside = |vertex: usize| {
            Failure::Unproven(format!("it names {}, which is not in the subproblem", vertex + 1))
        };
        vertices.into_iter().try_fold(0, |mask, vertex| {
            Ok(mask | 1 << self.members.binary_search(&vertex).map_err(|_| outside(vertex))?)
        })
    }

    fn symbols(&self, family: &Family) -> Result<Variable, Failure> {
        let groups =
            family.iter().map(|group| self.mask(group.iter().map(|receiver| receiver.index())));
        Ok(Variable { messages: 0, groups: groups.collect::<Result<_, _>>()? })
    }

    fn variable(&self, joint: &Joint) -> Result<Variable, Failure> {
        Ok(Variable {
            messages: self.mask(joint.messages.iter().map(|message| message.index()))?,
            ..self.symbols(&joint.symbols)?
        })
    }
}
