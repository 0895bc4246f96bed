//! A general problem, given as what each message is to each receiver.

use dashu_ratio::RBig;
use itertools::Itertools;

use super::arcs::reinterpret;
use super::error::ReadError;
use super::syntax::Context;
use crate::{Demand, MAX_ARCS, MAX_MESSAGES, MAX_RECEIVERS, Message, Problem};

/// The most pairs of a receiver and a message to go through, as in the largest digraph.
const MAX_PAIRS: usize = MAX_RECEIVERS * MAX_RECEIVERS;

/// What a message is to a receiver.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Wanted,
    Known,
    Neither,
}

impl Role {
    /// Of a piece of a file: a user knows what it holds, and wants the rest of what it asks for.
    pub(super) fn of_piece(is_held: bool, is_asked: bool) -> Self {
        match (is_held, is_asked) {
            (true, _) => Self::Known,
            (false, true) => Self::Wanted,
            (false, false) => Self::Neither,
        }
    }
}

/// Refuses these numbers of receivers and messages if they are too large. They may have saturated.
pub(super) fn check_counts(receivers: usize, messages: usize) -> Result<(), ReadError> {
    let counts = [
        ("receivers", receivers, MAX_RECEIVERS),
        ("messages", messages, MAX_MESSAGES),
        ("pairs of a receiver and a message", receivers.saturating_mul(messages), MAX_PAIRS),
    ];
    match counts.into_iter().find(|(_, count, limit)| count > limit) {
        Some((things, _, limit)) => Err(ReadError::too_many(things, limit)),
        None => Ok(()),
    }
}

/// Asks `role` about each receiver and each message in turn. A receiver that wants nothing is left
/// out, with a warning.
pub(super) fn problem(
    receivers: usize,
    messages: usize,
    context: &mut Context,
    mut role: impl FnMut(usize, usize) -> Role,
) -> Result<Problem, ReadError> {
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
            return Err(ReadError::too_many("wanted and known messages", MAX_ARCS));
        }
        demands.push(Demand::new(wants, knows));
    }
    if demands.is_empty() {
        return Err(ReadError::new("no receiver wants anything, so there is nothing to send"));
    } else if !served.is_empty() {
        context.warn_of_whole(&left_out(&served));
    }
    reinterpret(Problem::new(messages, demands)?, context.options)
}

fn left_out(receivers: &[usize]) -> String {
    const NAMED: usize = 20;

    let named = receivers.iter().take(NAMED).format(", ");
    let more = if receivers.len() > NAMED { ", …" } else { "" };
    format!(
        "receivers that want nothing are left out, and the others numbered without them: {named}{more}"
    )
}

/// The problem with sizes by which so many messages make a file of size 1.
pub(super) fn in_files_of(pieces: usize, problem: Problem) -> Result<Problem, ReadError> {
    let sizes = vec![RBig::from_parts(1.into(), pieces.into()); problem.message_count()];
    Ok(problem.with_sizes(sizes)?)
}
