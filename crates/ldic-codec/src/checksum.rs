//! The checksum of a symbol or a message: a sum over its blocks, so that threads can take the
//! blocks in any order and keep eight bytes of state.

use twox_hash::XxHash3_64;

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
