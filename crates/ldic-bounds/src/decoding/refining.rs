//! From given binary codes to more profitable ones.
//!
//! Serving one part to receiver `i` earns `worth[i]`, and each read beyond its parts costs `toll[i]`.
//! The search starts from some codes side by side, and keeps those that earn more than their length.
//! The starts need not be binary or disjoint: what does not fit is left out.

use fastrand::Rng;
use itertools::Itertools;
use ldic_core::Search;
use ldic_graph::Digraph;

use super::annealing::{Annealing, MOST_SLOTS};
use super::vectors::Decoding;
use super::words::Word;

const SCALAR_TEMPERATURE: f64 = 0.06;

/// A vector code is far from the scalar codes that it beats, so its search runs hotter.
const VECTOR_TEMPERATURES: [f64; 3] = [0.08, 0.15, 0.25];

/// The queries of a code: for each part, its receiver and the symbols that it is decoded from.
pub type Queries = Vec<(usize, Vec<usize>)>;

/// The codes that a search looks among.
#[derive(Clone, Copy)]
pub enum CodeKind {
    /// A receiver gets at most one part.
    Scalar,
    /// A receiver may get one part more than in all starts together.
    Vector,
}

/// The profitable codes after so many moves.
pub fn refined_decodings(
    digraph: &Digraph,
    kind: CodeKind,
    worth: &[f64],
    toll: &[f64],
    starts: &[&Queries],
    moves: usize,
    search: &Search,
) -> Vec<Decoding> {
    let mut rng = Rng::with_seed(search.seed());
    let (seats, length) = side_by_side(starts);
    let mut all = (0..digraph.order()).collect_vec();
    rng.shuffle(&mut all);
    let valued =
        seats.iter().map(|seat| seat.0).chain(all).filter(|&receiver| worth[receiver] > 0.0);
    let (slots, temperature) = match kind {
        CodeKind::Scalar => (valued.unique().take(MOST_SLOTS).collect(), SCALAR_TEMPERATURE),
        CodeKind::Vector => {
            let temperature = VECTOR_TEMPERATURES[rng.usize(..VECTOR_TEMPERATURES.len())];
            (valued.take(MOST_SLOTS).collect(), temperature)
        }
    };
    let mut annealing = Annealing::new(digraph, slots, worth, toll, length, rng);
    seats.into_iter().for_each(|(receiver, vector)| annealing.offer(receiver, vector));
    annealing.run(moves, temperature, search)
}

/// The decoding vectors of the codes that fit into one word together, and their length.
fn side_by_side(codes: &[&Queries]) -> (Vec<(usize, Word)>, usize) {
    let (mut seats, mut length) = (Vec::new(), 0);
    for code in codes {
        let used = code.iter().flat_map(|query| &query.1).max().map_or(0, |last| last + 1);
        if length + used <= Word::BITS as usize {
            let vector = |query: &[usize]| query.iter().map(|symbol| 1 << (length + symbol)).sum();
            seats.extend(code.iter().map(|(receiver, query)| (*receiver, vector(query))));
            length += used;
        }
    }
    (seats, length)
}
