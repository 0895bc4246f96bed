//! Arithmetic tables for GF(pᵏ) with `k > 1` and at most 256 elements.

use galois_2p8::{Field as _, IrreducablePolynomial, PrimitivePolynomialField};

/// `x⁸ + x⁴ + x³ + x² + 1`, the modulus that storage codes share.
const BYTE_MODULUS: u32 = 0x11d;

#[derive(Debug)]
pub(crate) struct Tables {
    pub(crate) modulus: u32,
    order: usize,
    sums: Vec<u8>,
    products: Vec<u8>,
    negatives: Vec<u8>,
    inverses: Vec<u8>,
}

impl Tables {
    /// The field with the least modulus for which `x` generates every non-zero element.
    pub(crate) fn standard(prime: u32, order: u32) -> Option<Self> {
        let primitive = |&modulus: &u32| {
            let ring = Ring { prime, order, modulus };
            let mut powers =
                std::iter::successors(Some(prime), |&a| Some(ring.times_x(a))).take(order as usize);
            powers.position(|power| power == 1) == Some(order as usize - 2)
        };
        Self::new(prime, order, (order..2 * order).find(primitive)?)
    }

    /// `None` unless the modulus is monic, of the right degree and irreducible.
    pub(crate) fn new(prime: u32, order: u32, modulus: u32) -> Option<Self> {
        if !(order..2 * order).contains(&modulus) {
            return None;
        }
        let ring = Ring { prime, order, modulus };
        let sums = table(order, |a, b| ring.add_scaled(a, b, 1));
        let products = if modulus == BYTE_MODULUS && order == 256 {
            let bytes = PrimitivePolynomialField::new(IrreducablePolynomial::Poly84320)?;
            table(order, |a, b| bytes.mult(a as u8, b as u8).into())
        } else {
            table(order, |a, b| ring.mul(a, b))
        };
        let order = order as usize;
        let partner = |row: &[u8], result| row.iter().position(|&c| c == result).map(|b| b as u8);
        let negatives = sums.chunks(order).map(|row| partner(row, 0)).collect::<Option<_>>()?;
        let units = products.chunks(order).skip(1).map(|row| partner(row, 1));
        let inverses = [Some(0)].into_iter().chain(units).collect::<Option<_>>()?;
        Some(Self { modulus, order, sums, products, negatives, inverses })
    }

    #[inline]
    pub(crate) fn add(&self, a: u16, b: u16) -> u16 {
        self.sums[usize::from(a) * self.order + usize::from(b)].into()
    }

    #[inline]
    pub(crate) fn mul(&self, a: u16, b: u16) -> u16 {
        self.products[usize::from(a) * self.order + usize::from(b)].into()
    }

    #[inline]
    pub(crate) fn neg(&self, a: u16) -> u16 {
        self.negatives[usize::from(a)].into()
    }

    #[inline]
    pub(crate) fn inverse(&self, a: u16) -> u16 {
        self.inverses[usize::from(a)].into()
    }
}

fn table(order: u32, operation: impl Fn(u32, u32) -> u32) -> Vec<u8> {
    (0..order * order).map(|cell| operation(cell / order, cell % order) as u8).collect()
}

/// Polynomials over GF(`prime`) modulo `modulus`, written as base-`prime` integers.
struct Ring {
    prime: u32,
    order: u32,
    modulus: u32,
}

impl Ring {
    fn add_scaled(&self, mut a: u32, mut b: u32, scale: u32) -> u32 {
        if self.prime == 2 {
            return a ^ (b * (scale & 1));
        }
        let (mut sum, mut place) = (0, 1);
        while a > 0 || b > 0 {
            sum += (a + b * scale) % self.prime * place;
            (a, b, place) = (a / self.prime, b / self.prime, place * self.prime);
        }
        sum
    }

    fn times_x(&self, a: u32) -> u32 {
        let shifted = a * self.prime;
        self.add_scaled(shifted, self.modulus, self.prime - shifted / self.order)
    }

    fn mul(&self, mut a: u32, mut b: u32) -> u32 {
        let mut product = 0;
        while b > 0 {
            product = self.add_scaled(product, a, b % self.prime);
            (a, b) = (self.times_x(a), b / self.prime);
        }
        product
    }
}
