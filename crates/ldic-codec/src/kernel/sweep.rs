//! The loops of every vector kernel. The outputs of a pass stay in registers, and share the loading
//! of each source. An instruction set only says how to load, store, add and multiply a vector.

#![allow(unsafe_code)]

use std::ops::Range;

use super::{Arithmetic, Input, Store, Table, portable};

const CACHE_LINE: usize = 64;

/// How far ahead of the multiplications each source is fetched, in bytes.
const PREFETCH: usize = 512;

/// The most vectors of each output that one step computes.
const WIDEST: usize = 4;

/// The vectors streamed to one output before turning to the next. Outputs that take turns by
/// single cache lines get in each other's way when they lie alike in their pages.
const BURST: usize = 16;

/// A register. Every method needs the processor to have it, and those with a pointer need a
/// vector's bytes there.
pub(super) trait Vector: Copy {
    /// How many of them can hold sums, with enough left to work in.
    const SUMS: usize;

    unsafe fn zero() -> Self;
    unsafe fn xor(self, other: Self) -> Self;

    /// Stores past the cache, at an aligned address.
    #[inline(always)]
    unsafe fn stream(self, to: *mut u8) {
        // SAFETY: the caller's promise.
        unsafe { to.cast::<Self>().write(self) }
    }

    /// Orders streamed stores before all that follows.
    #[inline(always)]
    unsafe fn fence() {}

    /// Any address will do.
    #[inline(always)]
    unsafe fn prefetch(_: *const u8) {}
}

/// A set of instructions. Its methods need the processor to have them.
pub(super) trait Instructions {
    type Vector: Vector;

    /// The most outputs of a pass with products.
    const OUTPUTS: usize;

    /// The sum, plus each byte times the table's coefficient.
    unsafe fn add_product(sum: Self::Vector, bytes: Self::Vector, table: &Table) -> Self::Vector;

    /// Calls [`Sweep::run`], compiled for these instructions.
    unsafe fn run<S: Sweep>(
        inputs: &[Input],
        outputs: &mut [&mut [u8]],
        range: Range<usize>,
        store: Store,
    );

    /// Calls [`direct_sum`], compiled for these instructions.
    unsafe fn sum(
        picks: &[usize],
        sources: &[&[u8]],
        output: &mut [u8],
        range: Range<usize>,
        adds: bool,
    ) -> bool;
}

/// [`Instructions::run`] and [`Instructions::sum`] with these features.
macro_rules! compiled_for {
    ($features:literal) => {
        #[target_feature(enable = $features)]
        unsafe fn run<S: Sweep>(
            inputs: &[Input],
            outputs: &mut [&mut [u8]],
            range: Range<usize>,
            store: Store,
        ) {
            S::run::<Self>(inputs, outputs, range, store)
        }

        #[target_feature(enable = $features)]
        unsafe fn sum(
            picks: &[usize],
            sources: &[&[u8]],
            output: &mut [u8],
            range: Range<usize>,
            adds: bool,
        ) -> bool {
            super::sweep::direct_sum::<Self::Vector>(picks, sources, output, range, adds)
        }
    };
}

/// A loop for passes of one shape.
pub(super) trait Sweep {
    /// # Safety
    ///
    /// The processor has the instructions. The inputs and outputs are as many as the shape says,
    /// and each input has a table for each output. Every slice reaches the end of `range`, which
    /// holds at least one vector.
    unsafe fn run<I: Instructions>(
        inputs: &[Input],
        outputs: &mut [&mut [u8]],
        range: Range<usize>,
        store: Store,
    );
}

/// Runs the sweep for the shape of this pass.
///
/// # Safety
///
/// The processor has the instructions.
pub(super) unsafe fn combine<I: Instructions>(
    arithmetic: Arithmetic,
    inputs: &[Input],
    outputs: &mut [&mut [u8]],
    range: Range<usize>,
    store: Store,
) {
    let rows = outputs.len();
    let sweep = match (arithmetic, rows, inputs.len()) {
        _ if range.len() < size_of::<I::Vector>() || rows > I::OUTPUTS => None,
        (Arithmetic::Sums, 1, count @ 1..=8) => Some(
            [
                I::run::<SumOf<1>>,
                I::run::<SumOf<2>>,
                I::run::<SumOf<3>>,
                I::run::<SumOf<4>>,
                I::run::<SumOf<5>>,
                I::run::<SumOf<6>>,
                I::run::<SumOf<7>>,
                I::run::<SumOf<8>>,
            ][count - 1],
        ),
        (Arithmetic::Sums, 1, _) => Some(I::run::<Rows<1, false>> as _),
        _ => [
            I::run::<Rows<1, true>>,
            I::run::<Rows<2, true>>,
            I::run::<Rows<3, true>>,
            I::run::<Rows<4, true>>,
            I::run::<Rows<5, true>>,
            I::run::<Rows<6, true>>,
            I::run::<Rows<7, true>>,
            I::run::<Rows<8, true>>,
        ]
        .get(rows.wrapping_sub(1))
        .copied(),
    };
    let Some(sweep) = sweep else { return portable::combine(inputs, outputs, range, store) };
    assert!(
        inputs.iter().all(|input| input.bytes.len() >= range.end && input.tables.len() == rows)
    );
    assert!(outputs.iter().all(|output| output.len() >= range.end));
    // SAFETY: the match chose the sweep for these counts and a range of at least one vector, and
    // the assertions cover the lengths.
    unsafe { sweep(inputs, outputs, range, store) }
}

/// Sums the picked sources into a range of an output, with nothing to set up. It declines unless the
/// output is a whole number of steps, all of which each of them has.
///
/// # Safety
///
/// The processor has the instructions.
#[inline(always)]
pub(super) unsafe fn direct_sum<V: Vector>(
    picks: &[usize],
    sources: &[&[u8]],
    output: &mut [u8],
    range: Range<usize>,
    adds: bool,
) -> bool {
    const WIDTH: usize = 8;

    let (length, to, step) = (output.len(), output.as_mut_ptr(), WIDTH * size_of::<V>());
    let Some((&first, others)) = picks.split_first() else { return false };
    if !length.is_multiple_of(step) || picks.iter().any(|&pick| sources[pick].len() < length) {
        return false;
    }
    let (first, others) =
        if adds { (to.cast_const(), picks) } else { (sources[first].as_ptr(), others) };
    for at in (range.start / step..range.end.min(length) / step).map(|number| number * step) {
        // SAFETY: each pick was an index above, and the step ends within its source and the output.
        unsafe {
            let mut sums = first.add(at).cast::<[V; WIDTH]>().read_unaligned();
            for &pick in others {
                let source = sources.get_unchecked(pick).as_ptr().add(at).cast::<V>();
                for (index, sum) in sums.iter_mut().enumerate() {
                    *sum = sum.xor(source.add(index).read_unaligned());
                }
            }
            for (index, sum) in sums.into_iter().enumerate() {
                to.add(at).cast::<V>().add(index).write_unaligned(sum);
            }
        }
    }
    true
}

/// Any number of inputs into `ROWS` outputs, with coefficients if `SCALED`, and else ones.
struct Rows<const ROWS: usize, const SCALED: bool>;

impl<const ROWS: usize, const SCALED: bool> Sweep for Rows<ROWS, SCALED> {
    #[inline(always)]
    unsafe fn run<I: Instructions>(
        inputs: &[Input],
        outputs: &mut [&mut [u8]],
        range: Range<usize>,
        store: Store,
    ) {
        let rows: [*mut u8; ROWS] = std::array::from_fn(|row| outputs[row].as_mut_ptr());
        let (Range { start: mut at, end }, adds) = (range, store == Store::Add);
        let (vector, width) = (size_of::<I::Vector>(), Self::width::<I>());
        if store == Store::Bypass && rows.iter().all(|row| (row.addr() + at) % vector == 0) {
            // SAFETY: the caller's promises, and the alignment just checked.
            at = unsafe { Self::stream::<I>(inputs, rows, at..end) };
        }
        while end - at >= width * vector {
            // SAFETY: these vectors end within the range.
            unsafe { put(rows, at, Self::sums::<I>(inputs, at, width, 0), width, adds) };
            at += width * vector;
        }
        while at < end {
            // The last vector overlaps the one before, which is harmless unless it is added.
            if end - at < vector && adds {
                return portable::combine(inputs, outputs, at..end, store);
            }
            at = at.min(end - vector);
            // SAFETY: this vector ends within the range.
            unsafe { put(rows, at, Self::sums::<I>(inputs, at, 1, 0), 1, adds) };
            at += vector;
        }
    }
}

impl<const ROWS: usize, const SCALED: bool> Rows<ROWS, SCALED> {
    /// The vectors of each output in a step. Products need more registers to work in than sums.
    #[inline(always)]
    fn width<I: Instructions>() -> usize {
        if !SCALED || ROWS * WIDEST <= I::Vector::SUMS - WIDEST { WIDEST } else { WIDEST / 2 }
    }

    /// Writes the whole bursts of the range past the cache, and tells where they end.
    ///
    /// # Safety
    ///
    /// As for [`Sweep::run`], and the range starts at an aligned vector of each row.
    #[inline(always)]
    unsafe fn stream<I: Instructions>(
        inputs: &[Input],
        rows: [*mut u8; ROWS],
        range: Range<usize>,
    ) -> usize {
        let (Range { start: mut at, end }, vector, width) =
            (range, size_of::<I::Vector>(), Self::width::<I>());
        let burst = if ROWS == 1 { width } else { BURST };
        // SAFETY: each burst ends within the range, and is aligned as the range's start is.
        unsafe {
            let mut staged = [[I::Vector::zero(); BURST]; ROWS];
            while end - at >= burst * vector {
                for first in (0..burst).step_by(width) {
                    let sums = Self::sums::<I>(inputs, at + first * vector, width, PREFETCH);
                    for (staged, sums) in staged.iter_mut().zip(&sums) {
                        staged[first..first + width].copy_from_slice(&sums[..width]);
                    }
                }
                for (row, staged) in rows.iter().zip(&staged) {
                    for (index, sum) in staged[..burst].iter().enumerate() {
                        sum.stream(row.add(at + index * vector));
                    }
                }
                at += burst * vector;
            }
            I::Vector::fence();
        }
        at
    }

    /// The first `width` sums of each row. The bytes `ahead` of these are prefetched, unless that is zero.
    ///
    /// # Safety
    ///
    /// Each input has `width` vectors from `at`, and `ROWS` tables.
    #[inline(always)]
    unsafe fn sums<I: Instructions>(
        inputs: &[Input],
        at: usize,
        width: usize,
        ahead: usize,
    ) -> [[I::Vector; WIDEST]; ROWS] {
        // SAFETY: the caller promises the bytes and the tables.
        unsafe {
            let mut sums = [[I::Vector::zero(); WIDEST]; ROWS];
            for input in inputs {
                let source = input.bytes.as_ptr().add(at);
                for line in
                    0..if ahead > 0 { width * size_of::<I::Vector>() / CACHE_LINE } else { 0 }
                {
                    I::Vector::prefetch(source.wrapping_add(ahead + line * CACHE_LINE));
                }
                let vectors = load::<I::Vector>(source, width);
                for (sums, table) in sums.iter_mut().zip(input.tables.get_unchecked(..ROWS)) {
                    for (sum, bytes) in sums[..width].iter_mut().zip(vectors) {
                        *sum = if SCALED {
                            I::add_product(*sum, bytes, table)
                        } else {
                            sum.xor(bytes)
                        };
                    }
                }
            }
            sums
        }
    }
}

/// One plain sum of `COUNT` inputs. Each has load instructions of its own, so the processor sees a
/// steady stride in each and fetches ahead.
struct SumOf<const COUNT: usize>;

impl<const COUNT: usize> Sweep for SumOf<COUNT> {
    #[inline(always)]
    unsafe fn run<I: Instructions>(
        inputs: &[Input],
        outputs: &mut [&mut [u8]],
        range: Range<usize>,
        store: Store,
    ) {
        const WIDTH: usize = 2;

        let sources: [*const u8; COUNT] = std::array::from_fn(|index| inputs[index].bytes.as_ptr());
        let (output, Range { start: mut at, end }) = (outputs[0].as_mut_ptr(), range);
        let vector = size_of::<I::Vector>();
        let streams = store == Store::Bypass && (output.addr() + at) % vector == 0;
        // SAFETY: each step ends within the range, and is aligned if it is streamed. The rest is
        // left to another sweep under the caller's promises.
        unsafe {
            while end - at >= WIDTH * vector {
                let mut sums = load::<I::Vector>(sources[0].add(at), WIDTH);
                for source in &sources[1..] {
                    for (sum, bytes) in sums[..WIDTH].iter_mut().zip(load(source.add(at), WIDTH)) {
                        *sum = sum.xor(bytes);
                    }
                }
                if streams {
                    sums[0].stream(output.add(at));
                    sums[1].stream(output.add(at + vector));
                } else {
                    put([output], at, [sums], WIDTH, store == Store::Add);
                }
                at += WIDTH * vector;
            }
            if streams {
                I::Vector::fence();
            }
            match store {
                _ if at == end => {}
                Store::Add => portable::combine(inputs, outputs, at..end, store),
                _ => I::run::<Rows<1, false>>(
                    inputs,
                    outputs,
                    at.min(end - vector)..end,
                    Store::Replace,
                ),
            }
        }
    }
}

/// # Safety
///
/// There are `width` vectors to read.
#[inline(always)]
unsafe fn load<V: Vector>(from: *const u8, width: usize) -> [V; WIDEST] {
    // SAFETY: the caller promises the bytes, and the reads need no alignment.
    unsafe {
        let mut vectors = [V::zero(); WIDEST];
        for (index, vector) in vectors[..width].iter_mut().enumerate() {
            *vector = from.cast::<V>().add(index).read_unaligned();
        }
        vectors
    }
}

/// # Safety
///
/// Each row has `width` writable vectors from `at`.
#[inline(always)]
unsafe fn put<V: Vector, const ROWS: usize>(
    rows: [*mut u8; ROWS],
    at: usize,
    sums: [[V; WIDEST]; ROWS],
    width: usize,
    adds: bool,
) {
    for row in 0..ROWS {
        for (index, &sum) in sums[row][..width].iter().enumerate() {
            // SAFETY: the caller promises the room, and neither access needs alignment.
            unsafe {
                let to = rows[row].add(at).cast::<V>().add(index);
                to.write_unaligned(if adds { sum.xor(to.read_unaligned()) } else { sum });
            }
        }
    }
}
