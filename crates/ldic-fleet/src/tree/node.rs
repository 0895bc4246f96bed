//! One thing in a folder.

use std::time::UNIX_EPOCH;

use cap_std::fs::Metadata;

use super::Chunk;
use crate::hash::Digest;

/// A hole is made of whole blocks of this many zeros.
pub(crate) const HOLE: usize = 4096;

/// The numbers are those of the bundle's format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    #[default]
    File = 0,
    Folder = 1,
    Link = 2,
    /// A special file, or anything that cannot be read or named.
    Other = 3,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    /// The nine permission bits, on systems that have them.
    pub(crate) mode: Option<u32>,
    /// The size of a file.
    pub(crate) size: u64,
    /// That of a file's bytes or a link's target. For a folder it is zeros.
    pub(crate) hash: Digest,
    /// When it was modified, in nanoseconds since 1970.
    pub(crate) time: i64,
    /// The bytes of a sparse file that are in blocks of zeros.
    pub(crate) holes: u64,
    /// Where a link leads.
    pub(crate) target: String,
    pub(crate) chunks: Vec<Chunk>,
    pub(crate) stamp: Stamp,
}

/// What differs once something has been replaced, or a file has been written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stamp {
    inode: u64,
    size: u64,
    times: [i64; 3],
}

impl Node {
    /// All that can be told without reading it.
    pub(crate) fn of(metadata: &Metadata) -> Self {
        let kind = match metadata.file_type() {
            kind if kind.is_file() => Kind::File,
            kind if kind.is_dir() => Kind::Folder,
            kind if kind.is_symlink() => Kind::Link,
            _ => Kind::Other,
        };
        let (size, time) = (if kind == Kind::File { metadata.len() } else { 0 }, time_of(metadata));
        let (mode, inode, times, stored) = cfg_select! {
            unix => {{
                use cap_std::fs::MetadataExt;
                let times = [time, metadata.ctime(), metadata.ctime_nsec()];
                (Some(metadata.mode() & 0o777), metadata.ino(), times, metadata.blocks() * 512)
            }}
            _ => (None, 0, [time; 3], size),
        };
        let stamp = Stamp { inode, size, times: if kind == Kind::Folder { [0; 3] } else { times } };
        let holes = size.saturating_sub(stored);
        Self { kind, mode, size, time, holes, stamp, ..Self::default() }
    }

    /// The permissions that a copy should have at most.
    pub(crate) fn permissions(&self) -> u32 {
        self.mode.unwrap_or(if self.kind == Kind::File { 0o666 } else { 0o777 })
    }
}

fn time_of(metadata: &Metadata) -> i64 {
    let Ok(time) = metadata.modified() else { return 0 };
    let nanoseconds = |span: std::time::Duration| span.as_nanos().try_into().unwrap_or(i64::MAX);
    time.into_std()
        .duration_since(UNIX_EPOCH)
        .map_or_else(|before| -nanoseconds(before.duration()), nanoseconds)
}

/// The permissions of a file that takes the place of one with `old`. They are the site's, but the
/// run bit is the library's, and those whom the library does not let read it lose their rights.
pub(crate) fn replacing(old: u32, library: u32) -> u32 {
    let shut_out =
        [(0o040, 0o070), (0o004, 0o007)].into_iter().filter(|class| library & class.0 == 0);
    let mode = shut_out.fold(old, |mode, class| mode & !class.1);
    match (mode & 0o100, library & 0o100) {
        (site, library) if site == library => mode,
        (0, _) => mode | 0o100 | (mode & 0o044) >> 2,
        _ => mode & 0o666,
    }
}

pub(crate) fn is_hole(block: &[u8]) -> bool {
    block == [0; HOLE]
}

/// The hash of a state: of these paths, in order, with their kinds and contents.
pub(crate) fn digest<'a>(nodes: impl IntoIterator<Item = (&'a str, Kind, Digest)>) -> Digest {
    let mut hasher = blake3::Hasher::new();
    for (path, kind, hash) in nodes {
        hasher.update(path.as_bytes()).update(&[0, kind as u8]).update(&hash.0);
    }
    hasher.finalize().into()
}
