use std::io;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use ldic_code::Symbol;
use ldic_graph::Message;

use super::extents::{message_checksums, part_extents, symbol_offsets};
use super::header::Header;
use crate::error::check_count;
use crate::stream::{Checksums, Extent, Stream};
use crate::{Decoder, Error, JointDecoder, Layout, Place, ReadAt, WriteAt, checksum};

/// As many as memory allows, since reading a symbol twice would spend the receiver's locality.
const TILE_OUTPUTS: usize = 1024;

/// A broadcast file whose header has been read and checked.
///
/// ```
/// # use ldic_code::{LinearCode, Subcode};
/// # use ldic_field::Gf;
/// # use ldic_graph::{Digraph, Message, Receiver};
/// use std::{num::NonZeroUsize, sync::Mutex};
///
/// use ldic_codec::{Broadcast, Decoder, Layout, write_broadcast};
///
/// # let problem = Digraph::from_arcs(2, [(0, 1), (1, 0)])?.to_problem();
/// # let sum = Subcode::clique(&Gf::BINARY, &[0, 1]);
/// # let code = LinearCode::time_share(&problem, &Gf::BINARY, 1, [(&sum, 1)])?;
/// let (messages, one_thread) = ([b"left".to_vec(), b"right".to_vec()], NonZeroUsize::MIN);
/// let file = Mutex::new(Vec::new());
/// write_broadcast(&Layout::new(code, vec![4, 5])?, &messages, &file, one_thread)?;
///
/// let broadcast = Broadcast::open(file.into_inner()?)?;
/// let decoder = Decoder::new(broadcast.layout(), Receiver::new(0), Message::new(0))?;
/// let output = Mutex::new(Vec::new());
/// broadcast.decode(&decoder, &[&messages[1]], &output, one_thread)?;
/// assert_eq!(output.into_inner()?, b"left");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Broadcast<R> {
    file: Counted<R>,
    header: Header,
    offsets: Vec<u64>,
}

impl<R: ReadAt> Broadcast<R> {
    /// Reads the header and nothing else.
    pub fn open(file: R) -> Result<Self, Error> {
        let file = Counted { file, bytes_read: AtomicU64::new(0) };
        let header = Header::read(&file)?;
        Ok(Self { offsets: symbol_offsets(&header.layout, header.size), file, header })
    }

    /// The code and the lengths.
    pub fn layout(&self) -> &Layout {
        &self.header.layout
    }

    /// The version of the format that it is in.
    pub fn version(&self) -> u32 {
        self.header.version
    }

    /// The bytes in the header.
    pub fn header_size(&self) -> u64 {
        self.header.size
    }

    /// The bytes in the whole broadcast, as it was written.
    pub fn size(&self) -> u64 {
        self.offsets[self.offsets.len() - 1]
    }

    /// Where each symbol lies in the file.
    pub fn symbol_ranges(&self) -> impl ExactSizeIterator<Item = Range<u64>> {
        self.offsets.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// The bytes read from the file so far, the header included.
    pub fn bytes_read(&self) -> u64 {
        self.file.bytes_read.load(Ordering::Relaxed)
    }

    /// Reads every symbol, and lists those that are damaged or cut off.
    pub fn damaged_symbols(&self) -> Result<Vec<Symbol>, Error> {
        let mut damaged = Vec::new();
        for (symbol, bytes) in self.layout().symbols().zip(self.symbol_ranges()) {
            match checksum::of_range(&self.file, bytes, 0) {
                Ok(sum) if sum == self.header.symbol_checksums[symbol.index()] => {}
                Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => {
                    return Err(Error::Read(Place::Symbol(symbol), error));
                }
                _ => damaged.push(symbol),
            }
        }
        Ok(damaged)
    }

    /// Reads the decoder's symbols and writes its message. The side information is the decoder's
    /// [own](Decoder::side_information), in that order. At most four of the threads are used.
    ///
    /// The symbols, the side information and the result are checked as they pass, so the verdict
    /// comes last: **after an error the output must be discarded**. Write to a temporary file.
    pub fn decode(
        &self,
        decoder: &Decoder,
        side_information: &[impl ReadAt],
        output: &impl WriteAt,
        threads: NonZeroUsize,
    ) -> Result<(), Error> {
        self.decode_jointly(&decoder.0, side_information, std::slice::from_ref(output), threads)
    }

    /// As [`decode`](Self::decode), with an output for each of the decoder's
    /// [messages](JointDecoder::messages). A symbol that several of them need is read once.
    pub fn decode_jointly(
        &self,
        decoder: &JointDecoder,
        side_information: &[impl ReadAt],
        outputs: &[impl WriteAt],
        threads: NonZeroUsize,
    ) -> Result<(), Error> {
        let layout = self.layout();
        if !std::ptr::eq(decoder.layout(), layout) && decoder.layout() != layout {
            return Err(Error::OtherLayout);
        }
        decoder.check_side_count(side_information.len())?;
        check_count("outputs", decoder.messages().len(), outputs.len())?;
        let mut sources = self.symbol_sources(decoder.symbols())?;
        for (&message, file) in decoder.side_information().iter().zip(side_information) {
            self.check_length(message, file)?;
            sources.extend(part_extents(layout, message).map(|part| (file as &dyn ReadAt, part)));
        }
        let outputs = decoder.messages().iter().zip(outputs).flat_map(|(&message, file)| {
            part_extents(layout, message).map(move |part| (file as &dyn WriteAt, part))
        });
        let stream = Stream {
            rows: &decoder.rows,
            tables: layout.tables(),
            sources,
            outputs: outputs.collect(),
            costly_sources: decoder.symbols().len(),
            tile_outputs: TILE_OUTPUTS,
        };
        self.check(decoder, &stream.run(threads)?)
    }

    fn symbol_sources(&self, symbols: &[Symbol]) -> Result<Vec<(&dyn ReadAt, Extent)>, Error> {
        let size = self.file.size().map_err(|error| Error::reading(Place::Header, error))?;
        let source = |&symbol: &Symbol| {
            let place = Place::Symbol(symbol);
            let bytes = self.offsets[symbol.index()]..self.offsets[symbol.index() + 1];
            if bytes.end > size && !bytes.is_empty() {
                return Err(Error::CutOff(place));
            }
            Ok((&self.file as &dyn ReadAt, Extent { place, bytes }))
        };
        symbols.iter().map(source).collect()
    }

    /// If some side information has the wrong length, the error says what the file is.
    fn check_length(&self, message: Message, file: &impl ReadAt) -> Result<(), Error> {
        let failed = |error| Error::reading(Place::Message(message), error);
        let (length, lengths) = (file.size().map_err(failed)?, self.layout().message_lengths());
        if length == lengths[message.index()] {
            return Ok(());
        }
        let alike =
            lengths.iter().position(|&other| other == length).ok_or(Error::Stale(message))?;
        let mut sum = 0u64;
        for part in self.layout().cuts().ranges(Message::new(alike)) {
            sum = sum
                .wrapping_add(checksum::of_range(file, part.clone(), part.start).map_err(failed)?);
        }
        Err(self.identify(message, sum))
    }

    fn identify(&self, message: Message, checksum: u64) -> Error {
        match self.header.message_checksums.iter().position(|&sum| sum == checksum) {
            Some(other) => Error::Swapped(message, Message::new(other)),
            None => Error::Stale(message),
        }
    }

    fn check(&self, decoder: &JointDecoder, sums: &Checksums) -> Result<(), Error> {
        let Header { layout, message_checksums: expected, symbol_checksums, .. } = &self.header;
        let (symbols, parts) = sums.sources.split_at(decoder.symbols().len());
        for (&symbol, &sum) in decoder.symbols().iter().zip(symbols) {
            if sum != symbol_checksums[symbol.index()] {
                return Err(Error::Damaged(Place::Symbol(symbol)));
            }
        }
        let first_wrong = |messages: &[Message], parts| {
            let sums = message_checksums(layout, messages.iter().copied(), parts);
            messages
                .iter()
                .copied()
                .zip(sums)
                .find(|(message, sum)| *sum != expected[message.index()])
        };
        if let Some((message, sum)) = first_wrong(decoder.side_information(), parts) {
            return Err(self.identify(message, sum));
        }
        match first_wrong(decoder.messages(), &sums.outputs) {
            Some((message, _)) => Err(Error::Damaged(Place::Message(message))),
            None => Ok(()),
        }
    }
}

#[derive(Debug)]
struct Counted<R> {
    file: R,
    bytes_read: AtomicU64,
}

impl<R: ReadAt> ReadAt for Counted<R> {
    fn size(&self) -> io::Result<u64> {
        self.file.size()
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.file.read_exact_at(buffer, offset)?;
        self.bytes_read.fetch_add(buffer.len() as u64, Ordering::Relaxed);
        Ok(())
    }
}
