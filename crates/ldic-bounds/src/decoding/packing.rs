//! Local search for short binary codes that serve valuable receivers.
//!
//! The state is a low-rank fitting matrix of a subproblem, held as its decoding vectors. A move
//! takes a few receivers out and then seats whoever fits, the most profitable first.

use fastrand::Rng;
use ldic_core::Search;
use ldic_field::Gf;
use ldic_graph::Digraph;

use super::assignment::{Board, Seat};
use super::space::Space;
use super::vectors::Decoding;
use crate::bits::Bits;

const WORDS: usize = 4;

/// Codes of each length from 2 to 8 that earn more than their length, after `moves` moves each.
/// Serving receiver `i` earns `worth[i]`, less `toll[i]` for each read beyond its first.
pub fn profitable_decodings(
    digraph: &Digraph,
    worth: &[f64],
    toll: &[f64],
    moves: usize,
    search: &Search,
) -> Vec<Decoding> {
    let members: Vec<_> = (0..digraph.order()).filter(|&receiver| worth[receiver] > 0.0).collect();
    let [worth, toll] = [worth, toll]
        .map(|values| members.iter().map(|&member| values[member]).collect::<Vec<_>>());
    let mut rng = Rng::with_seed(search.seed());
    let best_of_length = |space: Space| {
        let board = Board::new(digraph, &members, &space);
        let weighing =
            |weight| (1..space.size()).filter(|vector| vector.count_ones() == weight).collect();
        let by_weight = (1..=space.length as u32).map(weighing).collect();
        let mut packer =
            Packer { board: &board, worth: &worth, toll: &toll, by_weight, rng: rng.fork() };
        let (profit, seats) = packer.improve(moves, search);
        (profit > space.length as f64 + 1e-7).then(|| board.decoding(&seats))
    };
    (2..members.len())
        .map_while(|length| Space::new(&Gf::BINARY, length, 64 * WORDS))
        .take_while(|_| !search.is_over())
        .filter_map(best_of_length)
        .collect()
}

struct Packer<'a> {
    board: &'a Board<'a>,
    worth: &'a [f64],
    toll: &'a [f64],
    by_weight: Vec<Bits<WORDS>>,
    rng: Rng,
}

impl Packer<'_> {
    fn improve(&mut self, moves: usize, search: &Search) -> (f64, Vec<Seat<WORDS>>) {
        let empty = self.board.empty();
        let (mut best, mut current) = ((0.0, empty.clone()), (0.0, empty.clone()));
        for _ in (0..moves).take_while(|_| !search.is_over()) {
            let seated: Vec<_> =
                current.1.iter().enumerate().filter(|(_, seat)| seat.vector != 0).collect();
            let mut seats = empty.clone();
            for (receiver, seat) in &seated {
                if self.rng.usize(..seated.len()) >= 3 {
                    self.board.assign(&mut seats, *receiver, seat.vector);
                }
            }
            self.fill(&mut seats);
            let seated = seats.iter().enumerate().filter(|(_, seat)| seat.vector != 0);
            let profit: f64 = seated
                .map(|(receiver, seat)| self.earns(receiver, seat.vector.count_ones() as usize - 1))
                .sum();
            if profit > best.0 {
                best = (profit, seats.clone());
            }
            if profit >= current.0 - 0.05 * self.rng.f64() {
                current = (profit, seats);
            }
        }
        best
    }

    fn earns(&self, receiver: usize, extra_reads: usize) -> f64 {
        self.worth[receiver] - self.toll[receiver] * extra_reads as f64
    }

    fn fill(&mut self, seats: &mut [Seat<WORDS>]) {
        loop {
            let mut best = (0.0, None);
            for (receiver, seat) in seats
                .iter()
                .enumerate()
                .filter(|(_, seat)| seat.vector == 0 && seat.options != Bits::EMPTY)
            {
                let extra_reads = self
                    .by_weight
                    .iter()
                    .position(|&vectors| seat.options & vectors != Bits::EMPTY)
                    .unwrap_or(0);
                let appeal = self.earns(receiver, extra_reads) * (1.0 + self.rng.f64() / 2.0);
                if appeal > best.0 {
                    best = (appeal, Some((receiver, seat.options & self.by_weight[extra_reads])));
                }
            }
            let Some((receiver, options)) = best.1 else { return };
            let vector = options
                .iter()
                .nth(self.rng.usize(..options.len()))
                .expect("the choice is in range");
            self.board.assign(seats, receiver, vector);
        }
    }
}
