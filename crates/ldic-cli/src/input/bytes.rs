use std::fs::File;
use std::io::{self, BufRead};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use ldic_formats::check_size;

/// Opens a file for reading, with an error that names it.
pub(crate) fn open(path: &Path) -> Result<File> {
    ensure!(!path.is_dir(), "{} is a directory, not a file", path.display());
    match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            bail!("{}: there is no such file", path.display())
        }
        result => result.with_context(|| format!("cannot read {}", path.display())),
    }
}

/// Adds to a text the bytes up to and with the next one that ends it, or else all that are left.
///
/// It is an error if the text grows past the limit on its size, or past the memory.
pub(crate) fn read_until(
    reader: &mut impl BufRead,
    text: &mut Vec<u8>,
    is_last: impl Fn(u8) -> bool,
) -> Result<()> {
    loop {
        let bytes = reader.fill_buf()?;
        let last = bytes.iter().position(|&byte| is_last(byte));
        let taken = last.map_or(bytes.len(), |last| last + 1);
        check_size(text, (text.len() + taken) as u64)?;
        if text.capacity() - text.len() < taken {
            // Doubling could ask for twice the memory that the text needs.
            text.try_reserve_exact(taken.max(text.len() / 8))
                .map_err(|_| anyhow!("the input does not fit in memory"))?;
        }
        text.extend(&bytes[..taken]);
        reader.consume(taken);
        if last.is_some() || taken == 0 {
            return Ok(());
        }
    }
}
