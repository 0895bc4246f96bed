//! The inner loops: sums of byte slices, with or without coefficients.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;
#[cfg(test)]
mod tests;

use std::ops::Range;

use ldic_field::{Field, Gf};

/// The most outputs that one pass computes. Their sums must all stay in vector registers.
pub(crate) const MAX_OUTPUTS: usize = 5;

/// What the coefficients of a pass may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    /// Zero and one; with a single output, only one.
    Sums,
    /// Any element.
    Products,
}

impl Arithmetic {
    pub(crate) fn max_outputs(self) -> usize {
        match self {
            Self::Sums => 3,
            Self::Products => MAX_OUTPUTS,
        }
    }
}

/// The products of one coefficient with each low nibble and each high nibble of a byte.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub(crate) struct Table {
    low: [u8; 16],
    high: [u8; 16],
}

impl Table {
    pub(crate) fn coefficient(&self) -> u8 {
        self.low[1]
    }
}

/// The [`Table`] of each element of a field.
#[derive(Clone, Debug)]
pub(crate) struct Tables(Vec<Table>);

impl Tables {
    /// For GF(256) with any modulus, or for GF(2), whose elements act on each bit of a byte.
    pub(crate) fn new(field: &Gf) -> Self {
        let table = |coefficient| {
            let product = |byte| match coefficient {
                0 | 1 => coefficient * byte,
                _ => field.mul(coefficient, byte),
            };
            let products = |shift| std::array::from_fn(|n| product((n as u16) << shift) as u8);
            Table { low: products(0), high: products(4) }
        };
        Self((0..field.size() as u16).map(table).collect())
    }

    pub(crate) fn of(&self, coefficient: u8) -> Table {
        self.0[usize::from(coefficient)]
    }
}

/// A source, and its coefficient in each output.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) tables: &'a [Table],
}

/// What becomes of a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Store {
    Replace,
    /// Like `Replace`, for an output too large to be worth keeping in the cache.
    Bypass,
    Add,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
}

impl Kernel {
    /// The fastest kernel that this processor runs.
    pub(crate) fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = avx2::Avx2::detect() {
            return Self::Avx2(avx2);
        }
        Self::Portable
    }

    /// Combines `range` of the inputs into `range` of the outputs.
    #[inline]
    pub(crate) fn combine(
        self,
        #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))] arithmetic: Arithmetic,
        inputs: &[Input],
        outputs: &mut [&mut [u8]],
        range: Range<usize>,
        store: Store,
    ) {
        match self {
            Self::Portable => portable::combine(inputs, outputs, range, store),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.combine(arithmetic, inputs, outputs, range, store),
        }
    }
}
