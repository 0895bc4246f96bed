//! The broadcast file: a header, then each symbol. `docs/codec.md` gives the format.

mod description;
mod header;
mod read;
mod wire;
mod write;

use ldic_code::Code;
use ldic_graph::Message;

pub use header::{FORMAT_VERSION, is_broadcast};
pub use read::Broadcast;
pub use write::write_broadcast;

use crate::stream::Extent;
use crate::{Layout, Place};

/// The parts of a message that fills a file of this length.
fn part_extents(layout: &Layout, message: Message, length: u64) -> impl Iterator<Item = Extent> {
    layout.parts(length).map(move |bytes| Extent { place: Place::Message(message), bytes })
}

/// The checksum of each message, from those of its parts.
fn message_checksums(layout: &Layout, parts: &[u64]) -> Vec<u64> {
    let sum = |parts: &[u64]| parts.iter().copied().fold(0, u64::wrapping_add);
    parts.chunks(layout.code().subpackets()).map(sum).collect()
}

/// Where each symbol starts after a header of this size, and then where the last one ends.
fn symbol_offsets(layout: &Layout, header_size: u64) -> Vec<u64> {
    let ends = layout.symbol_lengths().iter().scan(header_size, |end, length| {
        *end += length;
        Some(*end)
    });
    std::iter::once(header_size).chain(ends).collect()
}
