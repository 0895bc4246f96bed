use std::cell::OnceCell;

use ldic_field::{Field, Gf, SparseVector};

use crate::bits::Bits;

/// The vectors of some length over a small field, each numbered by its digits, lowest first.
/// A subset is a bitset over these numbers.
pub(super) struct Space {
    pub(super) field: Gf,
    pub(super) length: usize,
    base: usize,
    /// The sum of every two vectors, where that is a small table.
    sums: OnceCell<Vec<u16>>,
}

/// For each of the six low bits of a position in a word, the positions where that bit is clear.
const CLEAR: [u64; 6] = [
    0x5555_5555_5555_5555,
    0x3333_3333_3333_3333,
    0x0f0f_0f0f_0f0f_0f0f,
    0x00ff_00ff_00ff_00ff,
    0x0000_ffff_0000_ffff,
    0x0000_0000_ffff_ffff,
];

impl Space {
    /// `None` if there would be more than `most` vectors.
    pub(super) fn new(field: &Gf, length: usize, most: usize) -> Option<Self> {
        let base = field.size() as usize;
        (base.checked_pow(length as u32)? <= most).then(|| Self {
            field: field.clone(),
            length,
            base,
            sums: OnceCell::new(),
        })
    }

    pub(super) fn size(&self) -> usize {
        self.unit(self.length)
    }

    /// The unit vector at this place, which is also the number of vectors that end before it.
    pub(super) fn unit(&self, place: usize) -> usize {
        self.base.pow(place as u32)
    }

    pub(super) fn digits(&self, vector: usize) -> impl Iterator<Item = u16> {
        (0..self.length).scan(vector, |rest, _| {
            Some((std::mem::replace(rest, *rest / self.base) % self.base) as u16)
        })
    }

    pub(super) fn entries(&self, vector: usize) -> SparseVector<Gf> {
        self.digits(vector).enumerate().filter(|entry| entry.1 != 0).collect()
    }

    /// One vector of each line through the origin: those whose first non-zero digit is 1.
    pub(super) fn points<const W: usize>(&self) -> Bits<W> {
        (1..self.size())
            .filter(|&vector| {
                self.base == 2 || self.digits(vector).find(|&digit| digit != 0) == Some(1)
            })
            .collect()
    }

    /// The span of a subspace and one more vector.
    #[inline]
    pub(super) fn extend<const W: usize>(&self, subspace: &Bits<W>, vector: usize) -> Bits<W> {
        if self.base > 2 {
            return self.extend_by_digits(subspace, vector);
        }
        // Adding a vector permutes the words by its high bits, and within words by its low bits.
        let mut moved: [u64; W] =
            std::array::from_fn(|word| subspace.0[(word ^ (vector / 64)) % W]);
        for (bit, clear) in CLEAR.into_iter().enumerate() {
            let shift = vector & 1 << bit;
            moved
                .iter_mut()
                .for_each(|word| *word = (*word & clear) << shift | (*word & !clear) >> shift);
        }
        *subspace | Bits(moved)
    }

    fn extend_by_digits<const W: usize>(&self, subspace: &Bits<W>, vector: usize) -> Bits<W> {
        let size = self.size();
        let all_sums =
            || (0..size * size).map(|pair| self.sum(pair / size, pair % size) as u16).collect();
        let sums = (size <= 256).then(|| self.sums.get_or_init(all_sums));
        let mut span = *subspace;
        for scale in 1..self.base as u16 {
            let places = std::iter::successors(Some(1), |place| Some(place * self.base));
            let step: usize = self
                .digits(vector)
                .zip(places)
                .map(|(digit, place)| usize::from(self.field.mul(digit, scale)) * place)
                .sum();
            for member in subspace.iter() {
                span.insert(sums.map_or_else(
                    || self.sum(step, member),
                    |sums| sums[step * size + member].into(),
                ));
            }
        }
        span
    }

    fn sum(&self, a: usize, b: usize) -> usize {
        if self.field.has_characteristic_two() {
            return a ^ b;
        }
        let base = self.base as u32;
        let (mut a, mut b, mut place, mut sum) = (a as u32, b as u32, 1, 0);
        while a > 0 || b > 0 {
            sum += place * u32::from(self.field.add((a % base) as u16, (b % base) as u16));
            (a, b, place) = (a / base, b / base, place * base);
        }
        sum as usize
    }
}
