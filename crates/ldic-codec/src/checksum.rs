//! The checksum of a symbol or a message: a sum over its blocks, so that threads can take the
//! blocks in any order and keep eight bytes of state.

use std::io;
use std::ops::Range;

use twox_hash::XxHash3_64;

use crate::ReadAt;

/// The bytes in a block. This is part of the file format.
pub(crate) const BLOCK: usize = 8192;

pub(crate) fn hash(bytes: &[u8]) -> u64 {
    XxHash3_64::oneshot(bytes)
}

/// The wrapping sum for bytes that begin a block, `position` bytes into their symbol or message.
pub(crate) fn of_blocks(bytes: &[u8], position: u64) -> u64 {
    let placed = |(block, position): (&[u8], u64)| {
        hash([hash(block).to_le_bytes(), position.to_le_bytes()].as_flattened())
    };
    bytes.chunks(BLOCK).zip((position..).step_by(BLOCK)).map(placed).fold(0, u64::wrapping_add)
}

/// The same for a range of a file.
pub(crate) fn of_range(file: &impl ReadAt, bytes: Range<u64>, position: u64) -> io::Result<u64> {
    const STRETCH: usize = 8 * BLOCK;

    let (mut buffer, mut sum) = ([0; STRETCH], 0u64);
    for at in bytes.clone().step_by(STRETCH) {
        let stretch = &mut buffer[..(bytes.end - at).min(STRETCH as u64) as usize];
        file.read_exact_at(stretch, at)?;
        sum = sum.wrapping_add(of_blocks(stretch, position + at - bytes.start));
    }
    Ok(sum)
}
