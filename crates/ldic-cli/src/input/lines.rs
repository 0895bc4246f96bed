use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result};
use encoding_rs_io::DecodeReaderBytesBuilder;
use ldic_formats::{ReadError, decode_text};

use super::bytes::read_until;

/// A line that is neither blank nor a comment.
pub(crate) struct Line {
    /// Its number in the file, from one.
    pub(crate) number: u64,
    /// The bytes of the file up to its end.
    pub(crate) end: u64,
    /// It is empty if there is a `fault`.
    pub(crate) text: String,
    /// Why the line is not text.
    pub(crate) fault: Option<ReadError>,
}

/// The lines of a file of any length, one at a time.
pub(crate) struct Lines {
    pub(crate) name: String,
    reader: Box<dyn BufRead + Send>,
    number: u64,
    end: u64,
}

impl Lines {
    pub(super) fn new(name: String, bytes: impl Read + Send + 'static) -> Self {
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes);
        Self { name, reader: Box::new(BufReader::with_capacity(1 << 16, text)), number: 0, end: 0 }
    }

    /// Reads through the next LF, CRLF or lone CR, and gives the number of bytes.
    fn read_line(&mut self, line: &mut Vec<u8>) -> Result<usize> {
        line.clear();
        let is_first = self.number == 0;
        let is_last = |byte| matches!(byte, b'\n' | b'\r') || is_first && byte == 0;
        read_until(&mut self.reader, line, is_last)?;
        if line.ends_with(b"\r") && self.reader.fill_buf()?.starts_with(b"\n") {
            read_until(&mut self.reader, line, is_last)?;
        }
        Ok(line.len())
    }

    fn next_line(&mut self) -> Result<Option<Line>> {
        let mut bytes = Vec::new();
        loop {
            let length = self.read_line(&mut bytes);
            self.number += 1;
            match length.with_context(|| format!("{}: line {}", self.name, self.number))? {
                0 => return Ok(None),
                length => self.end += length as u64,
            }
            let (text, fault) = match bytes.trim_ascii() {
                [] => continue,
                line => match decode_text(line) {
                    Ok(text) if is_comment(&text) => continue,
                    Ok(text) => (text.into_owned(), None),
                    Err(fault) if self.number == 1 => return Err(fault).context(self.name.clone()),
                    Err(fault) => (String::new(), Some(fault)),
                },
            };
            return Ok(Some(Line { number: self.number, end: self.end, text, fault }));
        }
    }
}

fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) && !Path::new(line).is_file()
}

impl Iterator for Lines {
    type Item = Result<Line>;

    fn next(&mut self) -> Option<Result<Line>> {
        self.next_line().transpose()
    }
}
