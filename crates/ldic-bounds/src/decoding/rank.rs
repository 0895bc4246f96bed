//! Is there a scalar code of a given length? Backtracking on decoding vectors, up to a change of
//! basis: an acyclic set takes unit vectors, and each new dimension enters as a unit vector.

use ldic_core::Search;
use ldic_field::Gf;
use ldic_graph::Digraph;

use super::assignment::{Board, Seat};
use super::space::Space;
use super::vectors::Decoding;
use crate::bits::Bits;

/// The end of a search with limited effort.
pub enum Outcome {
    /// There is such a code.
    Found(Decoding),
    /// There is none.
    Impossible,
    /// More effort might settle it.
    Unfinished,
    /// No effort would: the method cannot take on this size.
    TooLarge,
}

/// Searches about `nodes` nodes for a code of this length, which is at least that of `acyclic`.
pub fn decoding_of_length(
    digraph: &Digraph,
    field: &Gf,
    acyclic: &[usize],
    length: usize,
    nodes: usize,
    search: &Search,
) -> Outcome {
    let most = if field.size() == 2 { 1 << 10 } else { 1 << 16 };
    let Some(space) = Space::new(field, length, most)
        .filter(|space| digraph.order().pow(2) * space.size() < 1 << 26)
    else {
        return Outcome::TooLarge;
    };
    let members: Vec<_> = (0..digraph.order()).collect();
    let mut tree = Tree { board: Board::new(digraph, &members, &space), nodes, search };
    match space.size() {
        ..=64 => tree.start::<1>(acyclic),
        65..=256 => tree.start::<4>(acyclic),
        257..=1024 => tree.start::<16>(acyclic),
        _ => tree.start::<1024>(acyclic),
    }
}

struct Tree<'a> {
    board: Board<'a>,
    nodes: usize,
    search: &'a Search,
}

impl Tree<'_> {
    fn start<const W: usize>(&mut self, acyclic: &[usize]) -> Outcome {
        let mut seats = self.board.empty::<W>();
        for (place, &receiver) in acyclic.iter().enumerate() {
            self.board.assign(&mut seats, receiver, self.board.space.unit(place));
        }
        self.explore(&seats, acyclic.len())
    }

    fn explore<const W: usize>(&mut self, seats: &[Seat<W>], used: usize) -> Outcome {
        let fresh = self.board.space.unit(used);
        let allowed = Box::new(Bits::<W>::below(fresh + 1));
        let open = seats.iter().enumerate().filter(|(_, seat)| seat.vector == 0);
        let Some((_, receiver)) =
            open.map(|(receiver, seat)| ((seat.options & *allowed).len(), receiver)).min()
        else {
            return Outcome::Found(self.board.decoding(seats));
        };
        let mut below = Vec::new();
        for vector in (seats[receiver].options & *allowed).iter() {
            if self.nodes == 0 || (W > 16 || self.nodes.is_multiple_of(64)) && self.search.is_over()
            {
                return Outcome::Unfinished;
            }
            self.nodes -= 1;
            seats.clone_into(&mut below);
            self.board.assign(&mut below, receiver, vector);
            if below.iter().all(|seat| seat.vector != 0 || seat.options != Bits::EMPTY) {
                match self.explore(&below, used + usize::from(vector == fresh)) {
                    Outcome::Impossible => {}
                    outcome => return outcome,
                }
            }
        }
        Outcome::Impossible
    }
}
