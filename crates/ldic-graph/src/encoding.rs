//! From the bytes of a file to its text.

use std::borrow::Cow;

use crate::ReadError;

/// The size of the largest text file that is read, unless it is a document of `ldic`'s own.
///
/// Those have no limit, since a curve repeats its problem at each of any number of corners.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// Windows-1252 from 0x80 to 0x9f. Its other bytes are their own code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// The text in a file: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or failing
/// those Windows-1252.
///
/// It is an error if the file is empty, is not text, or is past the limit of [`MAX_FILE_BYTES`].
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    check_size(bytes, bytes.len() as u64)?;
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => eight_bit(rest),
        [1..=0xff, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0, 1..=0xff, ..] => utf32(bytes, u32::from_be_bytes),
        _ if mostly_zero(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if mostly_zero(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => eight_bit(bytes),
    };
    match text.filter(|text| !text.bytes().any(is_binary)) {
        None => Err(ReadError::new(format!("the input is not text{}", advice(bytes)))),
        Some(text) if text.trim().is_empty() => Err(ReadError::new("the input is empty")),
        Some(text) => Ok(text),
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
        _ => "",
    }
}

/// In UTF-16, every other byte of the digits and punctuation that make up a problem is zero.
fn mostly_zero(bytes: &[u8], parity: usize) -> bool {
    let pairs = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    3 * pairs.iter().filter(|pair| pair[parity] == 0).count() > pairs.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<Cow<'_, str>> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<Cow<'_, str>> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

fn eight_bit(bytes: &[u8]) -> Option<Cow<'_, str>> {
    // Old DOS tools end a file with Ctrl-Z.
    let bytes = bytes.strip_suffix(&[0x1a]).unwrap_or(bytes);
    let legacy = |&byte: &u8| match byte {
        0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    match str::from_utf8(bytes) {
        Ok(text) => Some(Cow::Borrowed(text)),
        Err(_) if bytes.iter().copied().any(is_binary) => None,
        Err(_) => Some(bytes.iter().map(legacy).collect()),
    }
}
