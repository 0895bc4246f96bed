//! How a linear code cuts its messages.

use std::sync::Arc;

use itertools::Itertools;
use ldic_core::Rational;
use ldic_graph::{Message, Problem};

use crate::code::check_subpackets;
use crate::{CodeError, MAX_PARTS, MAX_SUBPACKETS};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parts {
    /// The most parts of any message.
    pub(crate) subpackets: usize,
    /// The sizes of each message's parts, unless each has `subpackets` equal ones.
    pub(crate) uneven: Option<Arc<Vec<Vec<Rational>>>>,
}

impl Parts {
    pub(crate) fn even(problem: &Problem, subpackets: usize) -> Result<Self, CodeError> {
        check_subpackets(problem, subpackets)?;
        Ok(Self { subpackets, uneven: None })
    }

    pub(crate) fn new(problem: &Problem, lists: Vec<Vec<Rational>>) -> Result<Self, CodeError> {
        let subpackets = lists.iter().map(Vec::len).max().unwrap_or(0).max(1);
        check_counts(problem, &lists, subpackets).map_err(CodeError::Parts)?;
        check_sizes(problem, &lists).map_err(CodeError::Parts)?;
        let is_even = lists.iter().all(|list| list.len() == subpackets && list.iter().all_equal());
        if is_even {
            Self::even(problem, subpackets)
        } else {
            Ok(Self { subpackets, uneven: Some(lists.into()) })
        }
    }

    pub(crate) fn count(&self, message: Message) -> usize {
        self.uneven.as_ref().map_or(self.subpackets, |lists| lists[message.index()].len())
    }

    pub(crate) fn size(&self, problem: &Problem, message: Message, part: usize) -> Rational {
        match &self.uneven {
            Some(lists) => lists[message.index()][part].clone(),
            None if self.subpackets == 1 => problem.size(message).clone(),
            None => problem.size(message) / Rational::from(self.subpackets),
        }
    }

    pub(crate) fn is_empty(&self, problem: &Problem, message: Message, part: usize) -> bool {
        match &self.uneven {
            Some(lists) => lists[message.index()][part].is_zero(),
            None => problem.size(message).is_zero(),
        }
    }
}

fn check_counts(problem: &Problem, lists: &[Vec<Rational>], most: usize) -> Result<(), String> {
    let messages = problem.message_count();
    if lists.len() != messages {
        return Err(format!("there are {} lists of parts for {messages} messages", lists.len()));
    }
    // Every row of the encoder matrix must have a number, on any machine.
    let limit = MAX_SUBPACKETS.min(u32::MAX as usize / messages);
    if most > limit {
        return Err(format!("a message has {most} parts, but the limit is {limit}"));
    }
    let wants = problem.demands().iter().flat_map(|demand| demand.wants());
    let wanted: u64 = wants.map(|message| lists[message.index()].len() as u64).sum();
    let count = wanted.max(lists.iter().map(|list| list.len() as u64).sum());
    if count > MAX_PARTS as u64 {
        return Err(format!(
            "there are {count} parts or wanted parts, but the limit is {MAX_PARTS}"
        ));
    }
    Ok(())
}

fn check_sizes(problem: &Problem, lists: &[Vec<Rational>]) -> Result<(), String> {
    for (message, list) in (1..).zip(lists) {
        if let Some((part, size)) = (1..).zip(list).find(|(_, size)| size.is_negative()) {
            return Err(format!(
                "part {part} of message {message}: {size} is negative, but a size is at least 0"
            ));
        }
    }
    if !Rational::are_summable(lists.iter().flatten().dedup()) {
        return Err(format!(
            "a part or the parts' common denominator has more than {} digits: round them",
            Rational::MAX_COMMON_DIGITS
        ));
    }
    for (message, list) in (0..).map(Message::new).zip(lists) {
        let (sum, size) = (list.iter().sum::<Rational>(), problem.size(message));
        if sum != *size {
            return Err(format!(
                "the parts of message {message} add up to {sum}, but its size is {size}"
            ));
        }
    }
    Ok(())
}
