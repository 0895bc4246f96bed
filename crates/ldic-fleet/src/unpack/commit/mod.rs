//! Changing a site's folder. Nothing else does, and nothing else knows owners, modes and syncing.
//!
//! Every new file is whole and on the disk, under a name in the workspace, before the first old one
//! goes. So after a kill or a power cut each path is as it was or as it will be, and the workspace
//! has the rest.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod system;

use std::collections::BTreeSet;
use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, UNIX_EPOCH};

use cap_std::fs::Dir;
use ldic_core::threads::try_map;

use super::changes::Changes;
use super::workspace::{Workspace, make_folder};
use crate::bundle::listing::Entry;
use crate::error::{Context, Result};
use crate::names::{NEWBORN, WORKSPACE, descent, split};
use crate::tree::{self, Kind, Tree};
use crate::work::lock;
use crate::{Error, Hash, Work};

/// The files that wait for the disk at once, which lets it serve them in one go.
const SYNCS: usize = 32;

/// A site's folder, which no other run may update meanwhile.
pub(super) struct Folder {
    pub(super) top: Arc<Dir>,
    pub(super) path: PathBuf,
    _lock: File,
    /// Held while something has the name for newborns.
    births: Mutex<()>,
}

impl Folder {
    /// `None` if it does not exist.
    pub(super) fn lock(path: &Path) -> Result<Option<Self>> {
        if !path.try_exists().cannot("read", path.display())? {
            return Ok(None);
        }
        let top = tree::open_folder(path)?;
        let file = system::lockable(&top).cannot("lock", path.display())?;
        match file.try_lock() {
            Ok(()) => {
                Ok(Some(Self { top, path: path.into(), _lock: file, births: Mutex::default() }))
            }
            Err(TryLockError::WouldBlock) => Err(busy(path)),
            Err(TryLockError::Error(error)) => Err(error).cannot("lock", path.display()),
        }
    }

    /// Makes one that did not exist, with at most these permissions.
    pub(super) fn create(path: &Path, mode: u32, work: &Work) -> Result<Self> {
        let absolute = std::path::absolute(path).cannot("make", path.display())?;
        let new_or_changed = absolute.ancestors().position(Path::exists).unwrap_or(0);
        absolute.parent().map_or(Ok(()), std::fs::create_dir_all).cannot("make", path.display())?;
        match system::make_top(path, mode) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Err(busy(path)),
            made => made.cannot("make", path.display())?,
        }
        let folder = Self::lock(path)?.ok_or_else(|| busy(path))?;
        for above in absolute.ancestors().skip(1).take(new_or_changed).filter(|_| work.syncs) {
            sync_folder(&*tree::open_folder(above)?, "").cannot("sync", above.display())?;
        }
        Ok(folder)
    }

    pub(super) fn workspace(&self, bundle: Hash) -> Result<Workspace> {
        // Should this fail, opening it says why.
        let _ = system::within(&self.top, "", || make_folder(&self.top, WORKSPACE, 0o700));
        Workspace::open(&self.top, &self.path, bundle)
    }

    /// Whether a real folder is at the path, which is empty for the top.
    fn has_folder(&self, path: &str) -> bool {
        path.is_empty() || self.top.symlink_metadata(path).is_ok_and(|found| found.is_dir())
    }

    pub(super) fn free_bytes(&self) -> u64 {
        system::free_bytes(&self.top).unwrap_or(u64::MAX)
    }

    /// An empty file in the workspace. One that takes an old one's place is private until it is
    /// [dressed](Self::dress).
    pub(super) fn make_file(
        &self,
        entry: &Entry,
        side: &Tree,
        workspace: &Workspace,
    ) -> io::Result<File> {
        let mode = if replaces_file(entry, side) { 0o600 } else { entry.mode };
        self.bear(entry, workspace, |path| system::create(&self.top, path, mode))
    }

    /// Makes something where it inherits what it would at its own path, such as a group or a
    /// default ACL, and moves it to the workspace at once.
    fn bear<T>(
        &self,
        entry: &Entry,
        workspace: &Workspace,
        make: impl Fn(&str) -> io::Result<T>,
    ) -> io::Result<T> {
        let folder = descent(split(&entry.path).0)
            .take_while(|path| self.has_folder(path))
            .last()
            .unwrap_or_default();
        let path = if folder.is_empty() { NEWBORN.into() } else { format!("{folder}/{NEWBORN}") };
        let _only = lock(&self.births);
        system::within(&self.top, folder, || {
            let made = make(&path).or_else(|error| match error.kind() {
                ErrorKind::AlreadyExists => self.top.remove_file(&path).and_then(|()| make(&path)),
                _ => Err(error),
            })?;
            let moved = self.top.rename(&path, &workspace.files, Workspace::new_name(&entry.path));
            moved.inspect_err(|_| _ = self.top.remove_file(&path)).map(|()| made)
        })
    }

    /// Gives a written file the library's time, and all else that the file which it replaces has.
    pub(super) fn dress(
        &self,
        file: &File,
        entry: &Entry,
        side: &Tree,
        work: &Work,
    ) -> io::Result<()> {
        if let Some(time) = entry.time {
            let span = Duration::from_nanos(time.unsigned_abs());
            file.set_modified(if time < 0 { UNIX_EPOCH - span } else { UNIX_EPOCH + span })?;
        }
        if replaces_file(entry, side)
            && !system::inherit(file, &side.open(&entry.path)?, entry.mode)?
        {
            work.warn(format!(
                "{} cannot keep its owner or group",
                self.path.join(&entry.path).display()
            ));
        }
        Ok(())
    }

    /// Makes the links, and puts all that is staged on the disk.
    pub(super) fn prepare(
        &self,
        changes: &Changes,
        workspace: &Workspace,
        work: &Work,
    ) -> Result<()> {
        let of_kind = |kind| changes.writes.iter().filter(move |entry| entry.kind == kind);
        for entry in of_kind(Kind::Link) {
            self.bear(entry, workspace, |path| system::link(&entry.target, &self.top, path))
                .and_then(|()| {
                    system::set_time(
                        &workspace.files,
                        &Workspace::new_name(&entry.path),
                        entry.time.unwrap_or(0),
                    )
                })
                .cannot("write", self.path.join(&entry.path).display())?;
        }
        let step = work.step("syncing", of_kind(Kind::File).map(|entry| entry.size).sum());
        try_map(SYNCS, of_kind(Kind::File).filter(|_| work.syncs), |(), entry| {
            let synced = workspace
                .reopen(&Workspace::new_name(&entry.path))
                .and_then(|file| file.sync_all());
            step.advance(entry.size);
            synced.cannot("sync", self.path.join(&entry.path).display())
        })?;
        Ok(())
    }

    /// Keeps the old files that a partial update replaces, which the rest of it may need.
    pub(super) fn keep_old_files(
        &self,
        changes: &Changes,
        tree: &Tree,
        workspace: &Workspace,
        work: &Work,
    ) -> Result<()> {
        let paths = changes
            .writes
            .iter()
            .map(|entry| &entry.path[..])
            .chain(changes.removals.iter().copied());
        for (path, node) in paths.filter_map(|path| tree.nodes.get_key_value(path)) {
            let name = format!("old-{}", node.hash);
            let copy = || {
                self.top.copy(path, &workspace.files, "copy")?;
                work.syncs.then(|| workspace.reopen("copy")?.sync_all()).transpose()?;
                workspace.files.rename("copy", &workspace.files, &name)
            };
            if node.kind == Kind::File && !workspace.files.exists(&name) {
                let kept = self.top.hard_link(path, &workspace.files, &name).or_else(|_| copy());
                kept.cannot("keep a copy of", self.path.join(path).display())?;
            }
        }
        Ok(())
    }

    /// Makes sure that the next run will find the workspace, whatever happens from here on.
    pub(super) fn begin(&self, profile: usize, workspace: &Workspace, work: &Work) -> Result<()> {
        let begin = || {
            let note = workspace.begin(profile)?;
            if work.syncs {
                note.sync_all()?;
                let folders = [&workspace.files, &workspace.update, &workspace.all, &self.top];
                folders.into_iter().try_for_each(|folder| sync_folder(folder, ""))?;
            }
            Ok(())
        };
        begin().cannot("sync", self.path.join(WORKSPACE).display())
    }

    /// Removes what goes, and gives the new things their names.
    pub(super) fn change(
        &self,
        changes: &Changes,
        tree: &Tree,
        workspace: &Workspace,
        work: &Work,
    ) -> Result<()> {
        let step = work.step("placing", changes.writes.iter().map(|entry| entry.size).sum());
        let within = |path: &str, verb, act: &dyn Fn() -> io::Result<()>| {
            system::within(&self.top, split(path).0, act)
                .cannot(verb, self.path.join(path).display())
        };
        for path in tree.newborn.iter().filter(|path| self.top.symlink_metadata(path).is_ok()) {
            within(path, "remove", &|| self.top.remove_file(path))?;
        }
        for &path in changes.removals.iter().rev() {
            within(path, "remove", &|| match tree.nodes[path].kind {
                Kind::Folder => self.top.remove_dir(path),
                _ => self.top.remove_file(path),
            })?;
            step.advance(0);
        }
        for Entry { path, kind, mode, size, .. } in &changes.writes {
            within(path, "write", &|| match kind {
                Kind::Folder => make_folder(&self.top, path, mode | 0o500),
                _ => workspace.files.rename(Workspace::new_name(path), &self.top, path),
            })?;
            step.advance(*size);
        }
        Ok(())
    }

    /// Gives the folders whose entries have changed the library's times, and puts them on the disk.
    pub(super) fn settle<'a>(
        &self,
        folders: BTreeSet<&'a str>,
        time_of: impl Fn(&'a str) -> Option<i64> + Sync,
        work: &Work,
    ) -> Result<()> {
        try_map(
            if work.syncs { SYNCS } else { 1 },
            folders.into_iter().filter(|path| self.has_folder(path)),
            |(), path| {
                // Only its owner may set a folder's time, and nothing depends on it.
                let _ = time_of(path).map(|time| system::set_time(&self.top, path, time));
                let synced = work.syncs.then(|| sync_folder(&self.top, path)).transpose();
                synced.cannot("sync", self.path.join(path).display())
            },
        )
        .map(drop)
    }

    /// Removes all that any update has left.
    pub(super) fn clear_workspace(&self) -> Result<()> {
        let clear = || match self.top.remove_dir_all(WORKSPACE) {
            // Where the lock is a file, it is open.
            Err(error) if error.kind() == ErrorKind::NotFound || cfg!(not(unix)) => Ok(()),
            result => result,
        };
        system::within(&self.top, "", clear).cannot("remove", self.path.join(WORKSPACE).display())
    }
}

fn busy(path: &Path) -> Error {
    Error::Io(
        format!("another ldic is updating {}", path.display()),
        ErrorKind::ResourceBusy.into(),
    )
}

fn replaces_file(entry: &Entry, side: &Tree) -> bool {
    side.nodes.get(&entry.path).is_some_and(|old| old.kind == Kind::File)
}

/// Some file systems have no such call for folders, and say so.
pub(super) fn sync_folder(top: &Dir, path: &str) -> io::Result<()> {
    system::open_folder(top, path)?.map_or(Ok(()), |folder| folder.sync_all()).or_else(|error| {
        match error.kind() {
            ErrorKind::Unsupported | ErrorKind::InvalidInput => Ok(()),
            _ => Err(error),
        }
    })
}
