//! Annealing from a given binary scalar code to more profitable ones.
//!
//! A decoding vector is one word. A move takes a few receivers out and seats whoever then fits, each
//! with its lightest vector, or it adds one symbol to another. No encoder is kept: for each message,
//! the search knows the space of all rows of the encoder that would still do.

use std::ops::RangeInclusive;

use fastrand::Rng;
use itertools::Itertools;
use ldic_graph::{Digraph, Search};

use super::vectors::Decoding;
use super::words::{Subspace, Word, is_odd};
use crate::bits::ones;

/// The receivers that take part are the bits of one of these.
type Receivers = u64;

const MOST_RECEIVERS: usize = Receivers::BITS as usize;

/// Every read costs at least this, which keeps vectors light where reads are free.
const LEAST_TOLL: f64 = 1e-5;

/// Profits below this are errors of floating point.
const TOLERANCE: f64 = 1e-7;

/// A move that loses this many symbols is taken once in `e` times.
const TEMPERATURE: f64 = 0.06;

/// How many receivers a move takes out.
const UNSEATED: RangeInclusive<usize> = 2..=6;

/// In the queue for seats, a receiver's worth is lowered by up to this share.
const NOISE: f64 = 0.7;

/// The queries of a scalar code: each receiver with the symbols that it reads.
pub type Queries = Vec<(usize, Vec<usize>)>;

/// Codes that earn more than their length, after so many moves from these codes side by side.
/// Serving receiver `i` earns `worth[i]`, less `toll[i]` for each read beyond its first.
///
/// The starts need not be binary or disjoint: a receiver that does not fit is left out.
pub fn refined_decodings(
    digraph: &Digraph,
    worth: &[f64],
    toll: &[f64],
    starts: &[&Queries],
    moves: usize,
    search: &Search,
) -> Vec<Decoding> {
    let mut rng = Rng::with_seed(search.seed());
    let (seats, length) = side_by_side(starts);
    let mut others = (0..digraph.order()).collect_vec();
    rng.shuffle(&mut others);
    let valued = seats.iter().map(|seat| seat.0).chain(others).filter(|&own| worth[own] > 0.0);
    let members = valued.unique().take(MOST_RECEIVERS).collect_vec();
    // No code of one symbol is more than a clique.
    let length = length.max(2);
    let mut annealing = Annealing::new(digraph, &members, worth, toll, length, rng);
    for (receiver, vector) in seats {
        if let Some(place) = members.iter().position(|&member| member == receiver) {
            annealing.offer(place, vector);
        }
    }
    let best = annealing.run(moves, search);
    let blocks = best.blocks().into_iter();
    let profitable = blocks.filter(|block| annealing.profit(block) > TOLERANCE);
    profitable.map(|block| block.decoding(&members)).collect()
}

/// The decoding vectors of the codes that fit into one word together, and their length.
fn side_by_side(codes: &[&Queries]) -> (Vec<(usize, Word)>, usize) {
    let (mut seats, mut length) = (Vec::new(), 0);
    for code in codes {
        let own = code.iter().flat_map(|query| &query.1).max().map_or(0, |last| last + 1);
        if length + own <= Word::BITS as usize {
            let vector = |query: &[usize]| query.iter().map(|symbol| 1 << (length + symbol)).sum();
            seats.extend(code.iter().map(|(receiver, query)| (*receiver, vector(query))));
            length += own;
        }
    }
    (seats, length)
}

/// Decoding vectors for some of the receivers.
#[derive(Clone, Copy)]
struct Seating {
    seated: Receivers,
    vectors: [Word; MOST_RECEIVERS],
}

impl Seating {
    /// The symbols that anybody reads.
    fn symbols(&self) -> Word {
        ones(self.seated).fold(0, |read, receiver| read | self.vectors[receiver])
    }

    /// The least groups that read no symbol in common, each of which has a code of its own.
    fn blocks(&self) -> Vec<Self> {
        let mut blocks: Vec<Self> = Vec::new();
        for receiver in ones(self.seated) {
            let joined = blocks.extract_if(.., |own| own.symbols() & self.vectors[receiver] != 0);
            let seated = joined.fold(1 << receiver, |all, own| all | own.seated);
            blocks.push(Self { seated, ..*self });
        }
        blocks
    }

    fn decoding(&self, members: &[usize]) -> Decoding {
        let slots = ones(self.seated).map(|own| (members[own], self.vectors[own].into()));
        Decoding::binary(slots, self.symbols().into())
    }
}

/// The rows of the encoder that a seated message can have: `one` plus any member of `others`.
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

struct Annealing {
    worth: Vec<f64>,
    toll: Vec<f64>,
    /// For each receiver, the other messages that it does not know.
    lacks: Vec<Receivers>,
    /// For each message, the other receivers that do not know it.
    blind: Vec<Receivers>,
    symbols: Word,
    seating: Seating,
    rows: Vec<Rows>,
    /// The messages whose rows are worked out for the present seating.
    known: Receivers,
    rng: Rng,
}

impl Annealing {
    fn new(
        digraph: &Digraph,
        members: &[usize],
        worth: &[f64],
        toll: &[f64],
        length: usize,
        rng: Rng,
    ) -> Self {
        let masks = |arc: &dyn Fn(usize, usize) -> bool| {
            let others = |&a: &usize| members.iter().positions(move |&b| a != b && !arc(a, b));
            members.iter().map(|own| others(own).map(|place| 1 << place).sum()).collect()
        };
        Self {
            worth: members.iter().map(|&member| worth[member]).collect(),
            toll: members.iter().map(|&member| toll[member].max(LEAST_TOLL)).collect(),
            lacks: masks(&|a, b| digraph.has_arc(a, b)),
            blind: masks(&|a, b| digraph.has_arc(b, a)),
            symbols: Word::MAX >> (Word::BITS as usize - length),
            seating: Seating { seated: 0, vectors: [0; MOST_RECEIVERS] },
            rows: vec![Rows { one: 0, others: Subspace::on(0) }; members.len()],
            known: 0,
            rng,
        }
    }

    /// The most profitable seating that it passes.
    fn run(&mut self, moves: usize, search: &Search) -> Seating {
        let mut kept = self.earnings(&self.seating);
        let mut best = (self.profit(&self.seating), self.seating);
        let mut waiting = Vec::new();
        for step in (0..moves).take_while(|step| step % 64 != 0 || !search.is_over()) {
            let (before, least) = (self.seating, kept + TEMPERATURE * self.rng.f64().ln());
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
        best.1
    }

    fn earns(&self, receiver: usize, vector: Word) -> f64 {
        self.worth[receiver] - self.toll[receiver] * f64::from(vector.count_ones() - 1)
    }

    fn earnings(&self, seating: &Seating) -> f64 {
        ones(seating.seated).map(|own| self.earns(own, seating.vectors[own])).sum()
    }

    fn profit(&self, seating: &Seating) -> f64 {
        self.earnings(seating) - f64::from(seating.symbols().count_ones())
    }

    fn any_of(&mut self, set: impl Into<u64> + Copy) -> Option<usize> {
        ones(set).nth(self.rng.usize(..set.into().count_ones().max(1) as usize))
    }

    /// A change of basis, after which some receiver reads one symbol fewer.
    fn exchange(&mut self) {
        let Some(receiver) = self.any_of(self.seating.seated) else { return };
        let vector = self.seating.vectors[receiver];
        let Some(kept) = self.any_of(vector) else { return };
        let Some(spared) = self.any_of(vector ^ 1 << kept) else { return };
        self.seating.vectors.iter_mut().for_each(|own| *own ^= (*own >> kept & 1) << spared);
    }

    fn unseat(&mut self) {
        for _ in 0..self.rng.usize(UNSEATED) {
            if let Some(receiver) = self.any_of(self.seating.seated) {
                self.seating.seated ^= 1 << receiver;
            }
        }
    }

    /// Seats whoever fits and earns, about the dearest first, while the earnings could reach `least`.
    fn fill(&mut self, least: f64, waiting: &mut Vec<(f64, usize)>) {
        let unseated = (0..self.worth.len()).filter(|own| self.seating.seated >> own & 1 == 0);
        waiting.clear();
        waiting.extend(unseated.map(|own| (self.worth[own] * (1.0 - NOISE * self.rng.f64()), own)));
        waiting.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let hoped: f64 = waiting.iter().map(|own| self.worth[own.1]).sum();
        let mut room = self.earnings(&self.seating) + hoped - least;
        for &(_, receiver) in waiting.iter() {
            let own = self.hidden_rows(receiver);
            let most = 1.0 + room.min(self.worth[receiver]) / self.toll[receiver];
            if let Some(vector) = self.lightest(receiver, &own, most as u32) {
                self.seat(receiver, vector, own);
                room += self.earns(receiver, vector);
            }
            room -= self.worth[receiver];
            if room < 0.0 {
                return;
            }
        }
    }

    /// Seats the receiver with this vector, if that fits.
    fn offer(&mut self, receiver: usize, vector: Word) {
        let (own, lacked) = (self.hidden_rows(receiver), self.lacked(receiver));
        let fits = own.meets(vector) && ones(lacked).all(|other| self.rows[other].admit(vector));
        if fits && vector & !self.symbols == 0 && self.seating.seated >> receiver & 1 == 0 {
            self.seat(receiver, vector, own);
        }
    }

    /// The rows that are hidden from all seated receivers that do not know the message.
    fn hidden_rows(&self, message: usize) -> Subspace {
        let blind = ones(self.blind[message] & self.seating.seated);
        Subspace::orthogonal(self.symbols, blind.map(|own| self.seating.vectors[own]))
    }

    /// The seated messages that the receiver lacks, with their rows worked out.
    fn lacked(&mut self, receiver: usize) -> Receivers {
        let lacked = self.lacks[receiver] & self.seating.seated;
        for message in ones(lacked & !self.known) {
            let mut others = self.hidden_rows(message);
            let one = others.restrict(self.seating.vectors[message]);
            self.rows[message] = Rows { one, others };
        }
        self.known |= lacked;
        lacked
    }

    /// A light vector, of at most this weight, that meets one of the receiver's `own` rows and leaves
    /// every other message a row.
    fn lightest(&mut self, receiver: usize, own: &Subspace, most: u32) -> Option<Word> {
        if own.basis().is_empty() {
            return None;
        }
        let lacked = self.lacked(receiver);
        let has_choice = |message: &usize| !self.rows[*message].others.basis().is_empty();
        let free: Receivers = ones(lacked).filter(has_choice).map(|message| 1 << message).sum();
        let fixed = ones(lacked & !free).map(|message| self.rows[message].one);
        let fits = |vector| own.meets(vector) && ones(free).all(|own| self.rows[own].admit(vector));
        let mut options = Subspace::orthogonal(self.symbols, fixed);
        own.basis().iter().any(|&row| options.meets(row)).then_some(())?;
        options.lightest(most, &mut self.rng, fits)
    }

    fn seat(&mut self, receiver: usize, vector: Word, mut others: Subspace) {
        ones(self.lacks[receiver] & self.known).for_each(|own| self.rows[own].hide_from(vector));
        self.rows[receiver] = Rows { one: others.restrict(vector), others };
        self.seating.vectors[receiver] = vector;
        self.seating.seated |= 1 << receiver;
        self.known |= 1 << receiver;
    }
}
