//! Where the parts of a code lie in messages of given lengths.

use std::iter::repeat_n;
use std::ops::Range;

use ldic_code::{Code, LinearCode, Term};
use ldic_core::Rational;
use ldic_graph::Message;

use crate::Error;

/// The parts of all messages, numbered message after message.
#[derive(Clone, Debug)]
pub(crate) struct Cuts {
    /// The number of each message's first part, and then the number of parts.
    firsts: Vec<usize>,
    /// The bytes in each part.
    lengths: Vec<u64>,
}

impl Cuts {
    /// Cuts as [`Layout`](crate::Layout) describes.
    pub(crate) fn new(code: &LinearCode, lengths: &[u64]) -> Result<Self, Error> {
        let unit = if code.is_uniform() { None } else { Some(bytes_per_unit(code, lengths)?) };
        let mut cuts = Self { firsts: vec![0], lengths: Vec::new() };
        for (message, &length) in (0..).map(Message::new).zip(lengths) {
            let room = |part| match &unit {
                Some(unit) => {
                    (unit * &code.part_size(message, part)).ceil().to_integer().unwrap_or(length)
                }
                None => length.div_ceil(code.subpackets() as u64),
            };
            match code.parts() {
                Some(_) => cuts.push(length, (0..code.part_count(message)).map(room)),
                None => cuts.push(length, repeat_n(room(0), code.subpackets())),
            }
        }
        Ok(cuts)
    }

    /// Adds a message, which fills parts with room for so many bytes from the first on.
    fn push(&mut self, mut left: u64, rooms: impl Iterator<Item = u64>) {
        for room in rooms {
            self.lengths.push(room.min(left));
            left = left.saturating_sub(room);
        }
        self.firsts.push(self.lengths.len());
    }

    /// The number of a term's part.
    pub(crate) fn number(&self, term: &Term) -> usize {
        self.firsts[term.message.index()] + term.part as usize
    }

    pub(crate) fn length(&self, term: &Term) -> u64 {
        self.lengths[self.number(term)]
    }

    /// The bytes in each part of a message.
    #[inline]
    pub(crate) fn lengths(&self, message: Message) -> &[u64] {
        &self.lengths[self.firsts[message.index()]..self.firsts[message.index() + 1]]
    }

    /// Where each part lies in its message.
    pub(crate) fn ranges(&self, message: Message) -> impl Iterator<Item = Range<u64>> {
        self.lengths(message).iter().scan(0, |end, length| {
            *end += length;
            Some(*end - length..*end)
        })
    }
}

/// The fewest bytes for a size of 1 at which every message fits its size.
fn bytes_per_unit(code: &LinearCode, lengths: &[u64]) -> Result<Rational, Error> {
    let mut unit = Rational::ZERO;
    for (message, &length) in (0..).map(Message::new).zip(lengths).filter(|entry| *entry.1 > 0) {
        let size = code.problem().size(message);
        if size.is_zero() {
            return Err(Error::NotEmpty(message));
        }
        unit = unit.max(Rational::from(length) / size);
    }
    Ok(unit)
}
