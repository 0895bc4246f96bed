//! What stands in for `unix.rs` on systems without its owners, modes and links.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use cap_std::fs::{Dir, OpenOptions};

use crate::names::WORKSPACE;

/// A folder cannot be synced.
pub(super) fn open_folder(_: &Dir, _: &str) -> io::Result<Option<File>> {
    Ok(None)
}

/// A folder cannot be locked either, so a file is, and stays.
pub(super) fn lockable(top: &Dir) -> io::Result<File> {
    top.create_dir_all(WORKSPACE)?;
    Ok(top
        .open_with(format!("{WORKSPACE}/lock"), OpenOptions::new().write(true).create(true))?
        .into_std())
}

pub(super) fn make_top(path: &Path, _: u32) -> io::Result<()> {
    std::fs::create_dir(path)
}

pub(super) fn create(top: &Dir, path: &str, _: u32) -> io::Result<File> {
    Ok(top.open_with(path, OpenOptions::new().read(true).write(true).create_new(true))?.into_std())
}

pub(super) fn link(_: &str, _: &Dir, _: &str) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub(super) fn set_time(_: &Dir, _: &str, _: i64) -> io::Result<()> {
    Ok(())
}

pub(super) fn free_bytes(_: &Dir) -> Option<u64> {
    None
}

pub(super) fn within<T>(_: &Dir, _: &str, act: impl Fn() -> io::Result<T>) -> io::Result<T> {
    act()
}

pub(super) fn inherit(_: &File, _: &File, _: u32) -> io::Result<bool> {
    Ok(true)
}
