//! Numbers and sets in LaTeX's mathematics.

use itertools::Itertools;
use ldic_code::Family;
use ldic_core::Rational;
use ldic_graph::{Message, Problem, Receiver};

/// A run of this many numbers or more is written by its ends.
const SHORTEST_RUN: usize = 4;

/// A problem, and the numbers that the reader knows its receivers and messages by.
pub(super) struct Numbering<'a> {
    pub(super) problem: &'a Problem,
    receivers: Vec<Receiver>,
    messages: Vec<Message>,
}

impl<'a> Numbering<'a> {
    pub(super) fn of(problem: &'a Problem) -> Self {
        let receivers = (0..problem.receiver_count()).map(Receiver::new).collect();
        Self {
            problem,
            receivers,
            messages: (0..problem.message_count()).map(Message::new).collect(),
        }
    }

    /// The numbering of the subproblem that has these receivers and messages, in order.
    pub(super) fn within<'b>(
        &self,
        problem: &'b Problem,
        receivers: &[Receiver],
        messages: &[Message],
    ) -> Numbering<'b> {
        Numbering {
            problem,
            receivers: receivers.iter().map(|&receiver| self.receiver(receiver)).collect(),
            messages: messages.iter().map(|&message| self.message(message)).collect(),
        }
    }

    pub(super) fn has(&self, receivers: &[Receiver]) -> bool {
        receivers.iter().all(|receiver| receiver.index() < self.receivers.len())
    }

    pub(super) fn receiver(&self, receiver: Receiver) -> Receiver {
        self.receivers.get(receiver.index()).copied().unwrap_or(receiver)
    }

    fn message(&self, message: Message) -> Message {
        self.messages.get(message.index()).copied().unwrap_or(message)
    }

    pub(super) fn receivers(&self, set: &[Receiver]) -> String {
        runs(set.iter().map(|&receiver| self.receiver(receiver).index()))
    }

    pub(super) fn messages(&self, set: &[Message]) -> String {
        runs(set.iter().map(|&message| self.message(message).index()))
    }

    /// The symbols of a family as one set, in brackets if it is a union and `is_operand`.
    pub(super) fn symbols(&self, family: &Family, is_operand: bool) -> String {
        let shared = |group: &Vec<Receiver>| match group.is_empty() {
            true => "C".into(),
            false => group
                .iter()
                .map(|&receiver| format!("Y_{{{}}}", self.receiver(receiver)))
                .join(" \\cap "),
        };
        let (alone, groups): (Vec<_>, Vec<_>) = family.iter().partition(|group| group.len() == 1);
        let alone = alone.into_iter().flatten().copied().collect_vec();
        let union = (!alone.is_empty()).then(|| format!("Y_{{{}}}", self.receivers(&alone)));
        let is_compound = groups.iter().any(|group| !group.is_empty());
        let parts = union.into_iter().chain(groups.into_iter().map(shared)).collect_vec();
        let bracketed = |part: &String| match part.contains("\\cap") && parts.len() > 1 {
            true => format!("({part})"),
            false => part.clone(),
        };
        match parts.iter().map(bracketed).join(" \\cup ") {
            text if text.is_empty() => "\\emptyset".into(),
            text if is_operand && is_compound => format!("({text})"),
            text => text,
        }
    }
}

/// A set of zero-based numbers, one-based and in order.
fn runs(numbers: impl Iterator<Item = usize>) -> String {
    let numbers = numbers.map(|number| number + 1).sorted().collect_vec();
    let items = numbers.chunk_by(|a, b| a + 1 == *b).flat_map(|run| match run {
        [first, .., last] if run.len() >= SHORTEST_RUN => {
            vec![format!("{first}\\text{{--}}{last}")]
        }
        _ => run.iter().map(usize::to_string).collect(),
    });
    if numbers.is_empty() { "\\emptyset".into() } else { list(items) }
}

/// How many items a list may have and still never be broken.
const LONGEST_UNBROKEN: usize = 8;

/// Items between commas, at which a long list may break.
pub(super) fn list(items: impl Iterator<Item = String>) -> String {
    let items = items.collect_vec();
    items.join(if items.len() > LONGEST_UNBROKEN { ",\\allowbreak " } else { "," })
}

/// Whether text with lists in it is too long for a subscript or a display.
pub(super) fn is_long(text: &str) -> bool {
    text.contains("\\allowbreak")
}

pub(super) fn fraction(value: &Rational) -> String {
    let (size, sign) =
        if value.is_negative() { (-value.clone(), "-") } else { (value.clone(), "") };
    match size.to_string().split_once('/') {
        Some((above, below)) => format!("{sign}\\tfrac{{{above}}}{{{below}}}"),
        None => value.to_string(),
    }
}

pub(super) fn times(factor: &Rational, term: &str) -> String {
    if *factor == Rational::ONE { term.into() } else { format!("{} {term}", fraction(factor)) }
}

/// A sum of terms and a constant.
pub(super) fn total(terms: impl IntoIterator<Item = String>, constant: &Rational) -> String {
    let terms = terms.into_iter().join(" + ");
    match (terms.is_empty(), constant.is_zero()) {
        (true, _) => fraction(constant),
        (false, true) => terms,
        (false, false) if constant.is_negative() => format!("{terms} {}", fraction(constant)),
        (false, false) => format!("{terms} + {}", fraction(constant)),
    }
}
