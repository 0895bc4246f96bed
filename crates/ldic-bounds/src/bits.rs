//! A set of small numbers that lives on the stack, for the inner loops of searches.

use std::ops::{BitAnd, BitOr, Sub};

use ldic_graph::VertexSet;

/// The places of the bits that are set, from the lowest.
#[inline]
pub fn ones(bits: impl Into<u64>) -> impl Iterator<Item = usize> + Clone {
    let mut rest = bits.into();
    std::iter::from_fn(move || {
        let place = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
        rest &= rest - 1;
        Some(place)
    })
}

/// A subset of `0..64·W`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits<const W: usize>(pub [u64; W]);

impl<const W: usize> Bits<W> {
    /// The empty set.
    pub const EMPTY: Self = Self([0; W]);

    /// The numbers below `end`.
    #[inline]
    pub fn below(end: usize) -> Self {
        Self(std::array::from_fn(|word| {
            u64::MAX.unbounded_shr(64 - end.saturating_sub(64 * word).min(64) as u32)
        }))
    }

    /// Whether the number is a member.
    #[inline]
    pub fn contains(&self, number: usize) -> bool {
        self.0[number / 64 % W] >> (number % 64) & 1 == 1
    }

    /// Makes the number a member.
    #[inline]
    pub fn insert(&mut self, number: usize) {
        self.0[number / 64 % W] |= 1 << (number % 64);
    }

    /// Takes the number out.
    #[inline]
    pub fn remove(&mut self, number: usize) {
        self.0[number / 64 % W] &= !(1 << (number % 64));
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
    }

    /// The least member.
    #[inline]
    pub fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    /// The members, in increasing order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        let (mut rest, mut word) = (self, 0);
        std::iter::from_fn(move || {
            while *rest.0.get(word)? == 0 {
                word += 1;
            }
            let bit = rest.0[word].trailing_zeros() as usize;
            rest.0[word] &= rest.0[word] - 1;
            Some(64 * word + bit)
        })
    }
}

impl<const W: usize> From<&VertexSet> for Bits<W> {
    fn from(set: &VertexSet) -> Self {
        let mut bits = Self::EMPTY;
        for (&block, start) in set.as_slice().iter().zip((0..).step_by(usize::BITS as usize)) {
            bits.0[start / 64] |= (block as u64) << (start % 64);
        }
        bits
    }
}

impl<const W: usize> FromIterator<usize> for Bits<W> {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Self {
        let mut set = Self::EMPTY;
        numbers.into_iter().for_each(|number| set.insert(number));
        set
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $combine:expr) => {
        impl<const W: usize> $trait for Bits<W> {
            type Output = Self;

            #[inline]
            fn $method(mut self, other: Self) -> Self {
                let combine: fn(u64, u64) -> u64 = $combine;
                self.0.iter_mut().zip(&other.0).for_each(|(a, &b)| *a = combine(*a, b));
                self
            }
        }
    };
}
operator!(BitAnd, bitand, |a, b| a & b);
operator!(BitOr, bitor, |a, b| a | b);
operator!(Sub, sub, |a, b| a & !b);
