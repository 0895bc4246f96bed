//! Cutting a bundle's sections into blocks, and writing them under a header.

use std::ops::Range;
use std::time::SystemTime;

use itertools::Itertools;
use ldic_codec::WriteAt;
use prost::Message;

use crate::bundle::header::{MOST_HEADER_BYTES, PREAMBLE, Preamble};
use crate::bundle::schema::{Extent, Front, Header, Roster, Section, Tag};
use crate::bundle::sections::{
    MOST_BLOCK_BYTES, MOST_SECTION_BYTES, Sections, VERSION, most_inflated,
};
use crate::compression::{compress, level_for};
use crate::error::{Context, Result};
use crate::hash::Digest;
use crate::ranges::{end_to_end, length, pieces};
use crate::store::Store;
use crate::view::View;
use crate::{Bundle, Error, Hash, SecretKey, Work};

/// The least size of a block that is not the last of its kind.
const LEAST_BLOCK: u64 = 4 << 10;

/// Bytes in blocks.
#[derive(Default)]
pub(super) struct Payload {
    pub(super) bytes: View,
    /// Where each block ends.
    ends: Vec<u64>,
}

impl Payload {
    pub(super) fn length(&self) -> u64 {
        self.bytes.length()
    }

    /// Adds bytes in blocks of their own. A site reads the hash of every block, and may waste half
    /// of one, so their size goes with the root of the length.
    pub(super) fn push(&mut self, bytes: &View) -> Extent {
        let range = self.length()..self.length() + bytes.length();
        let block = (64 * bytes.length()).isqrt().clamp(LEAST_BLOCK, MOST_BLOCK_BYTES as u64);
        self.ends.extend(pieces(range.clone(), block as usize).map(|block| block.end));
        self.bytes.append_all(bytes);
        range.into()
    }

    /// The numbers of the blocks that have any of these bytes.
    pub(super) fn blocks_around(&self, bytes: &Range<u64>) -> Range<u64> {
        let block = |byte: u64| self.ends.partition_point(|&end| end <= byte) as u64;
        if bytes.is_empty() { 0..0 } else { block(bytes.start)..block(bytes.end - 1) + 1 }
    }

    /// A section that is read whole.
    pub(super) fn section(message: &[u8], scratch: &Store) -> Result<Self> {
        if message.len() > MOST_SECTION_BYTES {
            return Err(too_large());
        }
        let mut stored = compress(message, &[], level_for(16 * message.len() as u64))?;
        if message.len() > most_inflated(stored.len()) {
            // A frame that readers skip makes up the bytes that they ask for before they inflate.
            let padding = message.len() / 64;
            stored.extend([0x184d_2a50, padding as u32].map(u32::to_le_bytes).as_flattened());
            stored.resize(stored.len() + padding, 0);
        }
        let ends =
            pieces(0..stored.len() as u64, MOST_BLOCK_BYTES).map(|block| block.end).collect();
        Ok(Self { bytes: scratch.add(&stored)?, ends })
    }

    fn blocks(&self) -> impl Iterator<Item = Range<u64>> {
        [0].iter().chain(&self.ends).tuple_windows().map(|(&start, &end)| start..end)
    }
}

fn too_large() -> Error {
    Error::Input("the index is too large: pack fewer files or sites at once".into())
}

/// A bundle whose bytes are all worked out, in temporary files.
pub struct Plan {
    pub(super) sections: Vec<(Tag, Payload)>,
    pub(super) roster: Roster,
    pub(super) key: Option<SecretKey>,
    pub(super) work: Work,
}

impl Plan {
    /// Has the bundle signed with this key, and dated.
    pub fn signed(self, key: SecretKey) -> Self {
        Self { key: Some(key), ..self }
    }

    /// Writes the bundle to an empty output. The header goes last, so an unfinished output never
    /// opens as a bundle. After an error it must be discarded.
    pub fn write(&self, output: &impl WriteAt) -> Result<Bundle> {
        let section = |(tag, payload): &(Tag, Payload)| Section {
            tag: (*tag).into(),
            block_lengths: payload.blocks().map(|block| length(&block) as u32).collect(),
        };
        let blocks = self
            .sections
            .iter()
            .flat_map(|(_, payload)| payload.blocks().map(|block| (&payload.bytes, block)))
            .collect_vec();
        let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_nanos() as u64);
        let mut header = Header {
            needs: Vec::new(),
            sections: self.sections.iter().map(section).collect(),
            block_hashes: vec![0; blocks.len() * size_of::<Digest>()],
            signed_at: self.key.as_ref().map_or(0, |_| now),
        };
        // Neither the hashes nor the signature change the header's length.
        let places = end_to_end(
            PREAMBLE + self.front(&header)?.len() as u64,
            blocks.iter().map(|block| length(&block.1)),
        );
        let step =
            self.work.step("writing", self.sections.iter().map(|section| section.1.length()).sum());
        let hashes = self.work.map(
            blocks.iter().zip(places.collect_vec()),
            |buffer: &mut Vec<u8>, ((bytes, block), place)| {
                buffer.resize(length(block) as usize, 0);
                bytes.reader().fill(block.start, buffer)?;
                output.write_all_at(buffer, place.start).cannot("write", "the bundle")?;
                step.advance(length(block));
                Ok(Digest::of(buffer).0)
            },
        )?;
        header.block_hashes = hashes.into_flattened();
        let front = self.front(&header)?;
        let preamble =
            Preamble { version: VERSION, header_bytes: front.len() as u32, hash: Hash::of(&front) };
        output
            .write_all_at(&[preamble.to_bytes(), front].concat(), 0)
            .cannot("write", "the bundle")?;
        Ok(Sections::new(preamble, &header, self.key.is_some()).figures_of(self.roster.clone()))
    }

    fn front(&self, header: &Header) -> Result<Vec<u8>> {
        let header = header.encode_to_vec();
        let signature =
            self.key.as_ref().map(|key| key.sign(&header)).transpose()?.unwrap_or_default();
        Some(Front { header, signature }.encode_to_vec())
            .filter(|front| front.len() <= MOST_HEADER_BYTES)
            .ok_or_else(too_large)
    }
}
