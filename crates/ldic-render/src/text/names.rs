//! The user's own names for messages and receivers.

use ldic_graph::{Demand, Message, Problem, Receiver};

#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub(super) problem: &'a Problem,
    /// A problem whose labels name the receivers, if they have names.
    roster: Option<&'a Problem>,
}

impl<'a> Names<'a> {
    /// A receiver goes by the label of its message only where each has a message of its own.
    pub(super) fn of(problem: &'a Problem) -> Self {
        let owns = |(receiver, demand): (Receiver, &Demand)| {
            demand.wants() == [Message::new(receiver.index())]
        };
        let is_one_each =
            problem.message_count() == problem.receiver_count() && problem.receivers().all(owns);
        Self { problem, roster: is_one_each.then_some(problem) }
    }

    /// With the receivers named by the labels of another problem.
    pub(super) fn with_roster(problem: &'a Problem, roster: &'a Problem) -> Self {
        Self { problem, roster: Some(roster) }
    }

    fn receiver_labels(self) -> &'a [String] {
        self.roster.and_then(Problem::labels).unwrap_or_default()
    }

    pub(super) fn has_named_receivers(self) -> bool {
        !self.receiver_labels().is_empty()
    }

    /// Whether the problem has all of these receivers.
    pub(super) fn exist(self, receivers: &[Receiver]) -> bool {
        receivers.iter().all(|receiver| receiver.index() < self.problem.receiver_count())
    }

    pub(super) fn message(self, message: Message) -> String {
        label(self.problem.labels().unwrap_or_default(), message.index())
    }

    pub(super) fn receiver(self, receiver: Receiver) -> String {
        label(self.receiver_labels(), receiver.index())
    }

    /// The receiver's name as it is, with no quotes.
    pub(super) fn label(self, receiver: Receiver) -> String {
        self.receiver_labels()
            .get(receiver.index())
            .cloned()
            .unwrap_or_else(|| receiver.to_string())
    }

    pub(super) fn receivers(self, receivers: &[Receiver]) -> impl Iterator<Item = String> {
        receivers.iter().map(move |&receiver| self.receiver(receiver))
    }

    /// A variable that belongs to a receiver, such as `r3` or `r_alice`.
    pub(super) fn variable(self, letter: char, receiver: Receiver) -> String {
        let Some(roster) = self.roster else { return format!("{letter}{receiver}") };
        let message = ldic_code::spell_message(roster, Message::new(receiver.index()));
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
