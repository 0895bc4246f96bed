use std::io::{BufRead, BufReader, Read};

use anyhow::{Context, Result, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::bytes::read_until;

/// A line that is neither blank nor a comment.
pub(crate) struct Line {
    /// Its number in the file, from one.
    pub(crate) number: u64,
    /// The bytes of the file up to its end.
    pub(crate) end: u64,
    pub(crate) text: String,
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
        ensure!(!(is_first && line.ends_with(&[0])), "the input is not text");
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
            if let text @ [first, ..] = bytes.trim_ascii()
                && !matches!(first, b'#' | b'%')
            {
                let text = String::from_utf8_lossy(text).into_owned();
                return Ok(Some(Line { number: self.number, end: self.end, text }));
            }
        }
    }
}

impl Iterator for Lines {
    type Item = Result<Line>;

    fn next(&mut self) -> Option<Result<Line>> {
        self.next_line().transpose()
    }
}
