use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result};
use ldic_formats::{check_size, decode_text};
use serde::Deserialize;

use super::bytes::{open, read_until};
use super::{Lines, Parsed};
use crate::output::is_standard;
use crate::session::Session;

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
    pub(crate) fn open(path: &Path, session: &Session) -> Result<Self> {
        let source = Self::open_untimed(path)?;
        if source.size.is_none() {
            session.resume();
        }
        Ok(source)
    }

    /// As [`open`](Self::open), where a wait for a pipe is not taken off the session's clock.
    pub(crate) fn open_untimed(path: &Path) -> Result<Self> {
        let (name, reader): (_, Box<dyn Read + Send>) = if is_standard(path) {
            ("standard input".to_owned(), Box::new(io::stdin()))
        } else {
            (path.display().to_string(), Box::new(open(path)?))
        };
        let metadata =
            path.metadata().ok().filter(|metadata| metadata.is_file() && !is_standard(path));
        let mut rest = BufReader::with_capacity(1 << 16, reader);
        rest.fill_buf().with_context(|| format!("cannot read {name}"))?;
        Ok(Self { name, size: metadata.map(|metadata| metadata.len()), head: Vec::new(), rest })
    }

    /// Text that was given in place of a file.
    pub(crate) fn of_text(text: &str) -> Self {
        let rest = BufReader::new(Box::new(io::empty()) as Box<dyn Read + Send>);
        Self { name: text.into(), size: Some(text.len() as u64), head: text.into(), rest }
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
        let name = || self.name.clone();
        read_until(&mut self.rest, &mut self.head, |byte| byte == b'\n').with_context(name)?;
        let first = self.head.len();
        read_until(&mut (&mut self.rest).take(4096), &mut self.head, |_| false)
            .with_context(name)?;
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
        let read = || {
            let start = if self.head.is_empty() { self.rest.buffer() } else { &self.head };
            check_size(start, self.size.unwrap_or(0))?;
            read_until(&mut self.rest, &mut self.head, |_| false)?;
            parse(&decode_text(&self.head)?)
        };
        read().context(self.name)
    }

    pub(crate) fn document(self) -> Result<Parsed> {
        self.parse(Parsed::from_file)
    }
}
