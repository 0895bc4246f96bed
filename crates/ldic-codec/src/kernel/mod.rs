//! The inner loops: sums of byte slices, with or without coefficients.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[macro_use]
mod sweep;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::Range;
use std::sync::Arc;

use ldic_field::{Field, Gf};

/// The most outputs that one pass of any kernel computes.
pub(crate) const MAX_OUTPUTS: usize = 8;

/// What the coefficients of a pass may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    /// All are one, and there is a single output. Sums gain nothing from sharing their loads.
    Sums,
    /// Any element.
    Products,
}

/// The products of one coefficient with each low nibble and each high nibble of a byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table {
    low: [u8; 16],
    high: [u8; 16],
}

impl Table {
    pub(crate) fn coefficient(&self) -> u8 {
        self.low[1]
    }
}

/// What the kernels need to multiply by each element of a field.
#[derive(Clone, Debug)]
pub struct Tables(Arc<[Table]>);

impl Tables {
    /// For GF(256) with any modulus, or for GF(2), whose elements act on each bit of a byte.
    pub fn new(field: &Gf) -> Self {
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

type Combine = unsafe fn(Arithmetic, &[Input], &mut [&mut [u8]], Range<usize>, Store);
type Sum = unsafe fn(&[usize], &[&[u8]], &mut [u8], bool) -> bool;

/// Loops that this processor can run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel {
    pub(crate) name: &'static str,
    /// The most outputs of a pass with products. Their sums must all stay in registers.
    pub(crate) outputs: usize,
    combine: Combine,
    sum: Sum,
}

impl Kernel {
    const PORTABLE: Self = Self {
        name: "portable",
        outputs: MAX_OUTPUTS,
        combine: |_, inputs, outputs, range, store| {
            portable::combine(inputs, outputs, range, store)
        },
        sum: |_, _, _, _| false,
    };

    /// # Safety
    ///
    /// The processor has the instructions.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    #[allow(unsafe_code)]
    unsafe fn of<I: sweep::Instructions>(name: &'static str) -> Self {
        Self { name, outputs: I::OUTPUTS, combine: sweep::combine::<I>, sum: I::sum }
    }

    /// All of them, the fastest first.
    fn all() -> impl Iterator<Item = Self> {
        let vector = cfg_select! {
            target_arch = "x86_64" => x86::kernels(),
            target_arch = "aarch64" => neon::kernels(),
            _ => std::iter::empty(),
        };
        vector.chain([Self::PORTABLE])
    }

    pub(crate) fn best() -> Self {
        Self::all().next().unwrap_or(Self::PORTABLE)
    }

    /// Sums the picked sources into a whole output, and tells whether it could do so directly.
    #[inline]
    #[allow(unsafe_code)]
    pub(crate) fn sum(
        self,
        picks: &[usize],
        sources: &[&[u8]],
        output: &mut [u8],
        adds: bool,
    ) -> bool {
        // SAFETY: a kernel exists only if the processor has its instructions.
        unsafe { (self.sum)(picks, sources, output, adds) }
    }

    /// Combines `range` of the inputs into `range` of the outputs.
    #[inline]
    #[allow(unsafe_code)]
    pub(crate) fn combine(
        self,
        arithmetic: Arithmetic,
        inputs: &[Input],
        outputs: &mut [&mut [u8]],
        range: Range<usize>,
        store: Store,
    ) {
        // SAFETY: a kernel exists only if the processor has its instructions.
        unsafe { (self.combine)(arithmetic, inputs, outputs, range, store) }
    }
}
