//! Choosing the cells of a stripe, so that those who lack the most gain from each of its symbols.

use fastrand::Rng;
use itertools::Itertools;

const BITS: usize = u64::BITS as usize;

/// The cells that are drawn for a stripe, and how many of them each choice compares.
const DRAWN: usize = 768;
const COMPARED: usize = 48;

/// A receiver that lacks this share less than the neediest counts `1/e` as much.
const SLACK: f64 = 0.02;

/// What is left to send to one audience. A cell is known by the number of its message.
pub(super) struct Packing {
    /// For each message, the members who want it, as a list and as `words` words of bits.
    wanters: Vec<Vec<usize>>,
    masks: Vec<u64>,
    words: usize,
    amounts: Vec<usize>,
    total: usize,
    lacks: Vec<usize>,
}

/// A cell that a stripe may take, with the weight of those who want it.
struct Drawn {
    cell: usize,
    worth: f64,
}

/// A stripe in the making.
struct Stripe<'a> {
    packing: &'a Packing,
    /// How many more cells each member may want, and who may want none.
    room: Vec<usize>,
    full: Vec<u64>,
}

impl Packing {
    pub(super) fn new(wanters: Vec<&[usize]>, amounts: Vec<usize>) -> Self {
        let members = wanters.iter().copied().flatten().unique().sorted().collect_vec();
        let member = |receiver: &usize| members.partition_point(|&earlier| earlier < receiver);
        let wanters = wanters
            .iter()
            .map(|receivers| receivers.iter().map(member).collect_vec())
            .collect_vec();
        let words = members.len().div_ceil(BITS);
        let (mut masks, mut lacks) = (vec![0; words * amounts.len()], vec![0; members.len()]);
        for (message, wanting) in wanters.iter().enumerate() {
            for &member in wanting {
                masks[message * words + member / BITS] |= 1 << (member % BITS);
                lacks[member] += amounts[message];
            }
        }
        Self { wanters, masks, words, total: amounts.iter().sum(), amounts, lacks }
    }

    pub(super) fn messages(&self) -> usize {
        self.amounts.len()
    }

    pub(super) fn total(&self) -> usize {
        self.total
    }

    pub(super) fn most_lacked(&self) -> usize {
        self.lacks.iter().copied().max().unwrap_or(0)
    }

    /// All the cells of this width that are left.
    pub(super) fn cells(&self, width: usize) -> Vec<usize> {
        let of = |(message, amount): (usize, &usize)| std::iter::repeat_n(message, amount / width);
        self.amounts.iter().enumerate().flat_map(of).collect()
    }

    pub(super) fn take(&mut self, cells: &[usize], width: usize) {
        for &cell in cells {
            self.amounts[cell] -= width;
            self.total -= width;
            self.wanters[cell].iter().for_each(|&member| self.lacks[member] -= width);
        }
    }

    /// Moves to the end of the list at most `most` cells, of which nobody wants more than `symbols`.
    /// Tells how many they are, and what share of the symbols the neediest members gain from.
    ///
    /// Cells are drawn at random, so every message is used up at the same pace, and a large one is
    /// not left without partners.
    pub(super) fn choose(
        &self,
        cells: &mut [usize],
        symbols: usize,
        most: usize,
        width: usize,
        rng: &mut Rng,
    ) -> (usize, f64) {
        let first = cells.len().saturating_sub(DRAWN);
        (first..cells.len()).rev().for_each(|last| cells.swap(last, rng.usize(..=last)));
        let weights = self.weights(symbols * width);
        let draw = |&cell: &usize| Drawn { cell, worth: self.worth(cell, &weights) };
        let mut drawn = cells[first..].iter().map(draw).collect_vec();
        let mut stripe =
            Stripe { packing: self, room: vec![symbols; weights.len()], full: vec![0; self.words] };
        let mut left = drawn.len();
        loop {
            while drawn.len() - left < most
                && let Some(next) = stripe.most_levelling(&drawn[..left], &weights)
            {
                stripe.add(drawn[next].cell);
                left -= 1;
                drawn.swap(next, left);
            }
            let (others, chosen) = drawn.split_at_mut(left);
            if !stripe.exchange(chosen, others) {
                break;
            }
        }
        cells[first..].iter_mut().zip(&drawn).for_each(|(cell, drawn)| *cell = drawn.cell);
        let wasted = stripe.mean_room(&weights) - stripe.least_room() as f64;
        (drawn.len() - left, 1.0 - wasted / (symbols - stripe.least_room()) as f64)
    }

    /// How much it matters that each member gains from a stripe of this size. The most is 1.
    fn weights(&self, size: usize) -> Vec<f64> {
        let most = self.most_lacked();
        let scale = SLACK * most as f64 + size as f64 / 2.0;
        self.lacks
            .iter()
            .map(|&lacked| (1.0 + (most - lacked) as f64 / scale / 8.0).powi(-8))
            .collect()
    }

    fn worth(&self, cell: usize, weights: &[f64]) -> f64 {
        self.wanters[cell].iter().map(|&member| weights[member]).sum()
    }
}

impl Stripe<'_> {
    fn add(&mut self, cell: usize) {
        for &member in &self.packing.wanters[cell] {
            self.room[member] -= 1;
            self.full[member / BITS] |= u64::from(self.room[member] == 0) << (member % BITS);
        }
    }

    fn remove(&mut self, cell: usize) {
        for &member in &self.packing.wanters[cell] {
            self.room[member] += 1;
            self.full[member / BITS] &= !(1 << (member % BITS));
        }
    }

    fn fits(&self, cell: usize) -> bool {
        let mask = &self.packing.masks[cell * self.full.len()..];
        self.full.iter().zip(mask).all(|(full, wanters)| full & wanters == 0)
    }

    fn least_room(&self) -> usize {
        self.room.iter().copied().min().unwrap_or(0)
    }

    fn mean_room(&self, weights: &[f64]) -> f64 {
        let weighted = self.room.iter().zip(weights).map(|(&room, weight)| room as f64 * weight);
        weighted.sum::<f64>() / weights.iter().sum::<f64>()
    }

    /// The place of a cell that fits, serves those who are behind, and spares those who are ahead.
    fn most_levelling(&self, cells: &[Drawn], weights: &[f64]) -> Option<usize> {
        let mean = self.mean_room(weights);
        let pull = |(&room, weight): (&usize, &f64)| {
            let behind = room as f64 - mean;
            behind.min(behind * weight)
        };
        let pulls = self.room.iter().zip(weights).map(pull).collect_vec();
        let fitting =
            cells.iter().enumerate().filter(|entry| self.fits(entry.1.cell)).take(COMPARED);
        let scored = fitting.map(|(place, drawn)| (place, self.packing.worth(drawn.cell, &pulls)));
        scored.max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
    }

    /// Swaps chosen cells for others that are worth more, and tells whether there were any.
    fn exchange(&mut self, chosen: &mut [Drawn], others: &mut [Drawn]) -> bool {
        const GAIN: f64 = 1e-3;

        let mut has_gained = false;
        for taken in chosen {
            self.remove(taken.cell);
            let least = taken.worth + GAIN;
            let is_better = |other: &&mut Drawn| (other.worth > least) & self.fits(other.cell);
            if let Some(better) = others.iter_mut().find(is_better) {
                std::mem::swap(taken, better);
                has_gained = true;
            }
            self.add(taken.cell);
        }
        has_gained
    }
}
