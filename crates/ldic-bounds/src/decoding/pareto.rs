//! Every scalar code of every small subproblem that no other beats in both length and localities.

use itertools::Itertools;
use ldic_core::Search;
use ldic_field::Gf;
use ldic_graph::Digraph;
use rustc_hash::FxHashMap;

use super::assignment::{Board, Seat};
use super::space::Space;
use super::vectors::Decoding;
use crate::bits::Bits;

const WORDS: usize = 4;

/// The most receivers of a subproblem: each has one byte of a [`Profile`], and the length another.
const LARGEST: usize = 7;

/// Each member's reads beyond the first, a byte each from the lowest, and the length in the top byte.
type Profile = u64;

fn beats(a: Profile, b: Profile) -> bool {
    const TOPS: u64 = 0x8080_8080_8080_8080;
    ((b | TOPS) - a) & TOPS == TOPS
}

/// The Pareto-optimal scalar codes of the subproblems with up to `largest` receivers (at most 7),
/// the small ones first, until `nodes` nodes are used. Those that only add an uncoded receiver to
/// a smaller one are left out, as are lengths with more than 256 decoding vectors.
pub fn pareto_decodings(
    digraph: &Digraph,
    field: &Gf,
    largest: usize,
    mut nodes: usize,
    search: &Search,
) -> Vec<Decoding> {
    let spaces: Vec<_> = (1..LARGEST)
        .map_while(|length| Space::new(field, length, 64 * WORDS).map(Vectors::new))
        .collect();
    let mut fronts = FxHashMap::from_iter([(Vec::new(), vec![0])]);
    let mut found = Vec::new();
    for members in
        (1..=largest.min(LARGEST)).flat_map(|size| (0..digraph.order()).combinations(size))
    {
        let mut front = Vec::new();
        for place in 0..members.len() {
            for &smaller in &fronts[&[&members[..place], &members[place + 1..]].concat()] {
                let (low, rest) =
                    (smaller & ((1 << (8 * place)) - 1), smaller << 8 >> 8 >> (8 * place));
                admit(
                    &mut front,
                    low | rest << (8 * place + 8) | ((smaller >> 56) + 1) << 56,
                    None,
                );
            }
        }
        // A message that nobody here knows might as well be sent uncoded.
        if members
            .iter()
            .all(|&message| members.iter().any(|&receiver| digraph.has_arc(receiver, message)))
        {
            let shortest =
                front.iter().map(|entry| entry.0 >> 56).min().unwrap_or(0).saturating_sub(2)
                    as usize;
            for vectors in spaces.iter().take(members.len() - 1).skip(shortest.saturating_sub(1)) {
                let board = Board::new(digraph, &members, &vectors.space);
                let mut tree =
                    Tree { vectors, board: &board, front: &mut front, nodes: &mut nodes };
                tree.explore(&board.empty(), 0, (vectors.space.length as u64) << 56, u32::MAX, 0);
            }
        }
        fronts.insert(members, front.iter().map(|entry| entry.0).collect());
        found.extend(front.into_iter().filter_map(|entry| entry.1));
        if nodes == 0 || search.is_over() {
            break;
        }
    }
    found
}

type Front = Vec<(Profile, Option<Decoding>)>;

fn admit(front: &mut Front, profile: Profile, decoding: Option<Decoding>) {
    if !front.iter().any(|entry| beats(entry.0, profile)) {
        front.retain(|entry| !beats(profile, entry.0));
        front.push((profile, decoding));
    }
}

/// A space's vectors from the lightest, with what decides whether one breaks a symmetry.
///
/// Permuting or scaling the symbols changes no locality, so only the matrix that comes first in
/// dictionary order is tried, where the digit 1 comes first and 0 last.
struct Vectors {
    space: Space,
    shapes: Vec<Shape>,
}

struct Shape {
    vector: usize,
    support: u32,
    /// The places with a digit above 1.
    scaled: u32,
    /// The places whose digit equals the next.
    level: u32,
    /// The places whose digit should come after the next.
    unsorted: u32,
}

impl Vectors {
    fn new(space: Space) -> Self {
        let shape = |vector| {
            let digits: Vec<_> = space.digits(vector).collect();
            let places = |holds: fn(u16, u16) -> bool| {
                (0..digits.len())
                    .filter(|&k| holds(digits[k], digits.get(k + 1).copied().unwrap_or(0)))
                    .map(|k| 1 << k)
                    .sum()
            };
            let unsorted = places(|digit, next| digit.wrapping_sub(1) > next.wrapping_sub(1));
            Shape {
                vector,
                support: places(|digit, _| digit > 0),
                scaled: places(|digit, _| digit > 1),
                level: places(|digit, next| digit == next),
                unsorted,
            }
        };
        let shapes = space
            .points::<WORDS>()
            .iter()
            .map(shape)
            .sorted_by_key(|shape| shape.support.count_ones())
            .collect();
        Self { space, shapes }
    }
}

struct Tree<'a> {
    vectors: &'a Vectors,
    board: &'a Board<'a>,
    front: &'a mut Front,
    nodes: &'a mut usize,
}

impl Tree<'_> {
    /// `tied` holds the symbols that are the same as the next so far, and `used` those not zero.
    fn explore(
        &mut self,
        seats: &[Seat<WORDS>],
        receiver: usize,
        profile: Profile,
        tied: u32,
        used: u32,
    ) {
        let Some(seat) = seats.get(receiver) else {
            return admit(self.front, profile, Some(self.board.decoding(seats)));
        };
        let mut below = Vec::new();
        for shape in self.vectors.shapes.iter().filter(|shape| {
            seat.options.contains(shape.vector)
                && shape.unsorted & tied == 0
                && shape.scaled & !used == 0
        }) {
            let profile = profile + (u64::from(shape.support.count_ones() - 1) << (8 * receiver));
            if *self.nodes == 0 || self.front.iter().any(|entry| beats(entry.0, profile)) {
                return;
            }
            *self.nodes -= 1;
            seats.clone_into(&mut below);
            self.board.assign(&mut below, receiver, shape.vector);
            if below[receiver + 1..].iter().all(|seat| seat.options != Bits::EMPTY) {
                self.explore(
                    &below,
                    receiver + 1,
                    profile,
                    tied & shape.level,
                    used | shape.support,
                );
            }
        }
    }
}
