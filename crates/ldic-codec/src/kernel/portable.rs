//! The kernel for any processor, in plain loops that the compiler can vectorise.

use std::ops::Range;

use super::{Input, Store, Table};

/// Every source is added to a strip of the output while that strip is in the nearest cache.
const STRIP: usize = 2048;

/// Below this many bytes, looking each up beats preparing the masks.
const SHORT: usize = 32;

pub(super) fn combine(
    inputs: &[Input],
    outputs: &mut [&mut [u8]],
    range: Range<usize>,
    store: Store,
) {
    for start in range.clone().step_by(STRIP) {
        let strip = start..range.end.min(start + STRIP);
        for (row, output) in outputs.iter_mut().enumerate() {
            let sums = &mut output[strip.clone()];
            if store != Store::Add {
                sums.fill(0);
            }
            for input in inputs {
                let bytes = &input.bytes[strip.clone()];
                match input.tables[row].coefficient() {
                    0 => {}
                    1 => add(sums, bytes, |byte| byte),
                    _ => add_multiple(sums, bytes, &input.tables[row]),
                }
            }
        }
    }
}

fn add_multiple(sums: &mut [u8], bytes: &[u8], Table { low, high }: &Table) {
    if bytes.len() < SHORT {
        return add(sums, bytes, |byte| low[usize::from(byte & 15)] ^ high[usize::from(byte >> 4)]);
    }
    // A look-up does not vectorise, but selecting the product of each bit with a mask does.
    let of_bit = [high[8], high[4], high[2], high[1], low[8], low[4], low[2], low[1]];
    add(sums, bytes, |byte| {
        let selected =
            |bit: usize| ((byte << bit).cast_signed() >> 7).cast_unsigned() & of_bit[bit];
        (0..8).fold(0, |product, bit| product ^ selected(bit))
    });
}

#[inline(always)]
fn add(sums: &mut [u8], bytes: &[u8], product: impl Fn(u8) -> u8) {
    sums.iter_mut().zip(bytes).for_each(|(sum, &byte)| *sum ^= product(byte));
}
