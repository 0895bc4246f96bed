//! The rows or the columns that a program has at present.

use itertools::Itertools;

use crate::mask::WideMask;

/// One that has been out of the optimum for this many rounds is dropped.
const LONGEST_IDLE: usize = 4;

/// Sets of members. The single members come first, and always stay.
pub(super) struct Kept {
    pub(super) sets: Vec<WideMask>,
    /// For how many rounds each has been out of the optimum.
    idle: Vec<usize>,
    singles: usize,
}

impl Kept {
    pub(super) fn new(order: usize) -> Self {
        let sets = (0..order).map(|member| 1 << member).collect();
        Self { sets, idle: vec![1; order], singles: order }
    }

    /// The numbers of those that the last optimum rests on.
    pub(super) fn in_use(&self) -> impl Iterator<Item = usize> {
        self.idle.iter().positions(|&idle| idle == 0)
    }

    /// Notes which of them an optimum rests on, and drops those that have long been idle.
    pub(super) fn record(&mut self, in_use: impl IntoIterator<Item = usize>) {
        self.idle.iter_mut().for_each(|idle| *idle += 1);
        in_use.into_iter().for_each(|number| self.idle[number] = 0);
        let all = self.sets.iter().copied().zip(self.idle.iter().copied()).enumerate();
        let staying =
            all.filter(|&(number, (_, idle))| number < self.singles || idle <= LONGEST_IDLE);
        (self.sets, self.idle) = staying.map(|entry| entry.1).unzip();
    }

    /// Adds the sets that are new, and tells whether there was one.
    pub(super) fn add(&mut self, sets: impl IntoIterator<Item = WideMask>) -> bool {
        let known = self.sets.len();
        for set in sets {
            if !self.sets.contains(&set) {
                self.sets.push(set);
                self.idle.push(1);
            }
        }
        self.sets.len() > known
    }
}
