//! The lengths of the deliveries that one would write by hand. They share nothing with the planner.

use anyhow::{Context, Result};
use fixedbitset::FixedBitSet;
use itertools::Itertools;
use ldic_core::Rational;
use ldic_graph::{Message, Problem};

/// Each wanted message once.
pub(super) fn uncoded(problem: &Problem) -> Rational {
    problem.size_of(&wanted(problem))
}

/// One MDS code on all wanted messages, as long as the most that a receiver lacks of them. It keeps
/// to no limit on the locality.
pub(super) fn one_mds_code(problem: &Problem) -> Rational {
    let wanted = wanted(problem);
    let lacked = problem.demands().iter().map(|demand| {
        problem.size_of(
            &wanted.iter().copied().filter(|&message| !demand.holds(message)).collect_vec(),
        )
    });
    lacked.max().unwrap_or_default()
}

/// First fit at locality 1. Each stretch of the broadcast is the XOR of the messages that fit
/// together, taken from the one with most left to send, and ends with the shortest of them.
pub(super) fn greedy_xor(problem: &Problem) -> Result<Rational> {
    let messages = wanted(problem).into_iter().map(|message| Audience::of(problem, message));
    // The last of equally long messages is taken first, so let that be the hardest to fit.
    let messages = messages.sorted_by_key(|message| (message.wanting.len(), message.lacking.len()));
    let messages = messages.collect_vec();
    let scale = Rational::common_denominator(messages.iter().map(|message| &message.size));
    let left = messages.iter().map(|message| (&message.size * &scale).to_integer::<u64>());
    let mut left = left.collect::<Option<Vec<_>>>().context("the sizes have too many digits")?;
    let conflicts = Conflicts::among(&messages, problem.receiver_count());
    let mut unsent: FixedBitSet = left.iter().positions(|&size| size > 0).collect();
    let mut length = Rational::ZERO;
    loop {
        let (mut fitting, mut terms) = (unsent.clone(), Vec::new());
        while let Some(longest) = fitting.ones().max_by_key(|&message| left[message]) {
            conflicts.remove(&messages[longest], &mut fitting);
            terms.push(longest);
        }
        let Some(stretch) = terms.iter().map(|&term| left[term]).min() else {
            return Ok(length / scale);
        };
        length += Rational::from(stretch);
        for term in terms {
            left[term] -= stretch;
            unsent.set(term, left[term] > 0);
        }
    }
}

fn wanted(problem: &Problem) -> Vec<Message> {
    problem.demands().iter().flat_map(|demand| demand.wants()).copied().sorted().dedup().collect()
}

/// A message's size, the receivers that want it, and those that do not know it.
struct Audience {
    size: Rational,
    wanting: Vec<usize>,
    lacking: Vec<usize>,
}

impl Audience {
    fn of(problem: &Problem, message: Message) -> Self {
        let demands = || problem.demands().iter();
        Self {
            size: problem.size(message).clone(),
            wanting: demands()
                .positions(|demand| demand.wants().binary_search(&message).is_ok())
                .collect(),
            lacking: demands().positions(|demand| !demand.holds(message)).collect(),
        }
    }
}

/// For each receiver, the messages that it wants and those that it does not know.
struct Conflicts {
    wants: Vec<FixedBitSet>,
    lacks: Vec<FixedBitSet>,
}

impl Conflicts {
    fn among(messages: &[Audience], receivers: usize) -> Self {
        let mut wants = vec![FixedBitSet::with_capacity(messages.len()); receivers];
        let mut lacks = wants.clone();
        for (index, message) in messages.iter().enumerate() {
            message.wanting.iter().for_each(|&receiver| wants[receiver].insert(index));
            message.lacking.iter().for_each(|&receiver| lacks[receiver].insert(index));
        }
        Self { wants, lacks }
    }

    /// Removes the messages that cannot share an XOR with this one, itself among them.
    fn remove(&self, message: &Audience, from: &mut FixedBitSet) {
        message.wanting.iter().for_each(|&receiver| from.difference_with(&self.lacks[receiver]));
        message.lacking.iter().for_each(|&receiver| from.difference_with(&self.wants[receiver]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `expected` is the length uncoded, by greedy XOR, and by one MDS code.
    #[track_caller]
    fn check(text: &str, sizes: &[u64], expected: [usize; 3]) {
        let problem = text.parse::<Problem>().unwrap().with_sizes(sizes.to_vec()).unwrap();
        let lengths = [uncoded(&problem), greedy_xor(&problem).unwrap(), one_mds_code(&problem)];
        assert_eq!(lengths, expected.map(Rational::from));
    }

    #[test]
    fn the_lengths_are_those_worked_out_by_hand() {
        check("(1|2),(2|3),(3|1)", &[3, 2, 1], [6, 6, 5]);
        check("(1|2),(2|1)", &[5, 0], [5, 5, 5]);
        // Two short messages lie side by side on a long one.
        check("(1|2,3),(2,3|1)", &[5, 3, 2], [10, 5, 5]);
        // All three share one stretch.
        check("(1|2,3),(2|1,3),(3|1,2)", &[5, 4, 4], [13, 5, 5]);
        // Together they outlast it.
        check("(1|2,3),(2,3|1)", &[5, 4, 3], [12, 7, 7]);
        // One of those who want the first message cannot cancel the second.
        check("(1|2),(1|-),(2|1)", &[1, 1], [2, 2, 2]);
    }
}
