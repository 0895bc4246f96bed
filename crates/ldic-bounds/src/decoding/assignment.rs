//! Giving receivers scalar decoding vectors one at a time, while tracking the vectors that each
//! other receiver could still take.

use ldic_graph::Digraph;

use super::space::Space;
use super::vectors::Decoding;
use crate::bits::Bits;

/// An induced subproblem and a space, whose receivers are numbered by their place in `members`.
pub(super) struct Board<'a> {
    pub(super) space: &'a Space,
    pub(super) members: &'a [usize],
    /// For each receiver, the other messages that it does not know.
    lacks: Vec<Vec<usize>>,
    /// For each message, the other receivers that do not know it.
    blind: Vec<Vec<usize>>,
}

/// What is settled about one receiver.
#[derive(Clone, Copy)]
pub(super) struct Seat<const W: usize> {
    /// Its decoding vector; zero until it has one.
    pub(super) vector: usize,
    /// The vectors that it could still take.
    pub(super) options: Bits<W>,
    /// The span of the vectors of those who do not know its message.
    span: Bits<W>,
    /// That span with its own vector.
    hull: Bits<W>,
}

impl<'a> Board<'a> {
    pub(super) fn new(digraph: &Digraph, members: &'a [usize], space: &'a Space) -> Self {
        let lists = |arc: &dyn Fn(usize, usize) -> bool| {
            let list = |a: usize| {
                (0..members.len()).filter(|&b| a != b && !arc(members[a], members[b])).collect()
            };
            (0..members.len()).map(list).collect()
        };
        Self {
            space,
            members,
            lacks: lists(&|a, b| digraph.has_arc(a, b)),
            blind: lists(&|a, b| digraph.has_arc(b, a)),
        }
    }

    pub(super) fn empty<const W: usize>(&self) -> Vec<Seat<W>> {
        vec![
            Seat {
                vector: 0,
                options: self.space.points(),
                span: Bits::below(1),
                hull: Bits::EMPTY
            };
            self.members.len()
        ]
    }

    /// Gives a receiver one of its options.
    pub(super) fn assign<const W: usize>(
        &self,
        seats: &mut [Seat<W>],
        receiver: usize,
        vector: usize,
    ) {
        seats[receiver].vector = vector;
        seats[receiver].hull = self.space.extend(&seats[receiver].span, vector);
        self.protect(seats, receiver);
        for &message in &self.lacks[receiver] {
            let seat = &mut seats[message];
            if seat.span.contains(vector) {
                continue;
            }
            seat.span = self.space.extend(&seat.span, vector);
            if seat.vector == 0 {
                seat.options = seat.options - seat.span;
            } else {
                seat.hull = self.space.extend(&seat.hull, vector);
                self.protect(seats, message);
            }
        }
    }

    /// Bars the vectors that would bring this message's vector into the span that must avoid it.
    fn protect<const W: usize>(&self, seats: &mut [Seat<W>], message: usize) {
        let barred = seats[message].hull - seats[message].span;
        for &receiver in &self.blind[message] {
            seats[receiver].options = seats[receiver].options - barred;
        }
    }

    /// The decoding of the receivers that have a vector.
    pub(super) fn decoding<const W: usize>(&self, seats: &[Seat<W>]) -> Decoding {
        let seated = self.members.iter().zip(seats).filter(|(_, seat)| seat.vector != 0);
        let (slots, vectors) =
            seated.map(|(&member, seat)| (member, self.space.entries(seat.vector))).unzip();
        Decoding { order: self.space.field.size(), length: self.space.length, slots, vectors }
    }
}
