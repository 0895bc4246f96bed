//! Owners, modes, attributes and links, as Unix has them.

use std::fs::{File, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use cap_std::fs::{Dir, OpenOptions, OpenOptionsExt};
use rustix::fs::{AtFlags, Timespec, Timestamps, UTIME_OMIT};
use xattr::FileExt;

use crate::tree::replacing;

/// These vouch for a file's old content, or give it powers.
const NOT_INHERITED: [&str; 3] = ["security.capability", "security.evm", "security.ima"];

const ACL: &str = "system.posix_acl_access";

/// A handle that can be synced and locked. The top folder's path is empty.
pub(super) fn open_folder(top: &Dir, path: &str) -> io::Result<Option<File>> {
    Ok(Some(top.open(if path.is_empty() { "." } else { path })?.into_std()))
}

/// The folder itself is locked, since a file in it could be removed under the next run.
pub(super) fn lockable(top: &Dir) -> io::Result<File> {
    Ok(top.open(".")?.into_std())
}

pub(super) fn make_top(path: &Path, mode: u32) -> io::Result<()> {
    std::fs::DirBuilder::new().mode(mode | 0o700).create(path)
}

pub(super) fn create(top: &Dir, path: &str, mode: u32) -> io::Result<File> {
    Ok(top
        .open_with(path, OpenOptions::new().read(true).write(true).create_new(true).mode(mode))?
        .into_std())
}

pub(super) fn link(target: &str, top: &Dir, path: &str) -> io::Result<()> {
    top.symlink_contents(target, path)
}

/// Of the thing itself, even if it is a link.
pub(super) fn set_time(folder: &Dir, name: &str, nanoseconds: i64) -> io::Result<()> {
    const SECOND: i64 = 1_000_000_000;

    let time = Timespec {
        tv_sec: nanoseconds.div_euclid(SECOND),
        tv_nsec: nanoseconds.rem_euclid(SECOND) as _,
    };
    let times = Timestamps {
        last_access: Timespec { tv_sec: 0, tv_nsec: UTIME_OMIT },
        last_modification: time,
    };
    Ok(rustix::fs::utimensat(folder, name, &times, AtFlags::SYMLINK_NOFOLLOW)?)
}

pub(super) fn free_bytes(folder: &Dir) -> Option<u64> {
    let space = rustix::fs::fstatvfs(folder).ok().filter(|space| space.f_blocks > 0)?;
    let blocks = if rustix::process::geteuid().is_root() { space.f_bfree } else { space.f_bavail };
    Some(blocks.saturating_mul(space.f_frsize))
}

/// Changes a folder's entries, even if its owner has made it read-only, as the library's may be.
pub(super) fn within<T>(top: &Dir, folder: &str, act: impl Fn() -> io::Result<T>) -> io::Result<T> {
    let denial = match act() {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => error,
        result => return result,
    };
    let Ok(Some(folder)) = open_folder(top, folder) else { return Err(denial) };
    let mode = folder.metadata()?.mode();
    if mode & 0o200 != 0 || folder.set_permissions(Permissions::from_mode(mode | 0o200)).is_err() {
        return Err(denial);
    }
    let result = act();
    folder.set_permissions(Permissions::from_mode(mode)).and(result)
}

/// Gives a file the owner, attributes and permissions of the one that it replaces. Tells whether
/// the owner and group could be kept, which only root can always do.
pub(super) fn inherit(new: &File, old: &File, library_mode: u32) -> io::Result<bool> {
    let (was, is) = (old.metadata()?, new.metadata()?);
    let keeps_group = was.gid() == is.gid() || fchown(new, None, Some(was.gid())).is_ok();
    let keeps_owner = was.uid() == is.uid() || fchown(new, Some(was.uid()), None).is_ok();
    let names = |file: &File| match file.list_xattr() {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(Vec::new()),
        names => names.map(Iterator::collect::<Vec<_>>),
    };
    let mut inherited = names(old)?;
    inherited.retain(|name| !NOT_INHERITED.iter().any(|other| name == other));
    // The ACL goes last, since it may take away the right to set the others.
    inherited.sort_by_key(|name| name == ACL);
    if names(new)?.iter().any(|name| name == ACL) && !inherited.iter().any(|name| name == ACL) {
        new.remove_xattr(ACL)?;
    }
    for name in inherited {
        if let Some(value) = old
            .get_xattr(&name)?
            .filter(|value| new.get_xattr(&name).ok().flatten().as_ref() != Some(value))
        {
            new.set_xattr(&name, &value)?;
        }
    }
    // Another group must not get the rights of the old one.
    let mode = replacing(was.mode() & if keeps_group { 0o777 } else { 0o707 }, library_mode);
    match new.set_permissions(Permissions::from_mode(mode)) {
        // As on FAT, which gives all files the same permissions.
        Err(error) if error.kind() == ErrorKind::PermissionDenied && is.mode() == was.mode() => {}
        result => result?,
    }
    Ok(keeps_group && keeps_owner)
}
