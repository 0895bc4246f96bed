//! A matrix applied to slices of any lengths, in blocks that suit the cache.

use std::mem;
use std::ops::Range;

use arrayvec::ArrayVec;
use smallvec::SmallVec;

use crate::kernel::{Arithmetic, Input, Kernel, MAX_OUTPUTS, Store, Tables};
use crate::plan::{MAX_SOURCES, Pass, Row, passes};

/// What the sources of one block may fill, so that later passes find them in the second cache.
const CACHE_SHARE: usize = 256 << 10;

const MIN_BLOCK: usize = 8 << 10;

/// Small sums that share more sources than so few take turns by such blocks, which stay in the first
/// cache.
const FEW_SOURCES: usize = 6;
const SMALL_BLOCK: usize = 1024;

/// Outputs of this size together would only push the sources out of the cache.
const BYPASS_FROM: usize = 8 << 20;

/// A list of slices. Allocating one would take as long as summing a few small symbols.
pub(crate) type Slices<T> = SmallVec<[T; 32]>;

/// A sparse matrix, prepared for the fastest kernel.
#[derive(Clone, Debug)]
pub struct Transform {
    passes: Vec<Pass>,
    kernel: Kernel,
}

impl Transform {
    /// A row is the non-zero coefficient of each source, in increasing order of source.
    pub fn new(rows: &[Row], tables: &Tables) -> Self {
        let kernel = Kernel::best();
        Self { passes: passes(rows, tables, kernel), kernel }
    }

    /// The instructions that it runs on.
    pub fn kernel() -> &'static str {
        Kernel::best().name
    }

    /// Sets each output to its row's sum. A source counts as zero past its end.
    #[inline]
    pub fn apply(&self, sources: &[&[u8]], outputs: &mut [&mut [u8]]) {
        if let rest @ [_, ..] = self.after_small_sums(sources, outputs, false) {
            let total: usize = outputs.iter().map(|output| output.len()).sum();
            let store = if total >= BYPASS_FROM { Store::Bypass } else { Store::Replace };
            self.run(rest, sources, outputs, store);
        }
    }

    /// Adds its row's sum to each output.
    #[inline]
    pub fn add(&self, sources: &[&[u8]], outputs: &mut [&mut [u8]]) {
        if let rest @ [_, ..] = self.after_small_sums(sources, outputs, true) {
            self.run(rest, sources, outputs, Store::Add);
        }
    }

    /// Runs the first passes, as long as they are sums that take less time than setting up the
    /// general loops would. Gives the others.
    #[inline]
    fn after_small_sums(
        &self,
        sources: &[&[u8]],
        outputs: &mut [&mut [u8]],
        adds: bool,
    ) -> &[Pass] {
        let block = if self.passes.len() > 1 && sources.len() > FEW_SOURCES {
            SMALL_BLOCK
        } else {
            MIN_BLOCK
        };
        let end = outputs.iter().map(|output| output.len()).max().unwrap_or(0).min(MIN_BLOCK);
        let mut run = |pass: &Pass, block| match (pass.arithmetic, &pass.outputs[..]) {
            (Arithmetic::Sums, &[only]) if outputs[only].len() <= MIN_BLOCK => self.kernel.sum(
                &pass.sources,
                sources,
                outputs[only],
                block,
                adds || pass.continues,
            ),
            _ => false,
        };
        let (small, rest) =
            self.passes.split_at(self.passes.iter().take_while(|pass| run(pass, 0..block)).count());
        for start in (block..end).step_by(block) {
            small.iter().for_each(|pass| _ = run(pass, start..start + block));
        }
        rest
    }

    fn run(&self, passes: &[Pass], sources: &[&[u8]], outputs: &mut [&mut [u8]], store: Store) {
        let length = outputs.iter().map(|output| output.len()).max().unwrap_or(0);
        let store_for = |pass: &Pass| match store {
            _ if pass.continues => Store::Add,
            Store::Bypass if !pass.alone => Store::Replace,
            store => store,
        };
        let mut run = Run { kernel: self.kernel, sources, inputs: ArrayVec::new() };
        if length <= MIN_BLOCK {
            for pass in passes {
                run.pass(pass, outputs, 0..length, store_for(pass));
            }
            return;
        }
        // Streaming gains nothing from long blocks, and loses much if one spills from the cache.
        let share = if store == Store::Bypass { CACHE_SHARE / 2 } else { CACHE_SHARE };
        let block = match passes.len() {
            1 => length,
            _ => (share / sources.len().max(1) / MIN_BLOCK).max(1) * MIN_BLOCK,
        };
        // Stores bypass the cache only when they are aligned, so a short block goes first.
        let mut range = match outputs.first() {
            Some(first) if store == Store::Bypass => 0..first.as_ptr().addr().wrapping_neg() % 64,
            _ => 0..block,
        };
        let mut live: Vec<_> = passes.iter().collect();
        while range.start < length {
            live.retain(|pass| run.pass(pass, outputs, range.clone(), store_for(pass)));
            range = range.end..range.end + block;
        }
    }
}

struct Run<'a> {
    kernel: Kernel,
    sources: &'a [&'a [u8]],
    inputs: ArrayVec<Input<'a>, MAX_SOURCES>,
}

impl<'a> Run<'a> {
    /// Runs a pass over one block, and tells whether it may have work in the next.
    fn pass(
        &mut self,
        pass: &'a Pass,
        outputs: &mut [&mut [u8]],
        block: Range<usize>,
        store: Store,
    ) -> bool {
        if let [only] = pass.outputs[..] {
            return self.stretches(pass, &mut outputs[only..=only], block, store);
        }
        let mut held: ArrayVec<_, MAX_OUTPUTS> =
            pass.outputs.iter().map(|&at| mem::take(&mut outputs[at])).collect();
        let goes_on = self.stretches(pass, &mut held, block, store);
        pass.outputs.iter().zip(held).for_each(|(&at, output)| outputs[at] = output);
        goes_on
    }

    /// As [`pass`](Self::pass), given just its own outputs.
    #[inline(always)]
    fn stretches(
        &mut self,
        pass: &'a Pass,
        outputs: &mut [&mut [u8]],
        mut block: Range<usize>,
        store: Store,
    ) -> bool {
        while !block.is_empty() {
            let Some(end) = self.stretch(pass, outputs, block.clone(), store) else { return false };
            block.start = end;
        }
        true
    }

    /// Works until some slice ends, and tells where that is. `None` when nothing is left to do.
    #[inline(always)]
    fn stretch(
        &mut self,
        pass: &'a Pass,
        outputs: &mut [&mut [u8]],
        Range { start, end }: Range<usize>,
        store: Store,
    ) -> Option<usize> {
        let rows = outputs.len();
        let shortest = outputs.iter().map(|output| output.len()).filter(|&l| l > start).min()?;
        let end = self.gather(pass, start, 0..rows).min(shortest).min(end);
        if self.inputs.is_empty() && store == Store::Add {
            return None;
        }
        if outputs.iter().all(|output| output.len() > start) {
            self.kernel.combine(pass.arithmetic, &self.inputs, outputs, start..end, store);
            return Some(end);
        }
        for (row, output) in outputs.chunks_mut(1).enumerate() {
            if output[0].len() > start {
                self.gather(pass, start, row..row + 1);
                self.inputs.retain(|input| input.tables[0].coefficient() != 0);
                self.kernel.combine(pass.arithmetic, &self.inputs, output, start..end, store);
            }
        }
        Some(end)
    }

    /// Lists the sources that reach past `start`, with their tables for these rows of the pass.
    /// Tells where the first of them ends.
    #[inline(always)]
    fn gather(&mut self, pass: &'a Pass, start: usize, rows: Range<usize>) -> usize {
        self.inputs.clear();
        let (mut tables, mut end) = (&pass.tables[..], usize::MAX);
        for &source in &pass.sources {
            let bytes = self.sources[source];
            if bytes.len() > start {
                self.inputs.push(Input { bytes, tables: &tables[rows.clone()] });
                end = end.min(bytes.len());
            }
            tables = &tables[pass.outputs.len()..];
        }
        end
    }
}
