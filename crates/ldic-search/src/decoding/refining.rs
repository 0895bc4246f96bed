//! From given binary codes to more profitable ones.
//!
//! Serving one part to receiver `i` earns `worth[i]`, and each read beyond its parts costs `toll[i]`.
//! The searches start from some codes side by side, and return those that earn more than their length.
//! The starts need not be binary or disjoint: what does not fit is left out.

use fastrand::Rng;
use itertools::Itertools;
use ldic_graph::{Digraph, Search};

use super::annealing::{Annealing, MOST_SLOTS};
use super::vectors::Decoding;
use super::words::Word;

const SCALAR_TEMPERATURE: f64 = 0.06;

/// A vector code is far from the scalar codes that it beats, so its search runs hotter.
const VECTOR_TEMPERATURES: [f64; 3] = [0.08, 0.15, 0.25];

/// The queries of a code: for each part, its receiver and the symbols that it is decoded from.
pub type Queries = Vec<(usize, Vec<usize>)>;

/// Scalar codes, after so many moves.
pub fn refined_decodings(
    digraph: &Digraph,
    worth: &[f64],
    toll: &[f64],
    starts: &[&Queries],
    moves: usize,
    search: &Search,
) -> Vec<Decoding> {
    let mut start = Start::new(starts, search);
    let slots = start.receivers(worth).unique().take(MOST_SLOTS).collect();
    start.annealing(digraph, slots, worth, toll).run(moves, SCALAR_TEMPERATURE, search)
}

/// Vector codes, after so many moves. A receiver may get one part more than in all starts together.
pub fn vector_decodings(
    digraph: &Digraph,
    worth: &[f64],
    toll: &[f64],
    starts: &[&Queries],
    moves: usize,
    search: &Search,
) -> Vec<Decoding> {
    let mut start = Start::new(starts, search);
    let slots = start.receivers(worth).take(MOST_SLOTS).collect();
    let temperature = VECTOR_TEMPERATURES[start.rng.usize(..VECTOR_TEMPERATURES.len())];
    start.annealing(digraph, slots, worth, toll).run(moves, temperature, search)
}

/// The codes that fit into one word together.
struct Start {
    /// The receiver and the decoding vector of each part.
    seats: Vec<(usize, Word)>,
    length: usize,
    rng: Rng,
}

impl Start {
    fn new(codes: &[&Queries], search: &Search) -> Self {
        let (mut seats, mut length) = (Vec::new(), 0);
        for code in codes {
            let own = code.iter().flat_map(|query| &query.1).max().map_or(0, |last| last + 1);
            if length + own <= Word::BITS as usize {
                let vector =
                    |query: &[usize]| query.iter().map(|symbol| 1 << (length + symbol)).sum();
                seats.extend(code.iter().map(|(receiver, query)| (*receiver, vector(query))));
                length += own;
            }
        }
        Self { seats, length, rng: Rng::with_seed(search.seed()) }
    }

    /// The receiver of each part, and then all once more in random order, but for the worthless.
    fn receivers(&mut self, worth: &[f64]) -> impl Iterator<Item = usize> {
        let mut all = (0..worth.len()).collect_vec();
        self.rng.shuffle(&mut all);
        self.seats.iter().map(|seat| seat.0).chain(all).filter(|&own| worth[own] > 0.0)
    }

    fn annealing(
        self,
        digraph: &Digraph,
        slots: Vec<usize>,
        worth: &[f64],
        toll: &[f64],
    ) -> Annealing {
        let mut annealing = Annealing::new(digraph, slots, worth, toll, self.length, self.rng);
        self.seats.into_iter().for_each(|(receiver, vector)| annealing.offer(receiver, vector));
        annealing
    }
}
