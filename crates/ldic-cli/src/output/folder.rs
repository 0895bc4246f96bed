//! Many outputs in one directory, which appear together once all are written.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use ldic_codec::WriteAt;
use tempfile::TempPath;

use super::destination::cannot_write;
use super::place::Place;
use super::replacement;

/// A temporary file. It is opened for each write, so there may be more than the limit on open files.
pub(crate) struct Unfinished {
    temporary: TempPath,
    target: PathBuf,
}

impl Unfinished {
    fn begin(path: &Path, inputs: &HashSet<PathBuf>) -> Result<Self> {
        // Finding the place of a pipe would open it, and block.
        let is_special = fs::metadata(path).is_ok_and(|kind| !kind.is_file() && !kind.is_dir());
        let place = (!is_special).then(|| Place::of(path)).transpose()?;
        let Some(Place::File(target)) = place else { bail!("it is not a regular file") };
        ensure!(!inputs.contains(&target), "it is also an input");
        Ok(Self { temporary: replacement::begin(&target)?.into_temp_path(), target })
    }

    fn open(&self) -> io::Result<File> {
        File::options().write(true).open(&self.temporary)
    }
}

impl WriteAt for Unfinished {
    fn write_all_at(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        self.open()?.write_all_at(bytes, offset)
    }
}

/// Regular files in a directory, which is made if need be.
pub(crate) struct Folder<'a> {
    pub(crate) directory: &'a Path,
    pub(crate) names: Vec<String>,
    pub(crate) syncs: bool,
}

impl Folder<'_> {
    /// Gives `write` a file for each name, and puts them in place if it succeeds.
    pub(crate) fn write(
        &self,
        inputs: &[&Path],
        write: impl FnOnce(&[Unfinished]) -> Result<()>,
    ) -> Result<()> {
        let is_new = !self.directory.exists();
        ensure!(
            is_new || self.directory.is_dir(),
            "{} is not a directory",
            self.directory.display()
        );
        fs::create_dir_all(self.directory).with_context(|| cannot_write(self.directory))?;
        let outcome = self.begin(inputs).and_then(|files| {
            write(&files)?;
            let files =
                files.into_iter().map(|Unfinished { temporary, target }| (temporary, target));
            replacement::finish(files.collect(), self.syncs)
        });
        if outcome.is_err() && is_new {
            // The first error is the one to report.
            let _ = fs::remove_dir(self.directory);
        }
        outcome
    }

    fn begin(&self, inputs: &[&Path]) -> Result<Vec<Unfinished>> {
        let inputs = inputs.iter().filter_map(|input| fs::canonicalize(input).ok()).collect();
        let begin =
            |path: PathBuf| Unfinished::begin(&path, &inputs).with_context(|| cannot_write(&path));
        let files: Vec<_> =
            self.names.iter().map(|name| begin(self.directory.join(name))).try_collect()?;
        match files.iter().map(|file| &file.target).duplicates().next() {
            Some(target) => bail!("two of the outputs lead to {}", target.display()),
            None => Ok(files),
        }
    }
}
