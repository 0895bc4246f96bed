use std::fmt;

use itertools::Itertools;
use ldic_core::Interrupted;
use ldic_graph::{Message, Receiver};

/// Why something was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// A receiver cannot decode.
    #[error("{0}")]
    Undecodable(Box<Ambiguity>),
    /// A claim is false, or its proof does not prove it.
    #[error("{0}")]
    Unproven(String),
    /// The check was refused as too large, so nothing is known either way.
    #[error("{0}")]
    TooLarge(String),
    /// The deadline struck, so nothing is known either way.
    #[error("the time limit struck before the check was complete")]
    Undecided,
}

impl Failure {
    /// Whether the thing checked is at fault, and not merely too large or too slow to check.
    pub fn is_refutation(&self) -> bool {
        matches!(self, Self::Undecodable(_) | Self::Unproven(_))
    }

    /// Says where in a larger document a refutation lies.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        if self.is_refutation() { Self::Unproven(format!("{place}: {self}")) } else { self }
    }
}

impl From<Interrupted> for Failure {
    fn from(_: Interrupted) -> Self {
        Self::Undecided
    }
}

/// Returns [`Failure::Unproven`] with the formatted reason unless the condition holds.
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Failure::Unproven(format!($($reason)+)));
        }
    }};
}
pub(crate) use require;

/// Two tuples of messages that a receiver cannot tell apart, though it wants one that differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ambiguity {
    /// The receiver.
    pub receiver: Receiver,
    /// A wanted message on which the tuples differ.
    pub message: Message,
    /// The number of parts of each message; with uneven parts, the most that any has.
    pub subpackets: usize,
    /// The number of messages.
    pub messages: usize,
    /// The non-zero parts of each tuple, as `(message · subpackets + part, value)` from zero.
    /// Where parts differ in size, the value is at the first position, and the rest is zero.
    pub tuples: [Vec<(usize, String)>; 2],
    /// Whether every message has `subpackets` parts to list.
    pub(crate) has_every_row: bool,
}

impl Ambiguity {
    /// Above this many parts, only the non-zero ones are listed.
    const LISTED_IN_FULL: usize = 64;

    fn spelt(&self, tuple: &[(usize, String)]) -> String {
        let parts = self.subpackets;
        if !self.has_every_row || self.messages * parts > Self::LISTED_IN_FULL {
            let entries = tuple
                .iter()
                .map(|(row, value)| format!("x{}[{}]={value}", row / parts + 1, row % parts + 1));
            return if tuple.is_empty() {
                "(all 0)".into()
            } else {
                format!("({}, others 0)", entries.format(", "))
            };
        }
        let value = |row| tuple.iter().find(|entry| entry.0 == row).map_or("0", |entry| &entry.1);
        let message =
            |message: usize| (0..parts).map(|part| value(message * parts + part)).join(" ");
        format!("({})", (0..self.messages).map(message).format(", "))
    }
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { receiver, message, tuples: [first, second], .. } = self;
        let (first, second) = (self.spelt(first), self.spelt(second));
        write!(
            f,
            "receiver {receiver} cannot decode message {message}: it cannot tell the messages {first} from {second}"
        )
    }
}
