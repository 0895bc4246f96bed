//! Compression, all of it with zstd.
//!
//! Sums of texts do not compress, so the messages of a code are compressed pieces, and a site must
//! compress what it holds to the very bytes that the server had. What a [`Pinned`] method writes is
//! therefore part of the format. Anything else only has to be a valid frame.

use std::io::ErrorKind;
use std::sync::OnceLock;

use zstd::bulk::{Compressor, Decompressor};
use zstd::dict::{DecoderDictionary, EncoderDictionary};
use zstd::zstd_safe::{CParameter, DCtx};

use crate::Hash;
use crate::error::{Context, Result};

pub(crate) const STRONG: i32 = 19;
pub(crate) const QUICK: i32 = 3;

/// The level for so many bytes, where someone waits for them: the strong one takes a minute for
/// about twice this on a core.
pub(crate) fn level_for(bytes: u64) -> i32 {
    if bytes <= 96 << 20 { STRONG } else { QUICK }
}

/// One frame, whose matches may reach into the prefix.
pub(crate) fn compress(bytes: &[u8], prefix: &[u8], level: i32) -> Result<Vec<u8>> {
    let run = || {
        let mut compressor = Compressor::new(level)?;
        if !prefix.is_empty() {
            let reach = (prefix.len() + bytes.len()).next_power_of_two().ilog2().clamp(10, 26);
            compressor.set_parameter(CParameter::WindowLog(reach))?;
            compressor.set_parameter(CParameter::ChainLog(reach.min(25) + 1))?;
        }
        compressor.compress_with_prefix(bytes, prefix)
    };
    if bytes.is_empty() { Ok(Vec::new()) } else { run().cannot("compress", "the data") }
}

/// What [`compress`] was given, if that is no more than `most` bytes.
pub(crate) fn inflate(frame: &[u8], prefix: &[u8], most: usize) -> Option<Vec<u8>> {
    if frame.is_empty() {
        return Some(Vec::new());
    }
    let size = zstd::zstd_safe::get_frame_content_size(frame).ok()??;
    let mut bytes = Vec::with_capacity(usize::try_from(size).ok().filter(|&size| size <= most)?);
    let mut context = DCtx::try_create()?;
    context.ref_prefix(prefix).ok()?;
    context.decompress(&mut bytes, frame).ok().map(|_| bytes)
}

/// Whether some samples of the bytes compress. It costs far less than to find out in earnest.
#[cfg(feature = "pack")]
pub(crate) fn shrinks(bytes: &[u8]) -> bool {
    const SAMPLE: usize = 16 << 10;
    const SAMPLES: usize = 4;

    let every = bytes.len().div_ceil(SAMPLE * SAMPLES).max(1);
    bytes.chunks(SAMPLE).step_by(every).any(|sample| {
        zstd::bulk::compress(sample, 1)
            .is_ok_and(|frame| frame.len() < sample.len() - sample.len() / 50)
    })
}

/// A longer piece would gain next to nothing from the dictionary, and take a third longer with it.
pub(crate) const LONGEST_WITH_DICTIONARY: u64 = 256 << 10;

/// A level of zstd 1.6.0 with a dictionary, which may be empty.
pub(crate) struct Pinned {
    level: i32,
    dictionary: Vec<u8>,
    /// It is made when it is first used, since at the strong level it takes tens of megabytes.
    for_packing: OnceLock<Option<EncoderDictionary<'static>>>,
    for_inflating: DecoderDictionary<'static>,
}

impl Pinned {
    pub(crate) const LEVELS: [i32; 2] = [QUICK, STRONG];

    pub(crate) fn new(level: i32, dictionary: &[u8]) -> Result<Self> {
        let for_inflating =
            DecoderDictionary::try_copy(dictionary).cannot("load", "the dictionary")?;
        Ok(Self {
            level,
            dictionary: dictionary.into(),
            for_packing: OnceLock::new(),
            for_inflating,
        })
    }

    /// A thread keeps its compressors from one piece to the next.
    pub(crate) fn pack<'a>(
        &'a self,
        piece: &[u8],
        kept: &mut [Option<Compressor<'a>>; 2],
    ) -> Result<Vec<u8>> {
        let is_long = piece.len() as u64 > LONGEST_WITH_DICTIONARY;
        let mut run = || {
            let compressor = match &mut kept[usize::from(is_long)] {
                Some(compressor) => compressor,
                kept if is_long => kept.insert(Compressor::new(self.level)?),
                kept => {
                    let prepare = || EncoderDictionary::try_copy(&self.dictionary, self.level).ok();
                    let prepared = self
                        .for_packing
                        .get_or_init(prepare)
                        .as_ref()
                        .ok_or(ErrorKind::InvalidData)?;
                    kept.insert(Compressor::with_prepared_dictionary(prepared)?)
                }
            };
            compressor.include_dictid(false)?;
            compressor.compress(piece)
        };
        run().cannot("compress", "a piece")
    }

    /// The piece of this length, unless the frame holds anything else.
    pub(crate) fn inflate(&self, frame: &[u8], length: u64) -> Option<Vec<u8>> {
        let inflater = match length > LONGEST_WITH_DICTIONARY {
            true => Decompressor::new(),
            false => Decompressor::with_prepared_dictionary(&self.for_inflating),
        };
        inflater
            .ok()?
            .decompress(frame, length as usize)
            .ok()
            .filter(|bytes| bytes.len() as u64 == length)
    }

    pub(crate) fn dictionary(&self) -> &DecoderDictionary<'static> {
        &self.for_inflating
    }
}

/// What tells a site that it has packed a piece as the server did.
pub(crate) fn check_of(packed: &[u8]) -> u32 {
    u32::from_le_bytes(Hash::of(packed).0)
}

/// If this fails, bundles that are stored or on their way no longer decode. The samples stay, and
/// the compressor goes back to the version that they were made with.
#[test]
fn the_pinned_methods_write_their_golden_samples() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/fleet");
    let dictionary = std::fs::read(folder.join("pinned.dictionary")).unwrap();
    let line =
        |number: u64| format!("{} {:x}\n", number * number % 9973, number * 7 % 1009).into_bytes();
    let text: Vec<_> = (0..).flat_map(line).take(2_150_000).collect();
    let mut samples = Vec::new();
    for (level, dictionary) in itertools::iproduct!(Pinned::LEVELS, [&[][..], &dictionary]) {
        let (pinned, mut kept) = (Pinned::new(level, dictionary).unwrap(), [None, None]);
        // zstd has other settings for each of these sizes. What it packed before must not matter.
        for size in [40, 5000, 100_000, 200_000, 700_000, text.len(), 5000] {
            let packed = pinned.pack(&text[..size], &mut kept).unwrap();
            assert!(
                size > 5000 || packed == pinned.pack(&text[..size], &mut [None, None]).unwrap()
            );
            samples.push(format!(
                "{level} {} {size} {} {}",
                dictionary.len(),
                packed.len(),
                Hash::<16>::of(&packed)
            ));
        }
    }
    let golden = std::fs::read_to_string(folder.join("pinned.txt")).unwrap();
    assert!(golden.lines().skip(1).eq(&samples), "{}", samples.join("\n"));
}
