//! Cutting a file where its content says, so that an edit changes only the chunks around it.

use std::io::{self, Read};

use fastcdc::v2020::FastCDC;
use serde::{Deserialize, Serialize};

use crate::Hash;

/// The least, usual and greatest bytes in a chunk. Sites and the server must cut alike, so these
/// belong to the inventory's version.
const SIZES: (usize, usize, usize) = (2 << 10, 8 << 10, 64 << 10);

const READ: usize = 1 << 20;

/// A length and a hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Chunk(pub(crate) u32, Hash<16>);

/// A file, by its content.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Listed {
    pub(crate) path: String,
    pub(crate) size: u64,
    pub(crate) executable: bool,
    pub(crate) hash: Hash,
    pub(crate) chunks: Vec<Chunk>,
}

impl Listed {
    /// Reads a file to its end through the buffer, and tells `advance` of the bytes as they come.
    pub(super) fn read(
        path: String,
        executable: bool,
        mut file: impl Read,
        buffer: &mut Vec<u8>,
        advance: impl Fn(u64),
    ) -> io::Result<Self> {
        let (mut hasher, mut chunks, mut has_more) = (blake3::Hasher::new(), Vec::new(), true);
        buffer.clear();
        buffer.reserve(READ + SIZES.2);
        while has_more {
            let kept = buffer.len();
            has_more = (&mut file).take(READ as u64).read_to_end(buffer)? == READ;
            hasher.update(&buffer[kept..]);
            advance((buffer.len() - kept) as u64);
            // Until the file ends, a cut is certain only with a whole chunk's bytes in view.
            let (cutter, mut at) = (FastCDC::new(buffer, SIZES.0, SIZES.1, SIZES.2), 0);
            while buffer.len() - at > if has_more { SIZES.2 } else { 0 } {
                let (_, end) = cutter.cut(at, buffer.len() - at);
                chunks.push(Chunk((end - at) as u32, Hash::of(&buffer[at..end])));
                at = end;
            }
            buffer.drain(..at);
        }
        Ok(Self { path, size: hasher.count(), executable, hash: hasher.finalize().into(), chunks })
    }

    pub(super) fn adds_up(&self) -> bool {
        self.chunks.iter().map(|chunk| u64::from(chunk.0)).sum::<u64>() == self.size
    }
}

#[test]
fn reading_in_pieces_cuts_as_reading_at_once_does() {
    let mut bytes = vec![0; 2 * READ + 12_345];
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    for bytes in [&bytes[..0], &bytes[..1], &bytes[..READ], &bytes] {
        let listed = Listed::read(String::new(), false, bytes, &mut Vec::new(), drop).unwrap();
        let whole = FastCDC::new(bytes, SIZES.0, SIZES.1, SIZES.2).map(|chunk| chunk.length as u32);
        assert!(listed.chunks.iter().map(|chunk| chunk.0).eq(whole));
        assert_eq!((listed.size, listed.hash), (bytes.len() as u64, Hash::of(bytes)));
    }
}
