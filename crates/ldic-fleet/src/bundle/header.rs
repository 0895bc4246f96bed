//! The header: a preamble of fixed size, and a body that lists the sites and vouches for the indexes.

use serde::{Deserialize, Serialize};

use super::index::MOST_BYTES;
use super::section::MOST_INDEX_BYTES;
use crate::error::Result;
use crate::{Error, Hash, Source};

/// The first byte is not text, and a transfer that rewrites line ends spoils the rest.
const MAGIC: [u8; 8] = *b"\x89LDFL\r\n\x1a";

const VERSION: u32 = 1;
pub(crate) const PREAMBLE: u64 = 56;
const MOST_BODY_BYTES: u32 = 16 << 20;

/// Whether a file that begins with these bytes is meant as a bundle. Eight are enough, and 56 also
/// tell one in which those are damaged.
pub fn is_bundle(start: &[u8]) -> bool {
    start.starts_with(&MAGIC) || Preamble::parse(start).is_some()
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Preamble {
    magic: [u8; 8],
    version: [u8; 4],
    body_size: [u8; 4],
    body_hash: Hash,
    checksum: Hash<8>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    pub(crate) symbol_bytes: u64,
    pub(crate) plain_bytes: u64,
    pub(crate) lower_bound_bytes: u64,
    pub(crate) common: Section,
    pub(crate) sites: Vec<Site>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Site {
    pub(crate) name: String,
    pub(crate) files: u64,
    pub(crate) lacks_bytes: u64,
    pub(crate) symbol_bytes: u64,
    /// Whether it reads the common index.
    pub(crate) is_sharing: bool,
    pub(crate) index: Section,
}

/// The bytes of an index.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Section {
    pub(crate) size: u32,
    pub(crate) hash: Hash,
}

impl Preamble {
    /// It covers the true magic number, which tells a bundle whose own is damaged from any other file.
    fn checksum(&self) -> Hash<8> {
        Hash::of(&[&MAGIC[..], &self.version, &self.body_size, &self.body_hash.0].concat())
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes::<Self>(bytes).ok().filter(|own| own.checksum == own.checksum())
    }

    fn read(source: &mut Source) -> Result<Self> {
        let bytes = source.read(0..PREAMBLE)?;
        match Self::parse(&bytes) {
            Some(preamble) if preamble.magic == MAGIC => Ok(preamble),
            None if !is_bundle(&bytes) => Err(source.not_a_bundle()),
            _ => Err(Error::Damaged(format!("{source}: the header"), 0..PREAMBLE)),
        }
    }
}

impl Header {
    /// The header, the size of its body, and its hash.
    pub(super) fn read(source: &mut Source) -> Result<(Self, u64, Hash)> {
        let Preamble { version, body_size, body_hash, .. } = Preamble::read(source)?;
        let (version, size) = (u32::from_le_bytes(version), u32::from_le_bytes(body_size));
        source.pin(body_hash)?;
        if version != VERSION {
            return Err(Error::Input(format!(
                "{source} is bundle version {version}, but this ldic reads version {VERSION}"
            )));
        } else if size > MOST_BODY_BYTES {
            return Err(source.malformed(format!("the header claims {size} bytes")));
        }
        let body = PREAMBLE..PREAMBLE + u64::from(size);
        match postcard::from_bytes::<Self>(&source.read_checked(body, body_hash, "the header")?) {
            Ok(header) if header.is_within_limits() => Ok((header, size.into(), body_hash)),
            Ok(_) => Err(source.malformed("the header claims sizes past the limits")),
            Err(error) => Err(source.malformed(format!("the header cannot be read: {error}"))),
        }
    }

    /// The hash that the source's preamble gives now, if it has one.
    pub(crate) fn current_hash(source: &mut Source) -> Option<Hash> {
        Preamble::read(source).ok().map(|preamble| preamble.body_hash)
    }

    /// The preamble and the body, and the hash.
    #[cfg(feature = "pack")]
    pub(crate) fn encode(&self) -> Result<(Vec<u8>, Hash)> {
        let body = super::section::bytes_of(self);
        if body.len() > MOST_BODY_BYTES as usize || !self.is_within_limits() {
            return Err(super::section::too_large());
        }
        let mut preamble = Preamble {
            magic: MAGIC,
            version: VERSION.to_le_bytes(),
            body_size: (body.len() as u32).to_le_bytes(),
            body_hash: Hash::of(&body),
            checksum: Hash::default(),
        };
        preamble.checksum = preamble.checksum();
        Ok(([super::section::bytes_of(&preamble), body].concat(), preamble.body_hash))
    }

    pub(super) fn sections(&self) -> impl Iterator<Item = &Section> {
        [&self.common].into_iter().chain(self.sites.iter().map(|site| &site.index))
    }

    fn is_within_limits(&self) -> bool {
        let shares = self.sites.iter().flat_map(|site| [site.symbol_bytes, site.lacks_bytes]);
        shares.chain([self.symbol_bytes]).all(|bytes| bytes <= MOST_BYTES)
            && self.sections().all(|section| section.size as usize <= MOST_INDEX_BYTES)
    }
}
