//! Where a bundle's bytes come from.

#[cfg(feature = "http")]
mod http;
mod transport;

use std::fmt::{self, Display};
use std::fs::{self, File};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use ldic_codec::ReadAt;

use self::transport::CHANGED;
pub(crate) use self::transport::{PIECE, Sink, Transport};
use crate::bundle::Block;
use crate::bundle::header::{MAGIC, MOST_HEADER_BYTES, PREAMBLE, Preamble, is_bundle};
use crate::error::{Context, Result};
use crate::ranges::{length, merged, pieces};
use crate::{Error, Hash, PublicKey};

/// A bundle in a file, on a web server, or being broadcast.
pub struct Source {
    name: String,
    transport: Box<dyn Transport>,
    hash: Option<Hash>,
    trusted: Vec<PublicKey>,
}

impl Source {
    pub(crate) fn new(name: String, transport: impl Transport + 'static) -> Self {
        Self { name, transport: Box::new(transport), hash: None, trusted: Vec::new() }
    }

    /// A bundle in a regular file.
    pub fn file(path: &Path) -> Result<Self> {
        // Opening a pipe would block.
        if !fs::metadata(path).cannot("read", path.display())?.is_file() {
            return Err(Error::Input(format!("{} is not a regular file", path.display())));
        }
        let file = File::open(path).cannot("read", path.display())?;
        let size = file.size().cannot("read", path.display())?;
        Ok(Self::new(path.display().to_string(), Local { file: file.into(), size, bytes_read: 0 }))
    }

    /// A bundle at an HTTP or HTTPS address. Nothing is asked yet.
    #[cfg(feature = "http")]
    pub fn url(url: &str) -> Result<Self> {
        let server = http::Server::new(url)?;
        Ok(Self::new(server.name.clone(), server))
    }

    /// Refuses any bundle but the one with this [hash](crate::Bundle::hash).
    pub fn expecting(mut self, hash: Hash) -> Result<Self> {
        self.pin(hash).map(|()| self)
    }

    /// Refuses any bundle that none of the keys has signed. With no keys, any bundle will do.
    pub fn trusting(self, trusted: Vec<PublicKey>) -> Self {
        Self { trusted, ..self }
    }

    /// Tells whether there were keys to check the signature of this header with.
    pub(crate) fn check_signature(&self, header: &[u8], signature: &str) -> Result<bool> {
        match &self.trusted[..] {
            [] => Ok(false),
            keys if keys.iter().any(|key| key.has_signed(header, signature)) => Ok(true),
            _ if signature.is_empty() => Err(Error::Refused(format!("{self} is not signed"))),
            _ => Err(Error::Refused(format!("{self} is not signed by a trusted key"))),
        }
    }

    pub(crate) fn pin(&mut self, hash: Hash) -> Result<()> {
        match *self.hash.get_or_insert(hash) {
            expected if expected == hash => self.transport.pin(hash),
            expected => Err(Error::Refused(format!(
                "{self} is the bundle {hash}, but {expected} is expected"
            ))),
        }
    }

    pub(crate) fn fetch(&mut self, ranges: Vec<Range<u64>>, sink: &mut Sink) -> Result<()> {
        self.transport.fetch(&merged(ranges), sink)
    }

    /// The bytes of a range, up to the last that can be had. Memory is taken only as they come.
    pub(crate) fn read(&mut self, range: Range<u64>) -> Result<Vec<u8>> {
        let (mut bytes, start) = (Vec::new(), range.start);
        self.fetch(vec![range], &mut |offset, piece| {
            let at = (offset - start) as usize;
            bytes.resize(bytes.len().max(at + piece.len()), 0);
            bytes[at..at + piece.len()].copy_from_slice(piece);
            Ok(())
        })?;
        Ok(bytes)
    }

    pub(crate) fn preamble(&mut self) -> Result<Preamble> {
        let bytes = self.read(0..PREAMBLE)?;
        match Preamble::parse(&bytes) {
            Some(preamble) if bytes.starts_with(&MAGIC) => Ok(preamble),
            None if !is_bundle(&bytes) => Err(self.not_a_bundle()),
            _ => Err(Error::Damaged(format!("{self}: the header"), 0..PREAMBLE)),
        }
    }

    pub(crate) fn header(&mut self, preamble: Preamble) -> Result<Vec<u8>> {
        self.pin(preamble.hash)?;
        if preamble.header_bytes as usize > MOST_HEADER_BYTES {
            return Err(
                self.malformed(format!("the header claims {} bytes", preamble.header_bytes))
            );
        }
        self.read_checked(&[Block::new(PREAMBLE..preamble.end(), &preamble.hash.0)], "the header")
    }

    /// The bytes of these adjacent blocks, which together have this name.
    pub(crate) fn read_checked(&mut self, blocks: &[Block], name: &str) -> Result<Vec<u8>> {
        let Some((first, last)) = blocks.first().zip(blocks.last()) else { return Ok(Vec::new()) };
        let (range, mut attempts) = (first.bytes.start..last.bytes.end, self.attempts());
        loop {
            let bytes = self.read(range.clone())?;
            let at = |offset: u64| (offset - range.start) as usize;
            let is_right = |block: &Block| {
                bytes
                    .get(at(block.bytes.start)..at(block.bytes.end))
                    .is_some_and(|bytes| block.matches(bytes))
            };
            let Some(wrong) = blocks.iter().find(|block| !is_right(block)) else {
                return Ok(bytes);
            };
            self.check_unchanged()?;
            attempts -= 1;
            if attempts == 0 {
                return Err(Error::Damaged(format!("{self}: {name}"), wrong.bytes.clone()));
            }
        }
    }

    /// How often damaged bytes are worth asking for: they may have been damaged on the way.
    pub(crate) fn attempts(&self) -> usize {
        if self.as_file().is_some() { 1 } else { 2 }
    }

    /// After wrong bytes have come, tells a bundle that has been replaced from one that is damaged.
    pub(crate) fn check_unchanged(&mut self) -> Result<()> {
        self.forget();
        // The hash of a broadcast is in the name of its session.
        if !self.is_at_hand() {
            return Ok(());
        }
        match self.preamble() {
            Ok(now) if Some(now.hash) != self.hash => {
                Err(Error::Refused(format!("{self} {CHANGED}")))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn forget(&mut self) {
        self.transport.forget();
    }

    /// Whether it is safe from others on the network.
    #[cfg(feature = "udp")]
    pub(crate) fn is_authentic(&self) -> bool {
        self.as_file().is_some() || self.name.starts_with("https://")
    }

    pub(crate) fn as_file(&self) -> Option<Arc<File>> {
        self.transport.as_file()
    }

    /// Whether its bytes can be asked for, as those of a broadcast cannot.
    pub(crate) fn is_at_hand(&self) -> bool {
        self.bytes_repaired().is_none()
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.transport.bytes_read()
    }

    pub(crate) fn bytes_repaired(&self) -> Option<u64> {
        self.transport.bytes_repaired()
    }

    pub(crate) fn malformed(&self, reason: impl Display) -> Error {
        Error::Refused(format!("{self} is malformed: {reason}"))
    }

    pub(crate) fn not_a_bundle(&self) -> Error {
        match self.is_at_hand() {
            true => Error::Input(format!("{self} is not a bundle: `ldic pack` writes one")),
            false => Error::Damaged(format!("{self}: the header"), 0..PREAMBLE),
        }
    }
}

/// Its path, address or URL, without any password.
impl Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

struct Local {
    file: Arc<File>,
    size: u64,
    bytes_read: u64,
}

impl Transport for Local {
    fn fetch(&mut self, ranges: &[Range<u64>], sink: &mut Sink) -> Result<()> {
        let (mut buffer, size) = (Vec::new(), self.size);
        for piece in ranges.iter().flat_map(|range| pieces(range.start..range.end.min(size), PIECE))
        {
            buffer.resize(length(&piece) as usize, 0);
            // A bad sector is damage like any other, and the caller's checks name it.
            if self.file.read_exact_at(&mut buffer, piece.start).is_ok() {
                self.bytes_read += length(&piece);
                sink(piece.start, &buffer)?;
            }
        }
        Ok(())
    }

    fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    fn as_file(&self) -> Option<Arc<File>> {
        Some(self.file.clone())
    }
}
