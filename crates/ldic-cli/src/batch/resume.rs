//! Taking up a file of answers where an earlier run left it.
//!
//! Answers are only ever appended, in order, so the file is a prefix of the whole output. Each
//! names its line and carries a hash of the options and of that line's text, which shows whether
//! the file belongs to this run without keeping any state beside it.

use std::fs::{File, TryLockError};
use std::io::{BufReader, Seek, SeekFrom};
use std::iter::Peekable;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::Deserialize;
use twox_hash::XxHash3_64;

use crate::input::{Line, read_until};

/// What marks the answers of one run.
#[derive(Clone, Copy)]
pub(super) struct Stamp {
    options: u32,
}

fn hash(text: &str) -> u32 {
    XxHash3_64::oneshot(text.as_bytes()) as u32
}

#[derive(Deserialize)]
struct Answer<'a> {
    line: u64,
    job: &'a str,
}

impl Stamp {
    pub(super) fn new(options: &str) -> Self {
        Self { options: hash(options) }
    }

    fn job(self, line: &Line) -> String {
        format!("{:08x}-{:08x}", self.options, hash(&line.text))
    }

    /// How the answer to this line begins, up to the fields of its document.
    pub(super) fn opening(self, line: &Line) -> String {
        format!(r#"{{"line":{},"job":"{}","#, line.number, self.job(line))
    }

    fn check(self, bytes: &[u8], line: Option<&Line>) -> Result<()> {
        let answer: Answer = serde_json::from_slice(bytes)
            .map_err(|_| anyhow!("it is not an answer of ldic batch"))?;
        ensure!(
            answer.job.starts_with(&format!("{:08x}-", self.options)),
            "it was written with another command or other options (--seed and --time-limit count)"
        );
        let line = line.context("it answers a line beyond the end of this list")?;
        ensure!(
            answer.line == line.number,
            "it answers line {}, not line {}, so it is for another list or shard",
            answer.line,
            line.number
        );
        ensure!(
            answer.job == self.job(line),
            "it answers another problem than line {} of this list",
            line.number
        );
        Ok(())
    }

    /// Whether the bytes could be what a kill, or a power cut, left of the answer to this line.
    fn is_torn(self, bytes: &[u8], line: Option<&Line>) -> bool {
        let agrees = |opening: String| {
            opening.bytes().zip(bytes).all(|(expected, &found)| expected == found || found == 0)
        };
        line.map(|line| self.opening(line)).is_some_and(agrees)
    }
}

/// Opens the file for its next answer, passes over the lines that it answers, and counts them.
///
/// A last line that is torn is removed. A file that is refused is left as it was.
pub(super) fn open(
    path: &Path,
    stamp: Stamp,
    lines: &mut Peekable<impl Iterator<Item = Result<Line>>>,
) -> Result<(File, u64)> {
    let name = path.display();
    let cannot = || format!("cannot write {name}");
    let mut file = File::options()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
        .with_context(cannot)?;
    // Some cluster file systems have no locks, which is no reason to stop.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        bail!("another ldic batch is writing {name}");
    }
    let mut reader = BufReader::with_capacity(1 << 16, &file);
    let (mut count, mut length, mut bytes) = (0, 0, Vec::new());
    loop {
        read_until(&mut reader, &mut bytes, |byte| byte == b'\n')
            .with_context(|| format!("cannot read {name}"))?;
        if bytes.is_empty() {
            break;
        }
        if let Some(Err(error)) = lines.next_if(Result::is_err) {
            return Err(error);
        }
        let line = lines.peek().and_then(|line| line.as_ref().ok());
        if !bytes.ends_with(b"\n") && stamp.is_torn(&bytes, line) {
            break;
        }
        count += 1;
        stamp.check(&bytes, line).map_err(|cause| {
            anyhow!("cannot resume {name} at its line {count}: {cause}; remove it or write to another file")
        })?;
        lines.next();
        length += bytes.len() as u64;
        bytes.clear();
    }
    file.set_len(length).and_then(|()| file.seek(SeekFrom::End(0))).with_context(cannot)?;
    Ok((file, count))
}
