//! A general problem, given as what each message is to each receiver.

use itertools::Itertools;
use ldic_core::Rational;

use crate::index::Message;
use crate::problem::{Demand, MAX_ARCS, MAX_MESSAGES, MAX_RECEIVERS, Problem, ProblemError};

/// The most pairs of a receiver and a message to go through, as in the largest digraph.
const MAX_PAIRS: usize = MAX_RECEIVERS * MAX_RECEIVERS;

/// What a message is to a receiver.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It wants it.
    Wanted,
    /// It holds it.
    Known,
    /// Neither.
    Neither,
}

impl Role {
    /// Of a piece of a file: a user knows what it holds, and wants the rest of what it asks for.
    pub fn of_piece(is_held: bool, is_asked: bool) -> Self {
        match (is_held, is_asked) {
            (true, _) => Self::Known,
            (false, true) => Self::Wanted,
            (false, false) => Self::Neither,
        }
    }
}

/// Refuses these numbers of receivers and messages if they are too large. They may have saturated.
pub fn check_counts(receivers: usize, messages: usize) -> Result<(), ProblemError> {
    let counts = [
        ("receivers", receivers, MAX_RECEIVERS),
        ("messages", messages, MAX_MESSAGES),
        ("pairs of a receiver and a message", receivers.saturating_mul(messages), MAX_PAIRS),
    ];
    match counts.into_iter().find(|(_, count, limit)| count > limit) {
        Some((things, _, limit)) => Err(ProblemError::TooMany { things, limit }),
        None => Ok(()),
    }
}

/// Asks `role` about each receiver and each message in turn. A receiver that wants nothing is left
/// out.
pub fn problem(
    receivers: usize,
    messages: usize,

    mut role: impl FnMut(usize, usize) -> Role,
) -> Result<(Problem, LeftOut), ProblemError> {
    check_counts(receivers, messages)?;
    let (mut demands, mut served, mut arcs) = (Vec::new(), Vec::new(), 0);
    for receiver in 0..receivers {
        let (mut wants, mut knows) = (Vec::new(), Vec::new());
        for message in 0..messages {
            match role(receiver, message) {
                Role::Wanted => wants.push(Message::new(message)),
                Role::Known => knows.push(Message::new(message)),
                Role::Neither => {}
            }
        }
        if wants.is_empty() {
            served.push(receiver + 1);
            continue;
        }
        arcs += wants.len() + knows.len();
        if arcs > MAX_ARCS {
            return Err(ProblemError::TooMany {
                things: "wanted and known messages",
                limit: MAX_ARCS,
            });
        }
        demands.push(Demand::new(wants, knows));
    }
    if demands.is_empty() {
        return Err(ProblemError::NothingWanted);
    }
    Ok((Problem::new(messages, demands)?, LeftOut(served)))
}

/// The receivers that want nothing, by the numbers that they had.
#[derive(Debug, Default)]
pub struct LeftOut(Vec<usize>);

impl LeftOut {
    /// A sentence for the user, if there are any.
    pub fn warning(&self) -> Option<String> {
        const NAMED: usize = 20;
        let (named, more) =
            (self.0.iter().take(NAMED).format(", "), if self.0.len() > NAMED { ", …" } else { "" });
        let what = "receivers that want nothing are left out, and the others numbered without them";
        (!self.0.is_empty()).then(|| format!("{what}: {named}{more}"))
    }
}

/// The problem with sizes by which so many messages make a file of size 1.
pub fn in_files_of(pieces: usize, problem: Problem) -> Result<Problem, ProblemError> {
    let sizes = vec![Rational::ratio(1, pieces); problem.message_count()];
    problem.with_sizes(sizes)
}
