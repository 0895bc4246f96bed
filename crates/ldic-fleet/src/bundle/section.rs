//! An index as bytes: its checksums, and the rest deflated. So its size is known before they are.

use miniz_oxide::inflate::decompress_to_vec_with_limit;

use super::index::Index;
use crate::Hash;

pub(super) const MOST_INDEX_BYTES: usize = 256 << 20;

/// What so many bytes may inflate to, which keeps memory in proportion to what was really read.
fn most_inflated(deflated: usize) -> usize {
    deflated.saturating_mul(16).saturating_add(1 << 20).min(MOST_INDEX_BYTES)
}

pub(super) fn decode(bytes: &[u8]) -> Result<Index, String> {
    let unreadable = |error| format!("cannot be read: {error}");
    let (checksums, deflated) =
        postcard::take_from_bytes::<Vec<Hash<8>>>(bytes).map_err(unreadable)?;
    let inflated = decompress_to_vec_with_limit(deflated, most_inflated(deflated.len()));
    let inflated = inflated.map_err(|_| "does not inflate within its limit")?;
    Ok(Index { checksums, ..postcard::from_bytes(&inflated).map_err(unreadable)? })
}

#[cfg(feature = "pack")]
pub(crate) fn encode(checksums: &[Hash<8>], deflated: &[u8]) -> Vec<u8> {
    [&bytes_of(&checksums), deflated].concat()
}

/// All of an index but its checksums.
#[cfg(feature = "pack")]
pub(crate) fn deflated(index: &Index) -> crate::error::Result<Vec<u8>> {
    use miniz_oxide::deflate::{CompressionLevel, compress_to_vec};

    let plain = bytes_of(index);
    let small = compress_to_vec(&plain, CompressionLevel::DefaultLevel as u8);
    match plain.len() <= most_inflated(small.len()) {
        true => Ok(small),
        false if plain.len() > MOST_INDEX_BYTES => Err(too_large()),
        false => Ok(compress_to_vec(&plain, CompressionLevel::NoCompression as u8)),
    }
}

#[cfg(feature = "pack")]
pub(super) fn too_large() -> crate::Error {
    crate::Error::Input("the index is too large: pack fewer files or sites at once".into())
}

#[cfg(feature = "pack")]
pub(super) fn bytes_of(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("every list here has a known length")
}
