pub(crate) use crate::bits::ones;

/// A set of a few receivers or messages, by their places in a list.
pub(crate) type Mask = u32;

/// The same for up to 64.
pub(crate) type WideMask = u64;

/// Turns a value for each mask into the total over the masks within it.
pub(crate) fn sum_over_subsets<T: Copy + std::ops::AddAssign>(values: &mut [T]) {
    for bit in (0..values.len().ilog2()).map(|k| 1 << k) {
        for block in values.chunks_mut(2 * bit) {
            let (without, with) = block.split_at_mut(bit);
            with.iter_mut().zip(without).for_each(|(with, without)| *with += *without);
        }
    }
}
