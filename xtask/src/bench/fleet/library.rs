//! Real files to make libraries of.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use walkdir::WalkDir;

/// No file is more than one part in this many of a library.
const LARGEST: u64 = 50;

/// The readable files under a folder, with their sizes, in a seeded order.
pub(super) struct Stock(Vec<(PathBuf, u64)>);

impl Stock {
    pub(super) fn under(folder: &Path) -> Result<Self> {
        let entries = WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
        let files = entries
            .filter(|entry| entry.file_type().is_file() && fs::File::open(entry.path()).is_ok());
        let mut files = files
            .map(|entry| Ok((entry.path().into(), entry.metadata()?.len())))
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
}

/// The files of a folder, by their paths in it.
pub(super) fn files_in(folder: &Path) -> Result<Vec<(String, u64)>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let entry = entry?;
        if entry.file_type().is_file() {
            files.push((
                entry.path().strip_prefix(folder)?.to_string_lossy().into(),
                entry.metadata()?.len(),
            ));
        }
    }
    Ok(files)
}

/// The folder of a release such as `django==5.2` or `typescript@5.7.3`: its wheel or npm package,
/// unpacked. It is fetched into the cache unless it is there.
pub(super) fn release(name: &str, cache: &Path, python: &Path) -> Result<PathBuf> {
    let folder = cache.join(name.replace("==", "-").replace('@', "-"));
    if !folder.exists() {
        fs::create_dir_all(cache)?;
        let (download, script) = (
            tempfile::tempdir_in(cache)?,
            match name.contains('@') {
                true => r#"npm pack --silent "$1" && tar xzf *.tgz"#,
                false => {
                    r#""$2" -m pip -q download --no-deps --only-binary :all: "$1" && "$2" -m zipfile -e *.whl package"#
                }
            },
        );
        let run = Command::new("sh")
            .args(["-c", script, "sh", name])
            .arg(python)
            .current_dir(&download)
            .output()?;
        ensure!(
            run.status.success(),
            "cannot fetch {name}: {}",
            String::from_utf8_lossy(&run.stderr)
        );
        fs::rename(download.path().join("package"), &folder)?;
    }
    Ok(folder)
}
