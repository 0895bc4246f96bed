//! The instructions of x86-64. A product is two shuffles, one for each nibble.

#![allow(unsafe_code)]
#![expect(
    unsafe_op_in_unsafe_fn,
    reason = "each method is the instructions that its trait asks for"
)]

use std::arch::x86_64::*;
use std::ops::Range;

use super::sweep::{Instructions, Sweep, Vector};
use super::{Input, Kernel, Store, Table};

/// The kernels that this processor runs, the fastest first.
pub(super) fn kernels() -> impl Iterator<Item = Kernel> {
    // SAFETY: each is made only if the processor has the features that its `run` enables.
    let kernels = unsafe {
        [
            is_x86_feature_detected!("avx512bw").then(|| Kernel::of::<Avx512>("AVX-512")),
            is_x86_feature_detected!("avx2").then(|| Kernel::of::<Avx2>("AVX2")),
        ]
    };
    kernels.into_iter().flatten()
}

macro_rules! vector {
    ($vector:ty, $sums:literal, $zero:ident, $xor:ident, $stream:ident) => {
        impl Vector for $vector {
            const SUMS: usize = $sums;

            #[inline(always)]
            unsafe fn zero() -> Self {
                $zero()
            }

            #[inline(always)]
            unsafe fn xor(self, other: Self) -> Self {
                $xor(self, other)
            }

            #[inline(always)]
            unsafe fn stream(self, to: *mut u8) {
                $stream(to.cast(), self)
            }

            #[inline(always)]
            unsafe fn fence() {
                _mm_sfence()
            }

            #[inline(always)]
            unsafe fn prefetch(address: *const u8) {
                _mm_prefetch::<_MM_HINT_T0>(address.cast())
            }
        }
    };
}

vector!(__m256i, 10, _mm256_setzero_si256, _mm256_xor_si256, _mm256_stream_si256);
vector!(__m512i, 28, _mm512_setzero_si512, _mm512_xor_si512, _mm512_stream_si512);

struct Avx2;

impl Instructions for Avx2 {
    type Vector = __m256i;
    const OUTPUTS: usize = 5;

    #[inline(always)]
    unsafe fn add_product(sum: __m256i, bytes: __m256i, table: &Table) -> __m256i {
        let (nibble, mut sum) = (_mm256_set1_epi8(15), sum);
        for (products, nibbles) in
            [(&table.low, bytes), (&table.high, _mm256_srli_epi16::<4>(bytes))]
        {
            let products = _mm256_broadcastsi128_si256(_mm_loadu_si128(products.as_ptr().cast()));
            sum = sum.xor(_mm256_shuffle_epi8(products, _mm256_and_si256(nibbles, nibble)));
        }
        sum
    }

    compiled_for!("avx2");
}

struct Avx512;

impl Instructions for Avx512 {
    type Vector = __m512i;
    const OUTPUTS: usize = 8;

    #[inline(always)]
    unsafe fn add_product(sum: __m512i, bytes: __m512i, table: &Table) -> __m512i {
        let (nibble, mut sum) = (_mm512_set1_epi8(15), sum);
        for (products, nibbles) in
            [(&table.low, bytes), (&table.high, _mm512_srli_epi16::<4>(bytes))]
        {
            let products = _mm512_broadcast_i32x4(_mm_loadu_si128(products.as_ptr().cast()));
            sum = sum.xor(_mm512_shuffle_epi8(products, _mm512_and_si512(nibbles, nibble)));
        }
        sum
    }

    compiled_for!("avx512bw");
}
