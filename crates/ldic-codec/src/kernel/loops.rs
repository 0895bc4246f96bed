//! The loops of one instruction set, behind pointers that are chosen at run time.

use std::ops::Range;

use super::operands::{Arithmetic, Input, MAX_OUTPUTS, Store};
use super::portable;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::sweep;

type Combine = unsafe fn(Arithmetic, &[Input], &mut [&mut [u8]], Range<usize>, Store);

type Sum = unsafe fn(&[usize], &[&[u8]], &mut [u8], Range<usize>, bool) -> bool;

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
    pub(super) const PORTABLE: Self = Self {
        name: "portable",
        outputs: MAX_OUTPUTS,
        combine: |_, inputs, outputs, range, store| {
            portable::combine(inputs, outputs, range, store)
        },
        sum: |_, _, _, _, _| false,
    };

    /// # Safety
    ///
    /// The processor has the instructions.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    #[allow(unsafe_code)]
    pub(super) unsafe fn of<I: sweep::Instructions>(name: &'static str) -> Self {
        Self { name, outputs: I::OUTPUTS, combine: sweep::combine::<I>, sum: I::sum }
    }

    /// Sums the picked sources into a range of an output, and tells whether it could do so directly.
    #[inline]
    #[allow(unsafe_code)]
    pub(crate) fn sum(
        self,
        picks: &[usize],
        sources: &[&[u8]],
        output: &mut [u8],
        range: Range<usize>,
        adds: bool,
    ) -> bool {
        // SAFETY: a kernel exists only if the processor has its instructions.
        unsafe { (self.sum)(picks, sources, output, range, adds) }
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
