//! The instructions of 64-bit Arm. A product is two look-ups, one for each nibble.

#![allow(unsafe_code)]
#![expect(
    unsafe_op_in_unsafe_fn,
    reason = "each method is the instructions that its trait asks for"
)]

use std::arch::aarch64::*;
use std::ops::Range;

use super::sweep::{Instructions, Sweep, Vector};
use super::{Input, Kernel, Store, Table};

pub(super) fn kernels() -> impl Iterator<Item = Kernel> {
    // SAFETY: it is made only if the processor has the feature that its `run` enables.
    std::arch::is_aarch64_feature_detected!("neon")
        .then(|| unsafe { Kernel::of::<Neon>("NEON") })
        .into_iter()
}

impl Vector for uint8x16_t {
    const SUMS: usize = 24;

    #[inline(always)]
    unsafe fn zero() -> Self {
        vdupq_n_u8(0)
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        veorq_u8(self, other)
    }
}

struct Neon;

impl Instructions for Neon {
    type Vector = uint8x16_t;
    const OUTPUTS: usize = 8;

    #[inline(always)]
    unsafe fn add_product(sum: uint8x16_t, bytes: uint8x16_t, table: &Table) -> uint8x16_t {
        let low = vqtbl1q_u8(vld1q_u8(table.low.as_ptr()), vandq_u8(bytes, vdupq_n_u8(15)));
        sum.xor(low).xor(vqtbl1q_u8(vld1q_u8(table.high.as_ptr()), vshrq_n_u8::<4>(bytes)))
    }

    compiled_for!("neon");
}
