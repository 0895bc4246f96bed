use std::io::{BufRead, BufReader, Read};

use anyhow::{Context, Result, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;
use ldic_graph::MAX_FILE_BYTES;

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
        loop {
            let bytes = self.reader.fill_buf()?;
            let end = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let taken = end.map_or(bytes.len(), |end| end + 1);
            ensure!(
                line.len() + taken <= MAX_FILE_BYTES,
                "it is longer than the limit of {} MiB",
                MAX_FILE_BYTES >> 20
            );
            ensure!(self.number > 0 || !bytes[..taken].contains(&0), "the input is not text");
            line.extend(&bytes[..taken]);
            self.reader.consume(taken);
            if line.ends_with(b"\r") && self.reader.fill_buf()?.starts_with(b"\n") {
                line.push(b'\n');
                self.reader.consume(1);
            }
            if end.is_some() || taken == 0 {
                return Ok(line.len());
            }
        }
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
