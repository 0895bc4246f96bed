//! Local search for a chain.
//!
//! A receiver at the end never harms a chain, so the search is over orders of all receivers. A
//! message counts when the first receiver that it concerns wants it. A move takes one receiver to
//! its best place, and a few random receivers go to the front when no move helps.

use fastrand::Rng;
use itertools::Itertools;
use ldic_core::Search;
use ldic_graph::{Message, Problem};

use crate::weights::Weights;

/// The search ends after this many elementary steps, or this many kicks for each receiver in a
/// row that bring nothing.
const MOST_WORK: u64 = 200_000_000;
const PATIENCE: usize = 20;

/// A receiver that wants or knows a message.
#[derive(Clone, Copy)]
struct Concern {
    receiver: u32,
    wants: bool,
}

#[derive(Clone)]
struct Order<'a> {
    problem: &'a Problem,
    weights: &'a [i64],
    concerns: &'a [Vec<Concern>],
    receivers: Vec<usize>,
    places: Vec<usize>,
    /// The first concern of each message.
    first: Vec<Concern>,
    weight: i64,
}

/// A good order of the receivers, each of whose messages someone wants. It stops at `ceiling`.
pub(super) fn good_order(
    problem: &Problem,
    weights: &Weights,
    ceiling: i64,
    search: &Search,
) -> Vec<usize> {
    let count = problem.receiver_count();
    let known = |&receiver: &usize| weights.total(problem.demands()[receiver].knows());
    let receivers = (0..count).sorted_by_cached_key(known).collect_vec();
    let (mut concerns, mut places) = (vec![Vec::new(); problem.message_count()], vec![0; count]);
    for (place, &receiver) in receivers.iter().enumerate() {
        places[receiver] = place;
        concerns_of(problem, receiver)
            .for_each(|(message, concern)| concerns[message].push(concern));
    }
    let first = concerns.iter().map(|list| list[0]).collect_vec();
    let counted = first.iter().zip(&weights.each).filter(|(concern, _)| concern.wants);
    let weight = counted.map(|(_, weight)| weight).sum();
    let mut best = Order {
        problem,
        weights: &weights.each,
        concerns: &concerns,
        receivers,
        places,
        first,
        weight,
    };

    let (mut random, mut work, mut idle) = (Rng::with_seed(search.seed()), 0, 0);
    let is_over = |work| work > MOST_WORK || search.is_over();
    let mut order = best.clone();
    while best.weight < ceiling && idle < PATIENCE * count && !is_over(work) {
        let mut unmoved = 0;
        for receiver in (0..count).cycle() {
            unmoved = if order.shift(receiver, None, &mut work) > 0 { 0 } else { unmoved + 1 };
            if unmoved == count || is_over(work) {
                break;
            }
        }
        idle = if order.weight > best.weight { 0 } else { idle + 1 };
        if order.weight >= best.weight {
            best = order.clone();
        } else {
            order = best.clone();
        }
        for _ in 0..random.usize(2..=5) {
            order.shift(random.usize(..count), Some(0), &mut work);
        }
    }
    best.receivers
}

fn concerns_of(problem: &Problem, receiver: usize) -> impl Iterator<Item = (usize, Concern)> {
    let demand = &problem.demands()[receiver];
    let with = move |wants| {
        move |message: &Message| (message.index(), Concern { receiver: receiver as u32, wants })
    };
    demand.wants().iter().map(with(true)).chain(demand.knows().iter().map(with(false)))
}

impl Order<'_> {
    fn place(&self, concern: Concern) -> usize {
        self.places[concern.receiver as usize]
    }

    /// Moves a receiver to just before the one at this place, or else to where it does best, and
    /// gives the gain in weight.
    fn shift(&mut self, receiver: usize, to: Option<usize>, work: &mut u64) -> i64 {
        // What the receiver's own concerns add by coming just before each place, or last.
        let mut gains = vec![0; self.receivers.len() + 1];
        let mut contests = Vec::new();
        for (message, concern) in concerns_of(self.problem, receiver) {
            let mut rival = Some(self.first[message]);
            if self.first[message].receiver == concern.receiver {
                let others = self.concerns[message]
                    .iter()
                    .filter(|other| other.receiver != concern.receiver);
                rival = others.copied().min_by_key(|&other| self.place(other));
                *work += self.concerns[message].len() as u64;
            }
            let Some(rival) = rival else { continue };
            gains[self.place(rival)] +=
                self.weights[message] * (i64::from(concern.wants) - i64::from(rival.wants));
            contests.push((message, concern, rival));
        }
        (0..self.receivers.len()).rev().for_each(|place| gains[place] += gains[place + 1]);
        *work += (contests.len() + gains.len()) as u64;

        let from = self.places[receiver];
        let best = || (0..gains.len()).max_by_key(|&place| (gains[place], place == from));
        let to = to.or_else(best).unwrap_or(from);
        if to != from {
            for (message, concern, rival) in contests {
                self.first[message] = if to <= self.place(rival) { concern } else { rival };
            }
            self.receivers.remove(from);
            self.receivers.insert(to - usize::from(to > from), receiver);
            self.receivers
                .iter()
                .enumerate()
                .for_each(|(place, &other)| self.places[other] = place);
            self.weight += gains[to] - gains[from];
        }
        gains[to] - gains[from]
    }
}
