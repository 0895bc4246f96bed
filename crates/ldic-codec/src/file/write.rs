use std::io::ErrorKind;
use std::num::NonZeroUsize;

use ldic_graph::Message;

use super::extents::{message_checksums, part_extents, symbol_offsets};
use super::header::Draft;
use crate::error::check_count;
use crate::stream::{Extent, Stream};
use crate::{Error, Layout, Place, ReadAt, WriteAt, encoder};

/// Reading a message twice costs less than writing many symbols in small pieces.
const TILE_OUTPUTS: usize = 16;

/// Encodes the messages, which have the layout's lengths, and gives the size of the broadcast.
///
/// Memory does not grow with the messages, and at most four of the threads are used. The header
/// is written last, so an unfinished output never opens as a broadcast.
pub fn write_broadcast(
    layout: &Layout,
    messages: &[impl ReadAt],
    output: &impl WriteAt,
    threads: NonZeroUsize,
) -> Result<u64, Error> {
    check_count("messages", layout.message_lengths().len(), messages.len())?;
    let mut sources = Vec::new();
    for (message, file) in layout.messages().zip(messages) {
        let (place, expected) =
            (Place::Message(message), layout.message_lengths()[message.index()]);
        let given = file.size().map_err(|error| Error::reading(place, error))?;
        if given != expected {
            return Err(Error::Length { place, expected, given });
        }
        sources.extend(part_extents(layout, message).map(|part| (file as &dyn ReadAt, part)));
    }
    let draft = Draft::new(layout)?;
    let offsets = symbol_offsets(layout, draft.size());
    let extent = |(symbol, ends): (_, &[u64])| {
        (output as &dyn WriteAt, Extent { place: Place::Symbol(symbol), bytes: ends[0]..ends[1] })
    };
    let stream = Stream {
        rows: &encoder::rows(layout),
        tables: layout.tables(),
        sources,
        outputs: layout.symbols().zip(offsets.windows(2)).map(extent).collect(),
        costly_sources: 0,
        tile_outputs: TILE_OUTPUTS,
    };
    let sums = stream.run(threads)?;
    for (message, file) in layout.messages().zip(messages) {
        check_end(message, file, layout.message_lengths()[message.index()])?;
    }
    let header =
        draft.finish(&message_checksums(layout, layout.messages(), &sums.sources), &sums.outputs);
    output.write_all_at(&header, 0).map_err(Error::Write)?;
    Ok(offsets[offsets.len() - 1])
}

/// A file that has grown, or that understates its size, would otherwise be cut short in silence.
fn check_end(message: Message, file: &impl ReadAt, length: u64) -> Result<(), Error> {
    match file.read_exact_at(&mut [0], length) {
        Ok(()) => Err(Error::Changed(message)),
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(()),
        Err(error) => Err(Error::Read(Place::Message(message), error)),
    }
}
