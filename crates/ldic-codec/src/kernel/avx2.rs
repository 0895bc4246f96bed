//! The AVX2 kernel. A product is two shuffles, one for each nibble, and the outputs of a pass
//! share the loading and splitting of each source.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::Range;

use super::{Arithmetic, Input, Store, portable};

const VECTOR: usize = 32;
const CACHE_LINE: usize = 64;

/// How far ahead of the multiplications each source is fetched, in bytes.
const PREFETCH: usize = 512;

/// A plain sum of up to this many large sources is quicker with prefetching; more keep the
/// memory busy without it.
const FEW_SOURCES: usize = 4;

/// The vectors streamed to one output before turning to the next. Outputs that take turns by
/// single cache lines get in each other's way when they lie alike in their pages.
const BURST: usize = 16;

/// Proof that the processor has AVX2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    #[inline]
    pub(super) fn combine(
        self,
        arithmetic: Arithmetic,
        inputs: &[Input],
        outputs: &mut [&mut [u8]],
        range: Range<usize>,
        store: Store,
    ) {
        let rows = outputs.len();
        let sweep = match (arithmetic, rows) {
            _ if range.len() < VECTOR => return portable::combine(inputs, outputs, range, store),
            (Arithmetic::Sums, 1) if store != Store::Add && (2..=8).contains(&inputs.len()) => [
                sum_of::<2>,
                sum_of::<3>,
                sum_of::<4>,
                sum_of::<5>,
                sum_of::<6>,
                sum_of::<7>,
                sum_of::<8>,
            ][inputs.len() - 2],
            (Arithmetic::Sums, 1) if store == Store::Bypass => sweep::<1, 4, false>,
            (Arithmetic::Sums, 1) => sweep::<1, 8, false>,
            (Arithmetic::Sums, 2) => sweep::<2, 4, false>,
            (Arithmetic::Sums, 3) => sweep::<3, 4, false>,
            (_, 1) => sweep::<1, 4, true>,
            (_, 2) => sweep::<2, 2, true>,
            (_, 3) => sweep::<3, 2, true>,
            (_, 4) => sweep::<4, 2, true>,
            (_, 5) => sweep::<5, 2, true>,
            _ => return portable::combine(inputs, outputs, range, store),
        };
        assert!(inputs.iter().all(|i| i.bytes.len() >= range.end && i.tables.len() == rows));
        assert!(outputs.iter().all(|output| output.len() >= range.end));
        // SAFETY: `self` proves AVX2, the match chose the sweep for these counts and a range of
        // at least one vector, and the assertions cover the lengths.
        unsafe { sweep(inputs, outputs, range, store) }
    }
}

/// Covers the range, `WIDTH` vectors at a time for as long as they fit.
///
/// # Safety
///
/// There are `ROWS` outputs, and each input has `ROWS` tables. Every slice reaches
/// the end of `range`, which holds at least one vector.
#[target_feature(enable = "avx2")]
unsafe fn sweep<const ROWS: usize, const WIDTH: usize, const SCALED: bool>(
    inputs: &[Input],
    outputs: &mut [&mut [u8]],
    range: Range<usize>,
    store: Store,
) {
    let rows: [*mut u8; ROWS] = std::array::from_fn(|row| outputs[row].as_mut_ptr());
    let Range { start: mut at, end } = range;
    let (adds, ahead) = (store == Store::Add, if SCALED { PREFETCH } else { 0 });
    if store == Store::Bypass && rows.iter().all(|row| (row.addr() + at) % VECTOR == 0) {
        // SAFETY: the caller's promises, and the alignment just checked.
        at = unsafe { stream::<ROWS, WIDTH, SCALED>(inputs, rows, range) };
    }
    while end - at >= WIDTH * VECTOR {
        // SAFETY: these vectors end within the range.
        unsafe { put(rows, at, sums::<ROWS, WIDTH, SCALED>(inputs, at, ahead), adds) };
        at += WIDTH * VECTOR;
    }
    while at < end {
        // The last vector overlaps the one before, which is harmless unless it is added.
        if end - at < VECTOR && adds {
            return portable::combine(inputs, outputs, at..end, store);
        }
        at = at.min(end - VECTOR);
        // SAFETY: this vector ends within the range.
        unsafe { put(rows, at, sums::<ROWS, 1, SCALED>(inputs, at, 0), adds) };
        at += VECTOR;
    }
}

/// [`sweep`] for one plain sum of a few sources. Each source has load instructions of its own,
/// so the processor sees a steady stride in each and fetches ahead.
///
/// # Safety
///
/// As for [`sweep`] with one row, and there are `COUNT` inputs.
#[target_feature(enable = "avx2")]
unsafe fn sum_of<const COUNT: usize>(
    inputs: &[Input],
    outputs: &mut [&mut [u8]],
    range: Range<usize>,
    store: Store,
) {
    let sources: [*const u8; COUNT] = std::array::from_fn(|index| inputs[index].bytes.as_ptr());
    let (output, Range { start: mut at, end }) = (outputs[0].as_mut_ptr(), range);
    let streams = store == Store::Bypass && (output.addr() + at) % VECTOR == 0;
    while end - at >= CACHE_LINE {
        let mut sums = [_mm256_setzero_si256(); 2];
        for source in sources {
            // SAFETY: this line ends within the range, and the read needs no alignment.
            let line = unsafe { source.add(at).cast::<[__m256i; 2]>().read_unaligned() };
            sums = [_mm256_xor_si256(sums[0], line[0]), _mm256_xor_si256(sums[1], line[1])];
        }
        // SAFETY: this line ends within the range, and is aligned if it is streamed.
        unsafe {
            if streams {
                _mm256_stream_si256(output.add(at).cast(), sums[0]);
                _mm256_stream_si256(output.add(at + VECTOR).cast(), sums[1]);
            } else {
                put([output], at, [sums], false);
            }
        }
        at += CACHE_LINE;
    }
    if streams {
        _mm_sfence();
    }
    if at < end {
        // SAFETY: the caller's promises, for the last vector or two of the range.
        unsafe { sweep::<1, 1, false>(inputs, outputs, at.min(end - VECTOR)..end, Store::Replace) };
    }
}

/// Writes the whole bursts of the range past the cache, and tells where they end.
///
/// # Safety
///
/// As for [`sweep`], and the range starts at an aligned vector of each row.
#[target_feature(enable = "avx2")]
unsafe fn stream<const ROWS: usize, const WIDTH: usize, const SCALED: bool>(
    inputs: &[Input],
    rows: [*mut u8; ROWS],
    Range { start: mut at, end }: Range<usize>,
) -> usize {
    let ahead = match inputs.len() {
        _ if SCALED => PREFETCH,
        count @ 1..=FEW_SOURCES => PREFETCH * (FEW_SOURCES / count),
        _ => 0,
    };
    let burst = if ROWS == 1 { WIDTH } else { BURST };
    let mut staged = [[_mm256_setzero_si256(); BURST]; ROWS];
    while end - at >= burst * VECTOR {
        for first in (0..burst / WIDTH).map(|step| step * WIDTH) {
            // SAFETY: these vectors are in the burst, which ends within the range.
            let sums = unsafe { sums::<ROWS, WIDTH, SCALED>(inputs, at + first * VECTOR, ahead) };
            for (staged, sums) in staged.iter_mut().zip(&sums) {
                staged[first..first + WIDTH].copy_from_slice(sums);
            }
        }
        for (row, staged) in rows.iter().zip(&staged) {
            for (index, &sum) in staged[..burst].iter().enumerate() {
                // SAFETY: the burst ends within the range, and is aligned as the range's start is.
                unsafe { _mm256_stream_si256(row.add(at + index * VECTOR).cast(), sum) };
            }
        }
        at += burst * VECTOR;
    }
    // Streamed stores must be fenced before anything else touches their memory.
    _mm_sfence();
    at
}

/// The sum for each row. The bytes `ahead` of these are prefetched, unless that is zero.
///
/// # Safety
///
/// Each input has `WIDTH` vectors from `at`, and `ROWS` tables.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn sums<const ROWS: usize, const WIDTH: usize, const SCALED: bool>(
    inputs: &[Input],
    at: usize,
    ahead: usize,
) -> [[__m256i; WIDTH]; ROWS] {
    let mut sums = [[_mm256_setzero_si256(); WIDTH]; ROWS];
    let nibble = _mm256_set1_epi8(15);
    for input in inputs {
        let source = input.bytes.as_ptr().wrapping_add(at);
        if ahead > 0 {
            for line in 0..WIDTH * VECTOR / CACHE_LINE {
                _mm_prefetch::<_MM_HINT_T0>(source.wrapping_add(ahead + line * CACHE_LINE).cast());
            }
        }
        // SAFETY: the caller promises a table for each row.
        let tables = unsafe { input.tables.get_unchecked(..ROWS) };
        // SAFETY: the caller promises these bytes, and the read needs no alignment.
        let vectors = unsafe { source.cast::<[__m256i; WIDTH]>().read_unaligned() };
        if !SCALED {
            for (sums, table) in sums.iter_mut().zip(tables) {
                if ROWS == 1 || table.coefficient() != 0 {
                    for (sum, vector) in sums.iter_mut().zip(vectors) {
                        *sum = _mm256_xor_si256(*sum, vector);
                    }
                }
            }
            continue;
        }
        let (mut lows, mut highs) = (vectors, vectors);
        for (low, high) in lows.iter_mut().zip(&mut highs) {
            *low = _mm256_and_si256(*low, nibble);
            *high = _mm256_and_si256(_mm256_srli_epi16::<4>(*high), nibble);
        }
        for (sums, table) in sums.iter_mut().zip(tables) {
            add_products(sums, &table.low, &lows);
            add_products(sums, &table.high, &highs);
        }
    }
    sums
}

#[inline]
#[target_feature(enable = "avx2")]
fn add_products<const WIDTH: usize>(
    sums: &mut [__m256i; WIDTH],
    products: &[u8; 16],
    nibbles: &[__m256i; WIDTH],
) {
    // SAFETY: the array is the 16 bytes that are loaded.
    let products =
        _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(products.as_ptr().cast()) });
    for (sum, &nibbles) in sums.iter_mut().zip(nibbles) {
        *sum = _mm256_xor_si256(*sum, _mm256_shuffle_epi8(products, nibbles));
    }
}

/// # Safety
///
/// Each row has `WIDTH` writable vectors from `at`.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn put<const ROWS: usize, const WIDTH: usize>(
    rows: [*mut u8; ROWS],
    at: usize,
    sums: [[__m256i; WIDTH]; ROWS],
    adds: bool,
) {
    for row in 0..ROWS {
        for (index, &sum) in sums[row].iter().enumerate() {
            // SAFETY: the caller promises the room, and neither access needs alignment.
            unsafe {
                let to = rows[row].add(at + index * VECTOR).cast();
                let sum = if adds { _mm256_xor_si256(sum, _mm256_loadu_si256(to)) } else { sum };
                _mm256_storeu_si256(to, sum);
            }
        }
    }
}
