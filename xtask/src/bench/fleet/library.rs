//! Real files to make libraries of.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fastrand::Rng;
use walkdir::WalkDir;

/// No file is more than one part in this many of a library.
const LARGEST: u64 = 50;

/// The readable files under a folder, with their sizes, in a seeded order.
pub(super) struct Stock(Vec<(PathBuf, u64)>);

impl Stock {
    pub(super) fn under(folder: &Path) -> Result<Self> {
        let entries = WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
        let files =
            entries.filter(|own| own.file_type().is_file() && fs::File::open(own.path()).is_ok());
        let mut files = files
            .map(|own| Ok((own.path().into(), own.metadata()?.len())))
            .collect::<Result<Vec<_>>>()?;
        Rng::with_seed(1).shuffle(&mut files);
        Ok(Self(files))
    }

    /// So many files of about this total size: a large one whenever the total falls behind.
    pub(super) fn draw(&self, count: usize, bytes: u64) -> Result<Vec<(PathBuf, u64)>> {
        let mean = bytes / count as u64;
        let mut small = self.0.iter().filter(|file| file.1 <= mean);
        let mut large = self.0.iter().filter(|file| (mean + 1..bytes / LARGEST).contains(&file.1));
        let mut total = 0;
        let next = |drawn: u64| {
            let file = if total < drawn * mean { large.next() } else { small.next() };
            file.inspect(|file| total += file.1)
                .cloned()
                .context("there are too few files: see --files")
        };
        (0..count as u64).map(next).collect()
    }

    /// The first so many bytes of a file that has them.
    pub(super) fn file_of(&self, bytes: u64) -> Result<Vec<u8>> {
        let file = self.0.iter().filter(|file| file.1 >= bytes).min_by_key(|file| file.1);
        let mut content = fs::read(&file.context("there is no file large enough: see --files")?.0)?;
        content.truncate(bytes as usize);
        Ok(content)
    }
}
