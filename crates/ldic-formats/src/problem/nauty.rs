//! What graph6, sparse6 and digraph6 share: one line, with six bits to a character.

use ldic_graph::words::excerpt;

use crate::arcs::Arcs;
use crate::error::ReadError;
use crate::source::Source;

/// A line of one of the three formats, after its prefix.
pub(crate) struct Packed<'a> {
    pub(crate) line: usize,
    pub(crate) order: usize,
    /// The characters after those that give the order.
    data: &'a [u8],
}

/// The line without the quotes and separators that a script or a spreadsheet puts round it.
pub(crate) fn unquoted(line: &str) -> &str {
    line.trim_end_matches([',', ';', '\t', ' ']).trim_matches(['"', '\'', '“', '”', '‘', '’'])
}

pub(crate) fn is_packed(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| (63..=126).contains(&byte))
}

/// Whether the first line has this header, or is this prefix and then packed bits.
pub(crate) fn is_marked(source: Source, header: &str, prefix: char) -> bool {
    let text = unquoted(source.first_line());
    text.starts_with(header) || text.strip_prefix(prefix).is_some_and(is_packed)
}

impl<'a> Packed<'a> {
    /// The only line of the text. The header and the prefix may be missing.
    pub(crate) fn read(source: Source<'a>, header: &str, prefix: &str) -> Result<Self, ReadError> {
        let mut lines = source.lines().filter(|line| line.text != header);
        let first = lines.next().ok_or(ReadError::at(source.line, "no graph follows the header"));
        let packed = first.and_then(|first| {
            let text = unquoted(first.text);
            let text = text.strip_prefix(header).unwrap_or(text);
            Self::new(text.strip_prefix(prefix).unwrap_or(text), first.number, header)
        })?;
        lines.next().map_or(Ok(packed), |second| Err(ReadError::several_problems(second.number)))
    }

    pub(crate) fn new(text: &'a str, line: usize, header: &str) -> Result<Self, ReadError> {
        if let Some(stray) = text.matches(|c| !('?'..='~').contains(&c)).next() {
            let (stray, format) = (excerpt(stray), header.trim_matches(['<', '>']));
            return Err(ReadError::at(line, format!("{stray} is not a character of {format}")));
        }
        let (size, data) = match text.as_bytes() {
            [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
            [b'~', rest @ ..] => rest.split_at_checked(3),
            bytes => bytes.split_at_checked(1),
        }
        .ok_or_else(|| ReadError::at(line, "the text is too short to give a number of vertices"))?;
        let digit = |order: usize, byte: &u8| order.saturating_mul(64) | usize::from(byte - 63);
        Ok(Self { line, order: size.iter().fold(0, digit), data })
    }

    pub(crate) fn arcs(&self) -> Result<Arcs, ReadError> {
        Arcs::new(self.order).map_err(|error| error.on(self.line))
    }

    pub(crate) fn bit_count(&self) -> usize {
        6 * self.data.len()
    }

    pub(crate) fn bit(&self, index: usize) -> bool {
        (self.data[index / 6] - 63) >> (5 - index % 6) & 1 == 1
    }

    /// The positions of the bits that are set.
    pub(crate) fn ones(&self) -> impl Iterator<Item = usize> {
        let busy = self.data.iter().enumerate().filter(|&(_, &byte)| byte != 63);
        busy.flat_map(|(at, _)| 6 * at..6 * at + 6).filter(|&index| self.bit(index))
    }

    /// What is wrong, if the data is not this many bits and then zeros to fill a character.
    pub(crate) fn misfit(&self, bits: usize) -> Option<&'static str> {
        if self.bit_count() < bits {
            Some("is too short")
        } else if self.data.len() > bits.div_ceil(6) {
            Some("is too long")
        } else {
            (bits..self.bit_count()).any(|index| self.bit(index)).then_some("has too many bits")
        }
    }

    pub(crate) fn check_fit(&self, bits: usize, name: &str, advice: &str) -> Result<(), ReadError> {
        let Some(fault) = self.misfit(bits) else { return Ok(()) };
        let message = format!("the {name} text {fault} for {} vertices{advice}", self.order);
        Err(ReadError::at(self.line, message))
    }
}

/// A line with this prefix and order, then `length` bits of which these are set.
pub(crate) fn pack(
    prefix: &str,
    order: usize,
    length: usize,
    ones: impl Iterator<Item = usize>,
) -> String {
    let size = match order {
        ..63 => vec![order],
        _ => vec![63, order >> 12, order >> 6 & 63, order & 63],
    };
    let mut data = vec![0u8; length.div_ceil(6)];
    ones.for_each(|index| data[index / 6] |= 32 >> (index % 6));
    let sextets = size.into_iter().map(|sextet| sextet as u8).chain(data);
    prefix.chars().chain(sextets.map(|sextet| char::from(sextet + 63))).chain(['\n']).collect()
}
