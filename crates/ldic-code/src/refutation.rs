//! Proofs that no linear code, colouring or chain of some size exists.

use std::fmt;

use itertools::Itertools;
use ldic_core::Rational;
use ldic_graph::{Message, Receiver};
use serde::{Deserialize, Serialize};

use crate::Budget;

/// A proof that a statement about a problem is false.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Refutation {
    /// The statement, from which the checker builds a Boolean formula.
    pub statement: Statement,
    /// Clauses that follow from that formula. They are numbered on from its own, and end in the
    /// empty one.
    pub proof: Vec<Lemma>,
}

/// That something exists. Codes are linear, over the field of the document.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Statement {
    /// A code within a budget.
    Code {
        /// The even parts of each message.
        subpackets: usize,
        /// The most symbols.
        length: usize,
        /// The budget.
        budget: Budget,
        /// The receivers, in the order of the formula. With no budget, some may be left out.
        receivers: Vec<Receiver>,
        /// So many of the first serve as a chain, which gives the formula a basis.
        chain: usize,
    },
    /// A colouring of the interference graph.
    Colouring {
        /// The most colours.
        colours: usize,
        /// Receivers that all interfere, and so can take the first colours.
        clique: Vec<Receiver>,
    },
    /// A chain, or in the paper's case an acyclic set.
    Chain {
        /// Its value is more than this.
        above: Rational,
        /// Cycles of wants, in which each receiver wants or knows the next message. No chain gains
        /// all of one.
        cycles: Vec<Vec<(Receiver, Message)>>,
    },
}

impl Statement {
    /// The most symbols and the budget, if it speaks of codes in so many parts.
    pub fn limits(&self, parts: usize) -> Option<(usize, &Budget)> {
        match self {
            Self::Code { subpackets, length, budget, .. } if *subpackets == parts => {
                Some((*length, budget))
            }
            Self::Code { .. } | Self::Colouring { .. } | Self::Chain { .. } => None,
        }
    }
}

/// A clause, and the clauses that show it by unit propagation. In JSON it is a line of LRAT without
/// its number, such as `"-3 7 0 12 40 0"`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Lemma {
    /// Variables, which are numbered from 1, and their negatives.
    pub clause: Vec<i32>,
    /// Numbers of earlier clauses, from 1. If `clause` is false, each but the last has one literal
    /// left, and the last has none.
    pub hints: Vec<u32>,
}

impl fmt::Display for Lemma {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (clause, hints) = (self.clause.iter().chain(&[0]), self.hints.iter().chain(&[0]));
        write!(f, "{} {}", clause.format(" "), hints.format(" "))
    }
}

impl From<Lemma> for String {
    fn from(lemma: Lemma) -> Self {
        lemma.to_string()
    }
}

impl TryFrom<String> for Lemma {
    type Error = &'static str;

    fn try_from(line: String) -> Result<Self, Self::Error> {
        let words = line.split_ascii_whitespace().collect_vec();
        let read = |(clause, hints, rest): (&[&str], &[&str], &[&str])| {
            let clause = clause.iter().map(|word| word.parse().ok()).collect::<Option<_>>()?;
            let hints = hints.iter().map(|word| word.parse().ok()).collect::<Option<_>>()?;
            rest.is_empty().then_some(Self { clause, hints })
        };
        let lemma = words.split(|&word| word == "0").collect_tuple().and_then(read);
        lemma.ok_or("a step of a refutation is literals, 0, numbers of clauses, and 0")
    }
}
