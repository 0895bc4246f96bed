//! A site's folder, opened so that no path can lead out of it, and the workspace in it.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::{Dir, DirBuilder, OpenOptions};

use crate::Error;
use crate::error::{Context, Result};
use crate::names::WORKSPACE;

const LOCK: &str = "lock";

pub(super) struct Workspace {
    /// The site's folder, and its name for messages.
    pub(super) site: Dir,
    pub(super) path: PathBuf,
    /// The files of this update, which no other bundle's run uses.
    pub(super) own: Dir,
    lock: File,
}

impl Workspace {
    /// Makes what is not there yet, and removes what updates of other names have left.
    pub(super) fn open(path: &Path, name: &str) -> Result<Self> {
        let site = fs::create_dir_all(path)
            .and_then(|()| Dir::open_ambient_dir(path, ambient_authority()));
        let (site, place) = (site.cannot("write in", path.display())?, path.join(WORKSPACE));
        let all = private_folder(&site, WORKSPACE).cannot("write in", place.display())?;
        let lock = all.open_with(LOCK, OpenOptions::new().write(true).create(true));
        let lock = lock.cannot("write in", place.display())?.into_std();
        // A file system without locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::Input(format!("another ldic is updating {}", path.display())));
        }
        let own = remove_others(&all, name).and_then(|()| private_folder(&all, name));
        Ok(Self { site, path: path.into(), own: own.cannot("write in", place.display())?, lock })
    }

    /// A file of this update, which is made if need be.
    pub(super) fn file(&self, name: &str) -> io::Result<File> {
        let file = self.own.open_with(name, OpenOptions::new().read(true).write(true).create(true));
        file.map(cap_std::fs::File::into_std)
    }

    pub(super) fn remove(self) -> Result<()> {
        // Windows would not remove what is open.
        drop((self.own, self.lock));
        self.site.remove_dir_all(WORKSPACE).cannot("remove", self.path.join(WORKSPACE).display())
    }
}

/// Only its owner may look in, since new files get their permissions last.
fn private_folder(parent: &Dir, name: &str) -> io::Result<Dir> {
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    cap_std::fs::DirBuilderExt::mode(&mut builder, 0o700);
    match parent.create_dir_with(name, &builder) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error),
        _ if !parent.symlink_metadata(name)?.is_dir() => Err(ErrorKind::NotADirectory.into()),
        _ => parent.open_dir(name),
    }
}

fn remove_others(all: &Dir, name: &str) -> io::Result<()> {
    for entry in all.entries()? {
        let entry = entry?;
        if entry.file_type()?.is_dir() && entry.file_name() != name {
            all.remove_dir_all(entry.file_name())?;
        }
    }
    Ok(())
}
