//! Giving the new files their names.

use std::ffi::OsString;
use std::io::{self, ErrorKind};

use cap_std::fs::{Dir, Metadata};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Shortfall;
use super::files::{Entry, Files, State};
use super::workspace::Workspace;
use crate::Work;
use crate::error::{Context, Result};
use crate::inventory::is_executable;
use crate::names::descent;
use crate::work::map_on;

/// The files that wait for the disk at once, which lets it serve them in one go.
const SYNCS: usize = 32;

/// Puts every checked file in its place, and makes the folders. Where something stands in the way,
/// that stays as it is, and the shortfall says so.
pub(super) fn commit(
    workspace: &Workspace,
    files: &Files,
    folders: &[String],
    work: &Work,
    shortfall: &mut Shortfall,
) -> Result<()> {
    let in_state = |state| files.entries.iter().filter(move |entry| entry.state == state);
    let size = in_state(State::Staged).map(|entry| entry.file.size()).sum();
    if work.syncs {
        let step = work.step("syncing", size);
        let sync = |(): &mut (), Entry { file, alias, .. }: &Entry| {
            sync(&workspace.own, alias)
                .inspect(|()| step.advance(file.size()))
                .cannot("write", &file.path)
        };
        map_on(SYNCS, in_state(State::Staged), sync)?;
    }
    // While some file is still to be decoded, no side information may be lost.
    let is_sound = |entry: &&Entry| shortfall.changed.binary_search(&entry.file.path).is_err();
    let kept = in_state(State::Held).filter(|_| !shortfall.files.is_empty()).filter(is_sound);
    let kept = kept.map(|entry| (&entry.file.path[..], &entry.alias[..])).collect();
    let mut tree = Tree { workspace, kept, names: FxHashMap::default() };
    let mut note = |path: &String, outcome: io::Result<Option<u64>>| match outcome {
        Ok(written) => {
            shortfall.done.files_written += u64::from(written.is_some());
            shortfall.done.bytes_written += written.unwrap_or(0);
        }
        Err(error) => {
            shortfall.files.push(path.clone());
            shortfall.obstacles.push(format!("cannot write {path}: {error}"));
        }
    };
    let step = work.step("placing", size);
    for entry in in_state(State::Staged) {
        note(&entry.file.path, tree.put(entry).map(Some));
        step.advance(entry.file.size());
    }
    in_state(State::Done).for_each(|entry| note(&entry.file.path, tree.mend_run_bit(entry)));
    folders.iter().for_each(|path| note(path, tree.make_folder(path).map(|()| None)));
    shortfall.files.sort();
    if work.syncs {
        // Not every system lets a folder be synced, and a power cut then leaves old files at worst.
        let sync = |(): &mut (), folder: &&str| Ok(sync(&workspace.site, or_here(folder)).is_ok());
        map_on(SYNCS, tree.names.keys(), sync)?;
    }
    Ok(())
}

fn sync(folder: &Dir, path: &str) -> io::Result<()> {
    let file =
        folder.open_with(path, cap_std::fs::OpenOptions::new().read(true).write(cfg!(windows)))?;
    file.sync_all().or_else(|error| match error.kind() {
        ErrorKind::Unsupported | ErrorKind::InvalidInput => Ok(()),
        _ => Err(error),
    })
}

fn or_here(folder: &str) -> &str {
    if folder.is_empty() { "." } else { folder }
}

fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// The site's folder, as it is being changed.
struct Tree<'a> {
    workspace: &'a Workspace,
    /// The paths whose old files are to be kept, with their names in the workspace.
    kept: FxHashMap<&'a str, &'a str>,
    /// The names in each real folder that has been entered, as the file system spells them.
    names: FxHashMap<&'a str, FxHashSet<OsString>>,
}

impl<'a> Tree<'a> {
    /// Gives the size of the file.
    fn put(&mut self, Entry { file, alias, .. }: &'a Entry) -> io::Result<u64> {
        let Workspace { site, own, .. } = self.workspace;
        self.make_folder(split(&file.path).0)?;
        let old = self.claim(&file.path)?;
        if old.as_ref().is_some_and(Metadata::is_dir) {
            return Err(io::Error::other("it is a folder here"));
        }
        let old = old.filter(Metadata::is_file);
        if old.is_some() || file.executable {
            set_permissions(&own.open(alias)?.into_std(), old.as_ref(), file.executable)?;
        }
        if let Some(kept) = self.kept.get(&file.path[..]) {
            let copy =
                |_| site.copy(&file.path, own, "copy").and_then(|_| own.rename("copy", own, kept));
            site.hard_link(&file.path, own, kept).or_else(copy)?;
        }
        own.rename(alias, site, &file.path).map(|()| file.size())
    }

    /// Gives 0 if the bit was wrong.
    fn mend_run_bit(&mut self, Entry { file, .. }: &'a Entry) -> io::Result<Option<u64>> {
        self.make_folder(split(&file.path).0)?;
        self.claim(&file.path)?;
        let opened = self.workspace.site.open(&file.path)?.into_std();
        if cfg!(not(unix)) || is_executable(&opened.metadata()?) == file.executable {
            return Ok(None);
        }
        set_permissions(&opened, None, file.executable).map(|()| Some(0))
    }

    /// Makes a folder and those above it. No symbolic link stands in for one.
    fn make_folder(&mut self, path: &'a str) -> io::Result<()> {
        for folder in [""].into_iter().chain(descent(path)) {
            if self.names.contains_key(folder) {
                continue;
            }
            match (!folder.is_empty()).then(|| self.claim(folder)).transpose()? {
                Some(None) => self.workspace.site.create_dir(folder)?,
                Some(Some(found)) if !found.is_dir() => {
                    let kind = if found.is_symlink() { "a symbolic link" } else { "a file" };
                    return Err(io::Error::other(format!("{folder} is {kind} here")));
                }
                _ => {}
            }
            let entries = self.workspace.site.read_dir(or_here(folder))?;
            self.names.insert(folder, entries.map_ok(|entry| entry.file_name()).try_collect()?);
        }
        Ok(())
    }

    /// What is at a path now, in a folder that has been entered. It is an error if that is something
    /// of another name, as on a file system that ignores case.
    fn claim(&mut self, path: &'a str) -> io::Result<Option<Metadata>> {
        let (folder, name) = split(path);
        let names = self.names.entry(folder).or_default();
        match self.workspace.site.symlink_metadata(path) {
            Ok(found) if names.contains(std::ffi::OsStr::new(name)) => Ok(Some(found)),
            Ok(_) => Err(io::Error::other(format!("{path} is the same as another name here"))),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                names.insert(name.into());
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }
}

/// Gives a file the owner and permissions of the one that it replaces, and the library's run bit.
#[cfg(unix)]
fn set_permissions(
    file: &std::fs::File,
    old: Option<&Metadata>,
    executable: bool,
) -> io::Result<()> {
    use std::os::unix::fs::{PermissionsExt, fchown};

    use cap_std::fs::MetadataExt;

    if let Some(old) = old {
        // Only root may give a file away, but a member of its group may keep that.
        let _ = fchown(file, None, Some(old.gid()));
        let _ = fchown(file, Some(old.uid()), None);
    }
    let now = file.metadata()?.permissions().mode();
    let mode = old.map_or(now, MetadataExt::mode) & 0o777;
    let mode = match executable {
        true if mode & 0o100 != 0 => mode,
        true => mode | 0o100 | (mode & 0o044) >> 2,
        false => mode & 0o666,
    };
    match file.set_permissions(PermissionsExt::from_mode(mode)) {
        // As on FAT, which has no permissions.
        Err(error) if error.kind() == ErrorKind::PermissionDenied && now & 0o100 != 0 => Ok(()),
        result => result,
    }
}

#[cfg(not(unix))]
fn set_permissions(_: &std::fs::File, _: Option<&Metadata>, _: bool) -> io::Result<()> {
    Ok(())
}
