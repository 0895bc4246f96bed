use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use ldic_code::Document;
use ldic_graph::{MAX_FILE_BYTES, decode_text};
use serde::Deserialize;

use super::Lines;
use crate::output::is_standard;

/// An open file, or standard input, of which nothing has been used up.
pub(crate) struct Source {
    pub(crate) name: String,
    /// The size of a regular file.
    pub(crate) size: Option<u64>,
    /// The bytes that have been looked at.
    head: Vec<u8>,
    rest: BufReader<Box<dyn Read + Send>>,
}

impl Source {
    /// Returns once the first bytes have come, which on a pipe may take any time.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let (name, reader): (_, Box<dyn Read + Send>) = if is_standard(path) {
            ("standard input".to_owned(), Box::new(io::stdin()))
        } else {
            (path.display().to_string(), Box::new(super::open(path)?))
        };
        let metadata =
            path.metadata().ok().filter(|metadata| metadata.is_file() && !is_standard(path));
        let mut rest = BufReader::new(reader);
        rest.fill_buf().with_context(|| format!("cannot read {name}"))?;
        Ok(Self { name, size: metadata.map(|metadata| metadata.len()), head: Vec::new(), rest })
    }

    /// Whether it holds the answers of `ldic batch`: several documents, or an error, one a line.
    pub(crate) fn is_batch(&mut self) -> Result<bool> {
        #[derive(Deserialize)]
        struct Outline {
            line: Option<u64>,
            format: Option<String>,
        }

        let start = self.rest.buffer().iter().find(|byte| byte.is_ascii_graphic());
        if start != Some(&b'{') {
            return Ok(false);
        }
        let cannot = || format!("cannot read {}", self.name);
        let mut limited = (&mut self.rest).take(MAX_FILE_BYTES as u64 / 4);
        let first = limited.read_until(b'\n', &mut self.head).with_context(cannot)?;
        limited.take(4096).read_to_end(&mut self.head).with_context(cannot)?;
        // Leaving out all but ASCII turns any encoding into one that shows the outline.
        let outline: Vec<u8> =
            self.head[..first].iter().copied().filter(u8::is_ascii_graphic).collect();
        let goes_on = self.head[first..].iter().any(u8::is_ascii_graphic);
        Ok(match serde_json::from_slice(&outline) {
            Ok(Outline { format: Some(_), .. }) => goes_on,
            Ok(Outline { line, .. }) => line.is_some(),
            Err(_) => false,
        })
    }

    pub(crate) fn lines(self) -> Lines {
        Lines::new(self.name, Cursor::new(self.head).chain(self.rest))
    }

    /// Parses all of it as text. An error starts with its name.
    pub(crate) fn parse<T>(mut self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let (name, limit) = (self.name, MAX_FILE_BYTES as u64);
        let too_large = || format!("{name} is larger than the limit of {} MiB", limit >> 20);
        ensure!(self.size.unwrap_or(0) <= limit, too_large());
        // The buffer grows by what has come, since doubling it could take twice the limit.
        let mut limited = (&mut self.rest).take(limit - self.head.len() as u64);
        let cannot = || format!("cannot read {name}");
        let mut chunk = Vec::new();
        while (&mut limited).take(1 << 22).read_to_end(&mut chunk).with_context(cannot)? > 0 {
            self.head.reserve_exact(chunk.len());
            self.head.append(&mut chunk);
        }
        ensure!(self.rest.fill_buf().with_context(cannot)?.is_empty(), too_large());
        decode_text(&self.head).map_err(Into::into).and_then(|text| parse(&text)).context(name)
    }

    pub(crate) fn document(self) -> Result<Document> {
        self.parse(super::parse_document)
    }
}
