//! Binary vectors that fit into a word, and their subspaces.

use fastrand::Rng;

use crate::bits::ones;

pub(super) type Word = u32;

/// Sums of three members of a basis are tried up to this dimension.
const LARGEST_TRIPLED: usize = 8;

#[inline]
pub(super) fn is_odd(word: Word) -> bool {
    word.count_ones() % 2 == 1
}

/// A subspace, by a basis in which each vector has a place that no other has.
#[derive(Clone, Copy)]
pub(super) struct Subspace {
    vectors: [Word; Word::BITS as usize],
    dimension: usize,
}

impl Subspace {
    /// All vectors on these places.
    #[inline]
    pub(super) fn on(places: Word) -> Self {
        let mut space = Self { vectors: [0; Word::BITS as usize], dimension: 0 };
        for place in ones(places) {
            space.vectors[space.dimension] = 1 << place;
            space.dimension += 1;
        }
        space
    }

    /// The vectors on these places that are orthogonal to all those given.
    #[inline]
    pub(super) fn orthogonal(mut places: Word, given: impl Iterator<Item = Word>) -> Self {
        // Most are unit vectors once the places of earlier ones are gone, and need no elimination.
        let (mut others, mut count) = ([0; u64::BITS as usize], 0);
        for vector in given {
            let vector = vector & places;
            let is_unit = vector & vector.wrapping_sub(1) == 0;
            places ^= if is_unit { vector } else { 0 };
            others[count] = vector;
            count += usize::from(!is_unit);
        }
        let mut space = Self::on(places);
        others[..count].iter().for_each(|&vector| _ = space.restrict(vector));
        space
    }

    #[inline]
    pub(super) fn basis(&self) -> &[Word] {
        &self.vectors[..self.dimension]
    }

    /// Whether some member is not orthogonal to the vector.
    #[inline]
    pub(super) fn meets(&self, vector: Word) -> bool {
        self.basis().iter().any(|row| is_odd(row & vector))
    }

    /// Keeps the members that are orthogonal to the vector. Returns one that is not, or zero.
    #[inline]
    pub(super) fn restrict(&mut self, vector: Word) -> Word {
        let Some(first) = self.basis().iter().position(|row| is_odd(row & vector)) else {
            return 0;
        };
        let pivot = self.vectors[first];
        self.dimension -= 1;
        self.vectors[first] = self.vectors[self.dimension];
        for row in &mut self.vectors[first..self.dimension] {
            *row ^= pivot * Word::from(is_odd(*row & vector));
        }
        pivot
    }

    /// A lightest member that `fits` and has at most this weight, among the sums of a few of the
    /// basis. The places in `free` weigh nothing. Without them a sum of `k` has weight `k` or more, so
    /// only heavy members are missed.
    #[inline]
    pub(super) fn lightest(
        &mut self,
        most: u32,
        free: Word,
        rng: &mut Rng,
        fits: impl Fn(Word) -> bool,
    ) -> Option<Word> {
        let basis = &mut self.vectors[..self.dimension];
        rng.shuffle(basis);
        let (mut best, mut to_beat) = (None, most.min(Word::BITS) + 1);
        let mut consider = |vector: Word| {
            let weight = (vector & !free).count_ones();
            if weight < to_beat && fits(vector) {
                (best, to_beat) = (Some(vector), weight);
            }
            to_beat
        };
        let (lightest_pair, lightest_triple) = if free == 0 { (2, 3) } else { (0, 1) };
        let mut left = basis.iter().fold(0, |_, &row| consider(row));
        for (at, &a) in basis.iter().enumerate() {
            for (next, &b) in basis[..at].iter().enumerate() {
                if left <= lightest_pair {
                    return best;
                }
                left = consider(a ^ b);
                if left > lightest_triple && basis.len() <= LARGEST_TRIPLED {
                    basis[..next].iter().for_each(|&c| left = consider(a ^ b ^ c));
                }
            }
        }
        best
    }
}
