//! Every small general problem up to renumbering, by orderly generation.
//!
//! A receiver is a number with a bit for each message that it wants, and above those a bit for each
//! that it knows. A problem is an increasing list of receivers, and stands for its class when no
//! renumbering of the messages gives an earlier list. Dropping the last receiver of such a list
//! gives another, so they form a tree.

use itertools::Itertools;
use ldic_graph::{Demand, Message, Problem};

/// Every renumbering of the messages is tried, which takes too long for more.
pub(super) const MAX_MESSAGES: u8 = 6;

/// The most receivers times messages. There are millions of problems beyond it.
pub(super) const MAX_PAIRS: u8 = 20;

/// One problem from each class in which the receivers differ and every message is wanted, those
/// with the fewest wanted and known messages first.
pub(super) fn all(receivers: usize, messages: usize) -> Vec<Vec<u16>> {
    let wanted = |receiver: u16| receiver & ((1 << messages) - 1);
    let candidates = (0..=u16::MAX >> (16 - 2 * messages))
        .filter(|&receiver| wanted(receiver) != 0 && wanted(receiver) & receiver >> messages == 0)
        .collect_vec();
    let renumberings = (0..messages).permutations(messages).collect_vec();
    let is_earliest = |list: &Vec<u16>| {
        renumberings.iter().all(|new| {
            list.iter().map(|&demand| renumbered(demand, new)).sorted().ge(list.iter().copied())
        })
    };
    let mut lists = vec![Vec::new()];
    for _ in 0..receivers {
        let children = lists.iter().flat_map(|list| {
            let later = candidates.iter().filter(|&next| Some(next) > list.last());
            later.map(|&next| [list, &[next][..]].concat())
        });
        lists = children.filter(is_earliest).collect();
    }
    lists
        .retain(|list| wanted(list.iter().fold(0, |all, demand| all | demand)) == wanted(u16::MAX));
    lists.sort_by_key(|list| list.iter().map(|demand| demand.count_ones()).sum::<u32>());
    lists
}

pub(super) fn problem(receivers: &[u16], messages: usize) -> Problem {
    let members =
        |bits: u16| (0..messages).filter(move |message| bits >> message & 1 == 1).map(Message::new);
    let demand = |&bits: &u16| Demand::new(members(bits), members(bits >> messages));
    Problem::new(messages, receivers.iter().map(demand).collect())
        .expect("every receiver wants a message, and knows none that it wants")
}

fn renumbered(receiver: u16, new: &[usize]) -> u16 {
    let both_bits = 1 | 1 << new.len();
    new.iter().enumerate().map(|(old, new)| (receiver >> old & both_bits) << new).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counts_are_those_of_an_independent_enumeration() {
        assert_eq!(all(3, 3).len() + all(3, 4).len() + all(4, 3).len(), 1_614);
    }

    #[test]
    fn two_receivers_of_one_message_would_be_alike() {
        assert_eq!((all(1, 1).len(), all(2, 1).len()), (1, 0));
    }
}
