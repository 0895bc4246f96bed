//! Cutting a file where its content says, so that an edit changes only the chunks around it.

use std::io::{self, Read};

use fastcdc::v2020::FastCDC;
use serde::{Deserialize, Serialize};

use crate::Hash;

/// The least, usual and greatest bytes in a chunk. Sites and the server must cut alike, so these
/// belong to the formats.
const SIZES: (usize, usize, usize) = (2 << 10, 8 << 10, 64 << 10);

const READ: usize = 1 << 20;

/// A length and a hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Chunk(pub(crate) u32, pub(crate) Hash<8>);

impl Chunk {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self(bytes.len() as u32, Hash::of(bytes))
    }

    pub(crate) fn length(self) -> u64 {
        self.0.into()
    }

    pub(crate) fn is_possible(self) -> bool {
        (1..=SIZES.2).contains(&(self.0 as usize))
    }
}

/// Reads a file to its end through the buffer. `see` gets all its bytes, a megabyte at a time.
pub(crate) fn cut(
    mut file: impl Read,
    buffer: &mut Vec<u8>,
    mut see: impl FnMut(&[u8]),
) -> io::Result<Vec<Chunk>> {
    let (mut chunks, mut has_more) = (Vec::new(), true);
    buffer.clear();
    buffer.reserve(READ + SIZES.2);
    while has_more {
        let kept = buffer.len();
        has_more = (&mut file).take(READ as u64).read_to_end(buffer)? == READ;
        see(&buffer[kept..]);
        // Until the file ends, a cut is certain only with a whole chunk's bytes in view.
        let (cutter, mut at) = (FastCDC::new(buffer, SIZES.0, SIZES.1, SIZES.2), 0);
        while buffer.len() - at > if has_more { SIZES.2 } else { 0 } {
            let (_, end) = cutter.cut(at, buffer.len() - at);
            chunks.push(Chunk::of(&buffer[at..end]));
            at = end;
        }
        buffer.drain(..at);
    }
    Ok(chunks)
}

#[test]
fn reading_in_pieces_cuts_as_reading_at_once_does() {
    let mut bytes = vec![0; 2 * READ + 12_345];
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    for bytes in [&bytes[..0], &bytes[..1], &bytes[..READ], &bytes] {
        let mut seen = Vec::new();
        let chunks = cut(bytes, &mut Vec::new(), |more| seen.extend_from_slice(more)).unwrap();
        let whole = FastCDC::new(bytes, SIZES.0, SIZES.1, SIZES.2).map(|chunk| chunk.length as u32);
        assert!(chunks.iter().map(|chunk| chunk.0).eq(whole) && seen == bytes);
    }
}
