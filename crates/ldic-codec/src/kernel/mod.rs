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

/// The products of one coefficient with each low nibble and each high nibble of a byte.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub(crate) struct Table {
    low: [u8; 16],
    high: [u8; 16],
}

/// The [`Table`] of each element of a field.
#[derive(Clone, Debug)]
pub(crate) struct Tables(Vec<Table>);

impl Tables {
    /// For GF(256) with any modulus. GF(2) has no coefficient that needs a table.
    pub(crate) fn new(field: &Gf) -> Self {
        let table = |coefficient| {
            let products =
                |shift| std::array::from_fn(|n| field.mul(coefficient, (n as u16) << shift) as u8);
            Table { low: products(0), high: products(4) }
        };
        Self(if field.size() == 256 { (0..256).map(table).collect() } else { Vec::new() })
    }

    pub(crate) fn of(&self, coefficient: u8) -> Table {
        self.0[usize::from(coefficient)]
    }
}

/// A source, and its coefficient in each output. With no tables it is added as it is.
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
    ///
    /// Either every input has a table for each output, or none has any and there is one output.
    pub(crate) fn combine(
        self,
        inputs: &[Input],
        outputs: &mut [&mut [u8]],
        range: Range<usize>,
        store: Store,
    ) {
        match self {
            Self::Portable => portable::combine(inputs, outputs, range, store),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.combine(inputs, outputs, range, store),
        }
    }
}
