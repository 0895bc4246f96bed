//! The user's own names for messages and receivers.

use ldic_graph::{Message, Problem, Receiver};

#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub(super) problem: &'a Problem,
    /// A receiver goes by the label of its message only where it has a message of its own.
    receivers: &'a [String],
}

impl<'a> Names<'a> {
    pub(super) fn of(problem: &'a Problem) -> Self {
        let receivers = problem.labels().filter(|_| problem.check_unicast().is_ok());
        Self { problem, receivers: receivers.unwrap_or_default() }
    }

    pub(super) fn has_named_receivers(self) -> bool {
        !self.receivers.is_empty()
    }

    pub(super) fn message(self, message: Message) -> String {
        label(self.problem.labels().unwrap_or_default(), message.index())
    }

    pub(super) fn receiver(self, receiver: Receiver) -> String {
        label(self.receivers, receiver.index())
    }

    /// The receiver's name as it is, with no quotes.
    pub(super) fn label(self, receiver: Receiver) -> String {
        self.receivers.get(receiver.index()).cloned().unwrap_or_else(|| receiver.to_string())
    }

    pub(super) fn receivers(self, receivers: &[Receiver]) -> impl Iterator<Item = String> {
        receivers.iter().map(move |&receiver| self.receiver(receiver))
    }

    /// A variable that belongs to a receiver, such as `r3` or `r_alice`.
    pub(super) fn variable(self, letter: char, receiver: Receiver) -> String {
        let message = ldic_code::spell_message(self.problem, Message::new(receiver.index()));
        format!("{letter}{}", &message[1..])
    }
}

/// A label, in quotes if it could be taken for the punctuation around it.
fn label(labels: &[String], index: usize) -> String {
    let is_plain = |label: &str| {
        !matches!(label, "" | "-")
            && !label.contains(|c: char| c.is_control() || ",|(){}".contains(c))
    };
    match labels.get(index) {
        Some(label) if is_plain(label) => label.clone(),
        Some(label) => format!("{label:?}"),
        None => (index + 1).to_string(),
    }
}
