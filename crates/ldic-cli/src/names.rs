//! The receivers and messages that arguments name, by number or by label.

use std::collections::HashMap;

use anyhow::{Context, Result, bail};
use itertools::Itertools;
use ldic_graph::{Message, Problem, Receiver};

use crate::error::warn;

pub(crate) struct Names<'a> {
    problem: &'a Problem,
    labelled: HashMap<&'a str, Vec<Message>>,
}

impl<'a> Names<'a> {
    pub(crate) fn of(problem: &'a Problem) -> Self {
        let labels = problem.labels().unwrap_or_default().iter().map(String::as_str);
        Self { problem, labelled: labels.zip((0..).map(Message::new)).into_group_map() }
    }

    /// The message that an argument of this flag names.
    pub(crate) fn message(&self, flag: &str, name: &str) -> Result<Message> {
        let count = self.problem.message_count();
        let labelled = self.with_label(name).iter().map(|message| message.index()).collect();
        let index = choose("message", name, count, labelled)?.with_context(|| {
            format!("{flag} names message {name}, but there are {count}{}", self.no_label(name))
        })?;
        Ok(Message::new(index))
    }

    /// A receiver goes by the label of a message if it wants just that one.
    pub(crate) fn receiver(&self, name: &str) -> Result<Receiver> {
        let (count, messages) = (self.problem.receiver_count(), self.with_label(name));
        let wants = self.problem.demands().iter().map(|demand| demand.wants());
        let labelled = wants.positions(|wants| matches!(wants, [only] if messages.contains(only)));
        let index = choose("receiver", name, count, labelled.collect())?.with_context(|| {
            format!(
                "there is no receiver {name}: the code has {count} receivers{}",
                self.no_label(name)
            )
        })?;
        Ok(Receiver::new(index))
    }

    /// These messages for a person: `message 2`, or `messages 2 (film), 3 (quiz)`.
    pub(crate) fn spelt(&self, messages: &[Message]) -> String {
        let one = |message: &Message| match self.problem.labels() {
            Some(labels) => format!("{message} ({})", labels[message.index()].escape_debug()),
            None => message.to_string(),
        };
        let plural = if messages.len() == 1 { "" } else { "s" };
        format!("message{plural} {}", messages.iter().map(one).format(", "))
    }

    fn with_label(&self, label: &str) -> &[Message] {
        self.labelled.get(label).map_or(&[], Vec::as_slice)
    }

    fn no_label(&self, name: &str) -> &'static str {
        if name.parse::<usize>().is_ok_and(|number| number > 0) && self.labelled.is_empty() {
            ""
        } else {
            ", numbered from 1, and none has that label"
        }
    }
}

/// The index that a name stands for: as a number up to `count`, or else as the label of these.
fn choose(kind: &str, name: &str, count: usize, labelled: Vec<usize>) -> Result<Option<usize>> {
    let numbered = name.parse().ok().filter(|number| (1..=count).contains(number));
    match (numbered.map(|number: usize| number - 1), &labelled[..]) {
        (Some(index), &[other]) if other != index => {
            warn(format_args!(
                "{name} is taken as a number, and not as the label of {kind} {}",
                other + 1
            ));
            Ok(Some(index))
        }
        (None, [_, _, ..]) => {
            let numbers = labelled.iter().map(|index| index + 1).format(", ");
            bail!("{name} could be {kind}s {numbers}: give a number")
        }
        (numbered, _) => Ok(numbered.or(labelled.first().copied())),
    }
}
