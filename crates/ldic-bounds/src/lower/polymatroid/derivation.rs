//! From the rules on a quotient, and the proofs for its modules, to the steps of a certificate.

use std::collections::BTreeMap;

use itertools::Itertools;
use ldic_code::{Certificate, Inequality, Joint, Line, Proof, Step};
use ldic_core::Rational;
use ldic_graph::{Message, Receiver};

use super::family::{Family, Rule};
use crate::mask::{WideMask, ones};

#[derive(Clone)]
enum Fact {
    Shannon(Rule),
    /// `f` of the set is at least that of its image under the automorphism.
    Symmetry(WideMask, Vec<usize>),
}

impl Fact {
    fn with_sets(&self, change: impl Fn(WideMask) -> WideMask) -> Self {
        match self {
            Self::Shannon(Rule { larger: [set, 0], smaller: [subset, _] }) => {
                Self::Shannon(Rule::monotone(change(*set), change(*subset)))
            }
            Self::Shannon(Rule { larger: [a, b], .. }) => {
                Self::Shannon(Rule::submodular(change(*a), change(*b)))
            }
            Self::Symmetry(set, images) => Self::Symmetry(change(*set), images.clone()),
        }
    }

    fn inequality(&self, order: usize) -> Inequality {
        let messages = |set: WideMask| Joint {
            messages: ones(set).take_while(|&k| k < order).map(Message::new).collect(),
            symbols: Vec::new(),
        };
        let with_broadcast = |set| Joint { symbols: vec![Vec::new()], ..messages(set) };
        match *self {
            Self::Shannon(Rule { larger: [set, 0], smaller: [subset, _] }) => Inequality::Shannon {
                a: with_broadcast(0),
                b: messages(set & !subset),
                given: messages(!set),
            },
            Self::Shannon(Rule { larger: [a, b], .. }) => Inequality::Shannon {
                a: messages(a & !b),
                b: messages(b & !a),
                given: with_broadcast(!(a | b)),
            },
            Self::Symmetry(set, ref images) => Inequality::Symmetry {
                of: with_broadcast(!set),
                images: images.iter().copied().map(Receiver::new).collect(),
            },
        }
    }
}

/// Weighted facts that add up to `f(everything) ≥ f(nothing) + value`, once single receivers have
/// decoded wherever they can.
pub(super) struct Derivation {
    pub(super) value: Rational,
    facts: Vec<(Rational, Fact)>,
}

impl Derivation {
    pub(super) fn of_one_receiver() -> Self {
        Self { value: Rational::ONE, facts: Vec::new() }
    }

    /// The same for the module with these members, in a digraph of this order.
    pub(super) fn within(mut self, members: &[usize], order: usize) -> Self {
        for (_, fact) in &mut self.facts {
            *fact = fact.with_sets(|set| ones(set).map(|k| 1 << members[k]).sum());
            if let Fact::Symmetry(_, images) = fact {
                let within = std::mem::replace(images, (0..order).collect());
                members.iter().zip(within).for_each(|(&from, to)| images[from] = members[to]);
            }
        }
        self
    }

    /// The sum of these rules of the family, with the `inner` derivation of each module wherever
    /// it decodes.
    pub(super) fn composed(
        family: &Family,
        uses: &[(usize, Rational)],
        modules: &[Vec<usize>],
        inner: &[Self],
    ) -> Self {
        let quotient = family.quotient;
        let expanded = |set| ones(set).flat_map(|k| &modules[k]).map(|&k| 1 << k).sum::<WideMask>();
        let mut whole = Self { value: Rational::ZERO, facts: Vec::new() };
        let rules = uses.iter().map(|(number, weight)| (family.rules[*number].rule, weight));
        let mut left = BTreeMap::from([(quotient.everyone(), -Rational::ONE)]);
        for (rule, weight) in rules {
            if rule.larger != rule.smaller {
                whole.facts.push((weight.clone(), Fact::Shannon(rule).with_sets(expanded)));
            }
            for mut set in rule.smaller {
                while let Some(module) = ones(quotient.blind_to(set, set)).next() {
                    set ^= 1 << module;
                    whole.add(weight, &inner[module], expanded(set));
                }
                *left.entry(set).or_default() -= weight;
            }
            rule.larger.into_iter().for_each(|set| *left.entry(set).or_default() += weight);
        }
        let closing = cancelling(family, left).into_iter();
        whole.facts.extend(closing.map(|(weight, fact)| (weight, fact.with_sets(expanded))));
        whole
    }

    /// Adds a module's derivation, with the messages of `unknown` unknown throughout.
    fn add(&mut self, weight: &Rational, module: &Self, unknown: WideMask) {
        self.value += weight * &module.value;
        let facts = module.facts.iter();
        self.facts.extend(
            facts.map(|(share, fact)| (weight * share, fact.with_sets(|set| set | unknown))),
        );
    }

    pub(super) fn certificate(self, order: usize) -> Certificate {
        let count = Inequality::Count { symbols: vec![Vec::new()], given: Joint::default() };
        let facts = self.facts.into_iter().map(|(weight, fact)| (weight, fact.inequality(order)));
        let steps = [(Rational::ONE, count)].into_iter().chain(facts);
        let proof = Proof::Entropy {
            receivers: (0..order).map(Receiver::new).collect(),
            steps: steps.map(|(weight, inequality)| Step { weight, inequality }).collect(),
        };
        Certificate::new(Line { constant: self.value, prices: vec![Rational::ZERO; order] }, proof)
    }
}

/// The facts that cancel what is left of `f` of each set: symmetry moves it to the first set of
/// the orbit, and `f ≥ 0` makes up for what is missing there.
fn cancelling(family: &Family, left: BTreeMap<WideMask, Rational>) -> Vec<(Rational, Fact)> {
    let (mut facts, mut missing) = (Vec::new(), BTreeMap::<_, Rational>::new());
    for (set, amount) in left.into_iter().filter(|(set, amount)| *set != 0 && !amount.is_zero()) {
        let (first, element) = family.origin(set);
        *missing.entry(first).or_default() -= &amount;
        let images = &element.images;
        if first != set && amount.is_negative() {
            let inverse = (0..images.len()).sorted_by_key(|&k| images[k]).collect();
            facts.push((-amount, Fact::Symmetry(set, inverse)));
        } else if first != set {
            facts.push((amount, Fact::Symmetry(first, images.clone())));
        }
    }
    let missing = missing.into_iter().filter(|entry| !entry.1.is_zero());
    facts.extend(missing.map(|(set, amount)| (amount, Fact::Shannon(Rule::monotone(set, 0)))));
    facts
}
