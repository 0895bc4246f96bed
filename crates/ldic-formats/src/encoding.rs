//! From the bytes of a file to its text.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::error::ReadError;

/// The size of the largest text file that is read, unless it is a document of `ldic`'s own.
///
/// Those have no limit, since a curve repeats its problem at each of any number of corners.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// How many bytes the detector sees, from the first that is not ASCII. It is slow.
const DETECTED_BYTES: usize = 16 << 10;

/// The detector takes its hint as a country's domain. This one favours Windows-1252.
const WESTERN: &[u8] = b"fr";

/// The text in a file: UTF-8, UTF-16 with a byte-order mark, or a legacy encoding such as
/// Windows-1252.
///
/// It is an error if the file is empty, is not text, or is past the limit of [`MAX_FILE_BYTES`].
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    check_size(bytes, bytes.len() as u64)?;
    // Old DOS tools end a file with Ctrl-Z.
    let bytes = bytes.strip_suffix(&[0x1a]).unwrap_or(bytes);
    let seen = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + DETECTED_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..seen], seen == bytes.len());
    let (text, _, is_malformed) = detector.guess(Some(WESTERN), Utf8Detection::Allow).decode(bytes);
    if is_malformed || text.bytes().any(is_binary) {
        Err(ReadError::new(format!("the input is not text{}", advice(bytes))))
    } else if text.trim().is_empty() {
        Err(ReadError::new("the input is empty"))
    } else {
        Ok(text)
    }
}

/// Refuses a text of this size, which starts with these bytes, if it is past the limit.
pub fn check_size(start: &[u8], size: u64) -> Result<(), ReadError> {
    if size > MAX_FILE_BYTES as u64 && !starts_document(start) {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(ReadError::new(format!("the input is larger than the limit of {limit} MiB")));
    }
    Ok(())
}

fn starts_document(bytes: &[u8]) -> bool {
    // Leaving out all but ASCII turns any encoding into one that shows the outline.
    let outline = bytes.iter().take(4096).filter(|byte| byte.is_ascii_graphic());
    outline.map(|&byte| char::from(byte)).collect::<String>().contains(r#""format":"ldic-"#)
}

fn is_binary(byte: u8) -> bool {
    matches!(byte, 0..=0x08 | 0x0e..=0x1f)
}

fn advice(bytes: &[u8]) -> &'static str {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            ": it is a workbook or an archive; save the sheet as CSV, or unpack it"
        }
        [0x1f, 0x8b, ..] => ": it is compressed with gzip; unpack it first",
        _ => " in an encoding that ldic reads: save the file as UTF-8",
    }
}
