//! Where parts and symbols lie in their files.

use ldic_code::Code;
use ldic_graph::Message;

use crate::stream::Extent;
use crate::{Layout, Place};

/// The parts of a message, in a file that it fills.
pub(super) fn part_extents(layout: &Layout, message: Message) -> impl Iterator<Item = Extent> {
    layout.cuts().ranges(message).map(move |bytes| Extent { place: Place::Message(message), bytes })
}

/// The checksum of each of these messages, from those of all their parts.
pub(super) fn message_checksums(
    layout: &Layout,
    messages: impl Iterator<Item = Message>,
    parts: &[u64],
) -> Vec<u64> {
    let mut parts = parts.iter().copied();
    let sum =
        |message| parts.by_ref().take(layout.code().part_count(message)).fold(0, u64::wrapping_add);
    messages.map(sum).collect()
}

/// Where each symbol starts after a header of this size, and then where the last one ends.
pub(super) fn symbol_offsets(layout: &Layout, header_size: u64) -> Vec<u64> {
    let ends = layout.symbol_lengths().iter().scan(header_size, |end, length| {
        *end += length;
        Some(*end)
    });
    std::iter::once(header_size).chain(ends).collect()
}
