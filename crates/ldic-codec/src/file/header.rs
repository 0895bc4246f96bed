//! The header: a preamble of fixed size, which vouches for the size and checksum of the body.

use super::description;
use super::wire::{Reader, Writer, malformed};
use crate::checksum::hash;
use crate::version::least_version;
use crate::{Error, FORMAT_VERSION, Layout, Place, ReadAt};

/// The first byte is not text, and a transfer that rewrites line ends spoils the rest.
const MAGIC: [u8; 8] = *b"\x89LDIC\r\n\x1a";

const PREAMBLE: usize = 32;
const MAX_BODY: usize = 256 << 20;

/// Whether a file that begins with these bytes is meant as a broadcast. Eight are enough.
pub fn is_broadcast(start: &[u8]) -> bool {
    start.starts_with(&MAGIC)
}

/// A header that lacks only the checksums of the data, and so has a known size.
pub(super) struct Draft {
    version: u32,
    body: Vec<u8>,
    body_size: usize,
}

impl Draft {
    pub(super) fn new(layout: &Layout) -> Result<Self, Error> {
        let mut writer = Writer::default();
        let version = least_version(layout.code());
        description::write(&mut writer, layout, version);
        let checksums = layout.message_lengths().len() + layout.symbol_lengths().len();
        match writer.0.len() + 8 * checksums {
            body_size @ ..=MAX_BODY => Ok(Self { version, body: writer.0, body_size }),
            _ => Err(Error::TooLarge("the code")),
        }
    }

    pub(super) fn size(&self) -> u64 {
        (PREAMBLE + self.body_size) as u64
    }

    pub(super) fn finish(mut self, messages: &[u64], symbols: &[u64]) -> Vec<u8> {
        self.body.extend(messages.iter().chain(symbols).flat_map(|sum| sum.to_le_bytes()));
        let mut bytes = MAGIC.to_vec();
        bytes.extend(self.version.to_le_bytes());
        bytes.extend((self.body_size as u32).to_le_bytes());
        bytes.extend(hash(&self.body).to_le_bytes());
        bytes.extend(hash(&bytes).to_le_bytes());
        bytes.extend(self.body);
        bytes
    }
}

#[derive(Debug)]
pub(super) struct Header {
    pub(super) version: u32,
    pub(super) size: u64,
    pub(super) layout: Layout,
    pub(super) message_checksums: Vec<u64>,
    pub(super) symbol_checksums: Vec<u64>,
}

impl Header {
    pub(super) fn read(file: &impl ReadAt) -> Result<Self, Error> {
        let failed = |error| Error::reading(Place::Header, error);
        let file_size = file.size().map_err(failed)?;
        let mut preamble = vec![0; file_size.min(PREAMBLE as u64) as usize];
        file.read_exact_at(&mut preamble, 0).map_err(failed)?;
        let (version, body_size, checksum) = read_preamble(&preamble)?;
        let size = (PREAMBLE + body_size) as u64;
        if size > file_size {
            return Err(Error::CutOff(Place::Header));
        }
        let mut body = vec![0; body_size];
        file.read_exact_at(&mut body, PREAMBLE as u64).map_err(failed)?;
        if hash(&body) != checksum {
            return Err(Error::Damaged(Place::Header));
        }
        let mut reader = Reader(&body);
        let layout = description::read(&mut reader, version)?;
        let mut checksums = |lengths: &[u64]| -> Result<Vec<_>, _> {
            lengths.iter().map(|_| reader.fixed().map(u64::from_le_bytes)).collect()
        };
        let message_checksums = checksums(layout.message_lengths())?;
        let symbol_checksums = checksums(layout.symbol_lengths())?;
        if !reader.0.is_empty() {
            return Err(malformed("it has bytes left over"));
        }
        Ok(Self { version, size, layout, message_checksums, symbol_checksums })
    }
}

/// The version, and the size and the checksum of the body.
fn read_preamble(preamble: &[u8]) -> Result<(u32, usize, u64), Error> {
    if preamble.len() < PREAMBLE {
        let begun = !preamble.is_empty() && preamble.iter().zip(&MAGIC).all(|(a, b)| a == b);
        return Err(if begun { Error::CutOff(Place::Header) } else { Error::NotBroadcast });
    }
    // Hashing the true magic number tells a broadcast whose own is damaged from any other file.
    let (fields, checksum) = preamble[MAGIC.len()..].split_at(16);
    let intact = hash(&[&MAGIC, fields].concat()).to_le_bytes() == checksum;
    match (is_broadcast(preamble), intact) {
        (true, true) => {}
        (false, false) => return Err(Error::NotBroadcast),
        _ => return Err(Error::Damaged(Place::Header)),
    }
    let mut reader = Reader(fields);
    match (u32::from_le_bytes(reader.fixed()?), u32::from_le_bytes(reader.fixed()?) as usize) {
        (version @ 1..=FORMAT_VERSION, size @ ..=MAX_BODY) => {
            Ok((version, size, u64::from_le_bytes(reader.fixed()?)))
        }
        (1..=FORMAT_VERSION, size) => {
            Err(malformed(format_args!("it claims {size} bytes, but the limit is {MAX_BODY}")))
        }
        (version, _) => Err(Error::Version(version)),
    }
}
