//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use crate::interrupt;

/// An empty temporary file beside the target, with its owner and permissions.
pub(super) fn begin(target: &Path) -> Result<NamedTempFile> {
    let existing = fs::metadata(target).ok();
    ensure!(!existing.as_ref().is_some_and(|old| old.permissions().readonly()), "it is read-only");
    let directory = target.parent().context("it is not a file name")?;
    let temporary = tempfile::Builder::new()
        .prefix(".ldic-")
        .make_in(directory, interrupt::create_temporary)?;
    if let Some(old) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but a member of its group may keep that.
            let _ = fchown(&temporary, None, Some(old.gid()));
            let _ = fchown(&temporary, Some(old.uid()), None);
        }
        temporary.as_file().set_permissions(old.permissions())?;
    }
    Ok(temporary)
}

/// Puts the temporary file in the target's place.
pub(super) fn finish(temporary: NamedTempFile, target: &Path, syncs: bool) -> io::Result<()> {
    if syncs {
        sync_contents(temporary.as_file())?;
    }
    temporary.persist(target)?;
    if syncs {
        sync_name(target);
    }
    Ok(())
}

/// Waits until the bytes are on the disk, where the file system offers that.
pub(super) fn sync_contents(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.kind() {
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
        _ => Err(error),
    })
}

/// The same for the file's entry in its directory. Not every system lets a directory be opened,
/// and a power cut then leaves the old file at worst.
pub(super) fn sync_name(path: &Path) {
    let _ = path.parent().map(|directory| File::open(directory)?.sync_all());
}
