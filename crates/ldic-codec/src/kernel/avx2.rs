//! The AVX2 kernel. A product is two shuffles, one for each nibble, and the outputs of a pass
//! share the loading and splitting of each source.

#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::Range;

use super::{Input, Store, portable};

const VECTOR: usize = 32;
const CACHE_LINE: usize = 64;

/// How far ahead of the arithmetic each source is fetched, in bytes.
const PREFETCH: usize = 512;

/// Proof that the processor has AVX2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub(super) fn combine(
        self,
        inputs: &[Input],
        outputs: &mut [&mut [u8]],
        range: Range<usize>,
        store: Store,
    ) {
        let tables = inputs.first().map_or(0, |input| input.tables.len());
        let sweep = match (outputs.len(), tables) {
            _ if range.len() < VECTOR => return portable::combine(inputs, outputs, range, store),
            (1, 0) => sweep::<1, 8, false>,
            (1, 1) => sweep::<1, 4, true>,
            (2, 2) => sweep::<2, 2, true>,
            (3, 3) => sweep::<3, 2, true>,
            (4, 4) => sweep::<4, 2, true>,
            (5, 5) => sweep::<5, 2, true>,
            _ => return portable::combine(inputs, outputs, range, store),
        };
        assert!(inputs.iter().all(|i| i.bytes.len() >= range.end && i.tables.len() == tables));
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
/// There are `ROWS` outputs, and if `SCALED` each input has `ROWS` tables. Every slice reaches
/// the end of `range`, which holds at least one vector.
#[target_feature(enable = "avx2")]
unsafe fn sweep<const ROWS: usize, const WIDTH: usize, const SCALED: bool>(
    inputs: &[Input],
    outputs: &mut [&mut [u8]],
    range: Range<usize>,
    mut store: Store,
) {
    let rows: [*mut u8; ROWS] = std::array::from_fn(|row| outputs[row].as_mut_ptr());
    let Range { start: mut at, end } = range;
    if store == Store::Bypass && rows.iter().any(|row| (row.addr() + at) % VECTOR != 0) {
        store = Store::Replace;
    }
    while end - at >= WIDTH * VECTOR {
        // SAFETY: these vectors end within the range, and the alignment was checked above.
        unsafe { put(rows, at, sums::<ROWS, WIDTH, SCALED>(inputs, at), store) };
        at += WIDTH * VECTOR;
    }
    if store == Store::Bypass {
        // Streamed stores must be fenced before anything else touches their memory.
        _mm_sfence();
        store = Store::Replace;
    }
    while at < end {
        // The last vector overlaps the one before, which is harmless unless it is added.
        if end - at < VECTOR && store == Store::Add {
            return portable::combine(inputs, outputs, at..end, store);
        }
        at = at.min(end - VECTOR);
        // SAFETY: this vector ends within the range, and the store needs no alignment.
        unsafe { put(rows, at, sums::<ROWS, 1, SCALED>(inputs, at), store) };
        at += VECTOR;
    }
}

/// # Safety
///
/// Each input has `WIDTH` vectors from `at`, and if `SCALED` it has `ROWS` tables.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn sums<const ROWS: usize, const WIDTH: usize, const SCALED: bool>(
    inputs: &[Input],
    at: usize,
) -> [[__m256i; WIDTH]; ROWS] {
    let mut sums = [[_mm256_setzero_si256(); WIDTH]; ROWS];
    let nibble = _mm256_set1_epi8(15);
    for input in inputs {
        let source = input.bytes.as_ptr().wrapping_add(at);
        for line in 0..WIDTH * VECTOR / CACHE_LINE {
            if SCALED {
                _mm_prefetch::<_MM_HINT_T0>(
                    source.wrapping_add(PREFETCH + line * CACHE_LINE).cast(),
                );
            }
        }
        // SAFETY: the caller promises these bytes, and the read needs no alignment.
        let vectors = unsafe { source.cast::<[__m256i; WIDTH]>().read_unaligned() };
        if !SCALED {
            for (sum, vector) in sums[0].iter_mut().zip(vectors) {
                *sum = _mm256_xor_si256(*sum, vector);
            }
            continue;
        }
        let (mut lows, mut highs) = (vectors, vectors);
        for (low, high) in lows.iter_mut().zip(&mut highs) {
            *low = _mm256_and_si256(*low, nibble);
            *high = _mm256_and_si256(_mm256_srli_epi16::<4>(*high), nibble);
        }
        for (row, sums) in sums.iter_mut().enumerate() {
            // SAFETY: the caller promises a table for each row.
            let table = unsafe { input.tables.get_unchecked(row) };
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
/// Each row has `WIDTH` writable vectors from `at`, which are aligned if the store bypasses.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn put<const ROWS: usize, const WIDTH: usize>(
    rows: [*mut u8; ROWS],
    at: usize,
    sums: [[__m256i; WIDTH]; ROWS],
    store: Store,
) {
    for row in 0..ROWS {
        for (index, &sum) in sums[row].iter().enumerate() {
            // SAFETY: the caller promises the room, and the alignment where it is needed.
            unsafe {
                let to = rows[row].add(at + index * VECTOR).cast();
                match store {
                    Store::Replace => _mm256_storeu_si256(to, sum),
                    Store::Bypass => _mm256_stream_si256(to, sum),
                    Store::Add => {
                        _mm256_storeu_si256(to, _mm256_xor_si256(sum, _mm256_loadu_si256(to)));
                    }
                }
            }
        }
    }
}
