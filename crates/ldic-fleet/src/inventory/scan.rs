//! Walking a folder.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use walkdir::WalkDir;

use super::Listed;
use crate::error::{Context, Result, some_of};
use crate::{Error, Work, names};

/// The subfolders and regular files of a folder, in order of their paths.
pub(crate) struct Scan {
    pub(crate) folders: Vec<String>,
    pub(crate) files: Vec<Listed>,
    /// What the system said of each file before it was read.
    #[cfg_attr(not(feature = "pack"), expect(dead_code))]
    pub(crate) metadata: Vec<Metadata>,
}

impl Scan {
    pub(crate) fn of(root: &Path, work: &Work) -> Result<Self> {
        if !fs::metadata(root).cannot("read", root.display())?.is_dir() {
            return Err(Error::Input(format!("{} is not a folder", root.display())));
        }
        let (folders, files): (Vec<_>, Vec<_>) =
            walk(root, work)?.into_iter().partition(|entry| entry.1.is_dir());
        let step = work.step("reading", files.iter().map(|file| file.1.len()).sum());
        let listed = work.map(files.iter(), |buffer, (path, metadata)| {
            let (place, advance) = (root.join(path), |bytes| step.advance(bytes));
            let read =
                |file| Listed::read(path.clone(), is_executable(metadata), file, buffer, advance);
            File::open(&place).and_then(read).cannot("read", place.display())
        })?;
        Ok(Self {
            folders: folders.into_iter().map(|folder| folder.0).collect(),
            files: listed,
            metadata: files.into_iter().map(|file| file.1).collect(),
        })
    }
}

fn walk(root: &Path, work: &Work) -> Result<Vec<(String, Metadata)>> {
    let failed = |error: walkdir::Error| {
        let place = format!("cannot read {}", error.path().unwrap_or(root).display());
        Error::Io(place, error.into_io_error().unwrap_or(io::ErrorKind::Other.into()))
    };
    let (mut entries, mut special, mut unnamed) = (Vec::new(), Vec::new(), Vec::new());
    let mut walker = WalkDir::new(root).min_depth(1).sort_by_file_name().into_iter();
    while let Some(entry) = walker.next().transpose().map_err(failed)? {
        let (kind, place) = (entry.file_type(), entry.path());
        let path = place.strip_prefix(root).unwrap_or(place).iter().map(|name| name.to_str());
        match path.collect::<Option<Vec<_>>>().map(|names| names.join("/")) {
            _ if !kind.is_file() && !kind.is_dir() => special.push(entry.into_path()),
            Some(path) if names::is_inside(&path) => {
                entries.push((path, entry.metadata().map_err(failed)?));
            }
            path => {
                unnamed.extend((path.as_deref() != Some(names::WORKSPACE)).then(|| place.into()));
                if kind.is_dir() {
                    walker.skip_current_dir();
                }
            }
        }
    }
    let warn = |what: &str, places: Vec<PathBuf>| {
        let list = some_of(places.iter().map(|place| place.display()).collect_vec().into_iter());
        (!places.is_empty()).then(|| work.warn(format!("{what} are left out: {list}")));
    };
    warn("symbolic links and special files", special);
    warn("names that are not UTF-8 or are reserved", unnamed);
    Ok(entries)
}

/// Whether its owner may run it. Only Unix has such a bit.
pub(crate) fn is_executable(metadata: &Metadata) -> bool {
    cfg_select! {
        unix => std::os::unix::fs::MetadataExt::mode(metadata) & 0o100 != 0,
        _ => {
            let _ = metadata;
            false
        }
    }
}
