//! What the path of an output leads to.

use std::fs::{self, File};
use std::io;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// Whether the path is `-`, which stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) enum Place {
    Standard,
    /// An open descriptor, a device or a pipe, which is written where it stands.
    Stream(File),
    /// A regular file, which need not exist yet. The path has no symbolic link in it.
    File(PathBuf),
}

/// What two places share if they are one, whatever links lead to them.
#[derive(PartialEq)]
pub(super) enum Identity {
    Existing(Handle),
    Named(PathBuf),
}

impl Place {
    /// Follows the links one at a time, since the last may dangle or stand for a descriptor.
    pub(super) fn of(path: &Path) -> Result<Self> {
        if is_standard(path) {
            return Ok(Self::Standard);
        }
        let kind = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            metadata => Some(metadata?.file_type()),
        };
        ensure!(!kind.is_some_and(|kind| kind.is_dir()), "it is a directory");
        let mut path = path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            path = in_real_directory(&path)?;
            #[cfg(unix)]
            if let Some(stream) = descriptor(&path) {
                return stream.map(Self::Stream);
            }
            match fs::read_link(&path) {
                Ok(target) => path.set_file_name(target),
                Err(_) if kind.is_none_or(|kind| kind.is_file()) => return Ok(Self::File(path)),
                Err(_) => return Ok(Self::Stream(File::create(path)?)),
            }
        }
        bail!("it leads through too many symbolic links")
    }

    /// `None` for the null device, in which nothing can be lost or mixed up.
    pub(super) fn identity(&self) -> Option<Identity> {
        let (handle, name) = match self {
            Self::Standard => (Handle::stdout(), Path::new("-")),
            Self::Stream(file) => (file.try_clone().and_then(Handle::from_file), Path::new("")),
            Self::File(path) => (Handle::from_path(path), path.as_path()),
        };
        match handle {
            Ok(handle) if Handle::from_path("/dev/null").is_ok_and(|null| null == handle) => None,
            Ok(handle) => Some(Identity::Existing(handle)),
            Err(_) => Some(Identity::Named(name.to_owned())),
        }
    }
}

impl Identity {
    /// Whether this is standard error, and that was not sent to share standard output's place.
    pub(super) fn is_only_stderr(&self) -> bool {
        let is = |stream: io::Result<Handle>| stream.is_ok_and(|it| *self == Self::Existing(it));
        is(Handle::stderr()) && !is(Handle::stdout())
    }

    /// Whether this is a regular file that the input names, or that it has on standard input.
    pub(super) fn is_input(&self, input: &Path) -> bool {
        let Self::Existing(output) = self else { return false };
        if !output.as_file().metadata().is_ok_and(|metadata| metadata.is_file()) {
            false
        } else if is_standard(input) {
            Handle::stdin().is_ok_and(|input| input == *output)
        } else {
            // Opening a pipe could block.
            input.is_file() && Handle::from_path(input).is_ok_and(|input| input == *output)
        }
    }
}

fn in_real_directory(path: &Path) -> Result<PathBuf> {
    let is_file_name = !path.to_string_lossy().ends_with(path::is_separator);
    let halves = path.parent().zip(path.file_name()).filter(|_| is_file_name);
    let (directory, name) = halves.context("it is not a file name")?;
    ensure!(directory.is_dir(), "there is no directory {}", directory.display());
    Ok(fs::canonicalize(directory)?.join(name))
}

/// The open descriptor that a path stands for, if it is in a directory of descriptors.
#[cfg(unix)]
fn descriptor(path: &Path) -> Option<Result<File>> {
    let number: std::os::fd::RawFd = path.file_name()?.to_str()?.parse().ok()?;
    let directory = path.parent()?;
    if fs::canonicalize("/dev/fd").is_ok_and(|ours| ours == directory) {
        // Opening the path again would give it a position of its own in the file.
        let copy = filedescriptor::FileDescriptor::dup(&number).and_then(|copy| copy.as_file());
        Some(copy.ok().with_context(|| format!("descriptor {number} is not open")))
    } else if directory.starts_with("/proc") && directory.ends_with("fd") {
        Some(File::options().append(true).open(path).map_err(Into::into))
    } else {
        None
    }
}
