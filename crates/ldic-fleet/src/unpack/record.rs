//! When the newest bundle that a folder has taken was signed. It is kept outside the folder, where
//! no bundle can reach it.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::commit::sync_folder;
use crate::error::{Context, Result};
use crate::{Error, Hash, tree};

pub(super) struct Records(PathBuf);

impl Records {
    /// In this folder, or else in the one that systemd or the user has for the state of programs.
    pub(super) fn new(folder: Option<&Path>) -> Result<Self> {
        let variable =
            |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let home = || std::env::home_dir().map(|home| home.join(".local/state"));
        let usual = || {
            variable("STATE_DIRECTORY")
                .or_else(|| Some(variable("XDG_STATE_HOME").or_else(home)?.join("ldic")))
        };
        let folder = folder.map(PathBuf::from).or_else(usual);
        folder.map(Self).ok_or_else(|| {
            Error::Input("there is no home to note signed bundles in: give --records".into())
        })
    }

    pub(super) fn check_outside(&self, site: &Path) -> Result<()> {
        match real(&self.0).and_then(|records| Ok(records.starts_with(real(site)?))) {
            Ok(true) => Err(Error::Input(format!(
                "{} is inside {}, where a bundle could change it: give --records",
                self.0.display(),
                site.display()
            ))),
            _ => Ok(()),
        }
    }

    fn file(&self, site: &Path) -> Result<PathBuf> {
        let site = real(site).cannot("read", site.display())?;
        Ok(self.0.join(Hash::<16>::of(site.as_os_str().as_encoded_bytes()).to_string()))
    }

    /// In nanoseconds since 1970, or 0.
    pub(super) fn newest(&self, site: &Path) -> Result<u64> {
        let file = self.file(site)?;
        let time = match fs::read_to_string(&file) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(0),
            text => text.and_then(|text| {
                text.lines().next().unwrap_or_default().parse().map_err(io::Error::other)
            }),
        };
        time.cannot("read", file.display())
    }

    pub(super) fn note(&self, site: &Path, signed_at: u64) -> Result<()> {
        if signed_at <= self.newest(site)? {
            return Ok(());
        }
        let (file, text) = (self.file(site)?, format!("{signed_at}\n{}\n", site.display()));
        let write = || {
            fs::create_dir_all(&self.0)?;
            let mut new = tempfile::NamedTempFile::new_in(&self.0)?;
            new.write_all(text.as_bytes()).and_then(|()| new.as_file().sync_all())?;
            new.persist(&file).map_err(io::Error::from)
        };
        write().cannot("write", file.display())?;
        sync_folder(&*tree::open_folder(&self.0)?, "").cannot("sync", self.0.display())
    }
}

/// The path without links, as far as it exists.
pub(super) fn real(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let there = path.ancestors().find(|above| above.exists()).unwrap_or(&path);
    let mut real = there.canonicalize()?;
    real.extend(path.strip_prefix(there).unwrap_or(Path::new("")));
    Ok(real)
}
