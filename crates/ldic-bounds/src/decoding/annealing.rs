//! Annealing on the decoding vectors of a binary code.
//!
//! A *slot* is one part of a receiver's message, and its decoding vector is one word. A move takes a
//! few slots out and seats whichever then fit, each with its lightest vector, or it adds one symbol to
//! another. No encoder is kept: for each slot, the search knows the space of all rows of the encoder
//! that would still do.

use std::ops::RangeInclusive;

use fastrand::Rng;
use itertools::Itertools;
use ldic_core::Search;
use ldic_graph::Digraph;

use super::vectors::Decoding;
use super::words::{Subspace, Word, is_odd};
use crate::bits::ones;

/// The slots that take part are the bits of one of these.
type Slots = u64;

pub(super) const MOST_SLOTS: usize = Slots::BITS as usize;

/// Every read costs at least this, which keeps vectors light where reads are free.
const LEAST_TOLL: f64 = 1e-5;

/// Profits below this are errors of floating point.
const TOLERANCE: f64 = 1e-7;

/// How many slots a move takes out.
const UNSEATED: RangeInclusive<usize> = 2..=6;

/// In the queue for seats, a slot's worth is lowered by up to this share.
const NOISE: f64 = 0.7;

/// A further part that needs no new symbol earns more than its worth. A move allows so much for that.
const WINDFALL: f64 = 0.5;

/// Decoding vectors for some of the slots.
#[derive(Clone, Copy)]
struct Seating {
    seated: Slots,
    vectors: [Word; MOST_SLOTS],
}

impl Seating {
    /// The symbols that these slots read.
    fn read_by(&self, slots: Slots) -> Word {
        ones(slots & self.seated).fold(0, |read, slot| read | self.vectors[slot])
    }

    fn symbols(&self) -> Word {
        self.read_by(self.seated)
    }

    /// The least groups that read no symbol in common, each of which has a code of its own.
    fn blocks(&self) -> Vec<Self> {
        let mut blocks: Vec<Self> = Vec::new();
        for slot in ones(self.seated) {
            let joined = blocks.extract_if(.., |block| block.symbols() & self.vectors[slot] != 0);
            let seated = joined.fold(1 << slot, |all, block| all | block.seated);
            blocks.push(Self { seated, ..*self });
        }
        blocks
    }

    fn decoding(&self, receivers: &[usize]) -> Decoding {
        let slots = ones(self.seated).map(|slot| (receivers[slot], self.vectors[slot].into()));
        Decoding::binary(slots, self.symbols().into())
    }
}

/// The rows of the encoder that a seated part can have: `one` plus any member of `others`.
#[derive(Clone, Copy)]
struct Rows {
    one: Word,
    others: Subspace,
}

impl Rows {
    /// Whether one of the rows is hidden from this decoding vector.
    fn admit(&self, vector: Word) -> bool {
        !is_odd(self.one & vector) || self.others.meets(vector)
    }

    /// Keeps those rows.
    fn hide_from(&mut self, vector: Word) {
        let dropped = self.others.restrict(vector);
        self.one ^= if is_odd(self.one & vector) { dropped } else { 0 };
    }
}

pub(super) struct Annealing {
    /// The receiver of each slot, and its other slots.
    receivers: Vec<usize>,
    siblings: Vec<Slots>,
    worth: Vec<f64>,
    toll: Vec<f64>,
    /// For each slot, the other parts that its receiver does not know.
    lacks: Vec<Slots>,
    /// For each part, the other slots whose receivers do not know it.
    blind: Vec<Slots>,
    symbols: Word,
    seating: Seating,
    rows: Vec<Rows>,
    /// The parts whose rows are worked out for the present seating.
    known: Slots,
    rng: Rng,
}

impl Annealing {
    /// Empty slots for these receivers, in a code of this length.
    pub(super) fn new(
        digraph: &Digraph,
        receivers: Vec<usize>,
        worth: &[f64],
        toll: &[f64],
        length: usize,
        rng: Rng,
    ) -> Self {
        let masks = |arc: &dyn Fn(usize, usize) -> bool| {
            let all = |a| receivers.iter().positions(move |&b| !arc(a, b));
            let others =
                |(this, &a)| all(a).filter(|&slot| slot != this).map(|slot| 1 << slot).sum();
            receivers.iter().enumerate().map(others).collect()
        };
        Self {
            worth: receivers.iter().map(|&receiver| worth[receiver]).collect(),
            toll: receivers.iter().map(|&receiver| toll[receiver].max(LEAST_TOLL)).collect(),
            siblings: masks(&|a, b| a != b),
            lacks: masks(&|a, b| digraph.has_arc(a, b)),
            blind: masks(&|a, b| digraph.has_arc(b, a)),
            // No code of one symbol is more than a clique.
            symbols: Word::MAX >> (Word::BITS as usize - length.max(2)),
            seating: Seating { seated: 0, vectors: [0; MOST_SLOTS] },
            rows: vec![Rows { one: 0, others: Subspace::on(0) }; receivers.len()],
            receivers,
            known: 0,
            rng,
        }
    }

    /// The profitable codes in the best seating that it passes. A move that loses `temperature`
    /// symbols is taken once in `e` times.
    pub(super) fn run(&mut self, moves: usize, temperature: f64, search: &Search) -> Vec<Decoding> {
        let mut kept = self.earnings(&self.seating);
        let mut best = (self.profit(&self.seating), self.seating);
        let mut waiting = Vec::new();
        for step in (0..moves).take_while(|step| step % 64 != 0 || !search.is_over()) {
            let (before, least) = (self.seating, kept + temperature * self.rng.f64().ln());
            self.known = 0;
            if step % 2 == 1 {
                self.exchange();
            } else {
                self.unseat();
                self.fill(least, &mut waiting);
            }
            let earned = self.earnings(&self.seating);
            if earned < least {
                self.seating = before;
                continue;
            }
            kept = earned;
            let profit = self.profit(&self.seating);
            if profit > best.0 {
                best = (profit, self.seating);
            }
        }
        let profitable = best.1.blocks().into_iter().filter(|block| self.profit(block) > TOLERANCE);
        profitable.map(|block| block.decoding(&self.receivers)).collect()
    }

    /// What a slot earns if it makes its receiver read these further symbols.
    fn earns(&self, slot: usize, symbols: Word) -> f64 {
        self.worth[slot] - self.toll[slot] * (f64::from(symbols.count_ones()) - 1.0)
    }

    fn earnings(&self, seating: &Seating) -> f64 {
        let paid = |slot: usize| seating.read_by(self.siblings[slot] & !(Slots::MAX << slot));
        ones(seating.seated).map(|slot| self.earns(slot, seating.vectors[slot] & !paid(slot))).sum()
    }

    fn profit(&self, seating: &Seating) -> f64 {
        self.earnings(seating) - f64::from(seating.symbols().count_ones())
    }

    fn any_of(&mut self, set: impl Into<u64> + Copy) -> Option<usize> {
        ones(set).nth(self.rng.usize(..set.into().count_ones().max(1) as usize))
    }

    /// A change of basis, after which some slot reads one symbol fewer.
    fn exchange(&mut self) {
        let Some(slot) = self.any_of(self.seating.seated) else { return };
        let vector = self.seating.vectors[slot];
        let Some(kept) = self.any_of(vector) else { return };
        let Some(spared) = self.any_of(vector ^ 1 << kept) else { return };
        self.seating
            .vectors
            .iter_mut()
            .for_each(|vector| *vector ^= (*vector >> kept & 1) << spared);
    }

    fn unseat(&mut self) {
        for _ in 0..self.rng.usize(UNSEATED) {
            if let Some(slot) = self.any_of(self.seating.seated) {
                self.seating.seated ^= 1 << slot;
            }
        }
    }

    /// Seats whatever fits and earns, about the dearest first, while the earnings could reach `least`.
    fn fill(&mut self, least: f64, waiting: &mut Vec<(f64, usize)>) {
        let unseated = (0..self.worth.len()).filter(|slot| self.seating.seated >> slot & 1 == 0);
        waiting.clear();
        waiting
            .extend(unseated.map(|slot| (self.worth[slot] * (1.0 - NOISE * self.rng.f64()), slot)));
        waiting.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let hoped: f64 = waiting.iter().map(|entry| self.worth[entry.1]).sum();
        let mut room = self.earnings(&self.seating) + hoped - least;
        for &(_, slot) in waiting.iter() {
            let hidden = self.hidden_rows(slot);
            let most = 1.0 + room.min(self.worth[slot]) / self.toll[slot];
            let paid = self.seating.read_by(self.siblings[slot]);
            if let Some(vector) = self.lightest(slot, &hidden, most as u32, paid) {
                self.seat(slot, vector, hidden);
                room += self.earns(slot, vector & !paid);
            }
            room -= self.worth[slot];
            if room < if self.siblings[slot] == 0 { 0.0 } else { -WINDFALL } {
                return;
            }
        }
    }

    /// Seats an empty slot of the receiver with this vector, if that fits.
    pub(super) fn offer(&mut self, receiver: usize, vector: Word) {
        let mut slots = self.receivers.iter().positions(|&owner| owner == receiver);
        let Some(slot) = slots.find(|slot| self.seating.seated >> slot & 1 == 0) else { return };
        let (hidden, lacked) = (self.hidden_rows(slot), self.lacked(slot));
        let fits = hidden.meets(vector) && ones(lacked).all(|other| self.rows[other].admit(vector));
        if fits && vector & !self.symbols == 0 {
            self.seat(slot, vector, hidden);
        }
    }

    /// The rows that are hidden from all seated slots that do not know the part.
    fn hidden_rows(&self, part: usize) -> Subspace {
        let blind = ones(self.blind[part] & self.seating.seated);
        Subspace::orthogonal(self.symbols, blind.map(|other| self.seating.vectors[other]))
    }

    /// The seated parts that the slot lacks, with their rows worked out.
    fn lacked(&mut self, slot: usize) -> Slots {
        let lacked = self.lacks[slot] & self.seating.seated;
        for part in ones(lacked & !self.known) {
            let mut others = self.hidden_rows(part);
            let one = others.restrict(self.seating.vectors[part]);
            self.rows[part] = Rows { one, others };
        }
        self.known |= lacked;
        lacked
    }

    /// A light vector, with at most so many symbols that are not `paid` for, that meets one of the
    /// slot's `own` rows and leaves every other part a row.
    fn lightest(&mut self, slot: usize, hidden: &Subspace, most: u32, paid: Word) -> Option<Word> {
        if hidden.basis().is_empty() {
            return None;
        }
        let lacked = self.lacked(slot);
        let has_choice = |part: &usize| !self.rows[*part].others.basis().is_empty();
        let free: Slots = ones(lacked).filter(has_choice).map(|part| 1 << part).sum();
        let fixed = ones(lacked & !free).map(|part| self.rows[part].one);
        let fits =
            |vector| hidden.meets(vector) && ones(free).all(|other| self.rows[other].admit(vector));
        let mut options = Subspace::orthogonal(self.symbols, fixed);
        hidden.basis().iter().any(|&row| options.meets(row)).then_some(())?;
        options.lightest(most, paid, &mut self.rng, fits)
    }

    fn seat(&mut self, slot: usize, vector: Word, mut others: Subspace) {
        ones(self.lacks[slot] & self.known).for_each(|other| self.rows[other].hide_from(vector));
        self.rows[slot] = Rows { one: others.restrict(vector), others };
        self.seating.vectors[slot] = vector;
        self.seating.seated |= 1 << slot;
        self.known |= 1 << slot;
    }
}
