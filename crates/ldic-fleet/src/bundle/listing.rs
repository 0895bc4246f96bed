//! Lists of paths, and the short hashes that stand for their contents.

use std::cmp::Ordering;

use super::schema::Listing;
use crate::hash::Digest;
use crate::names;
use crate::tree::{Kind, Node};

/// No size is greater, so that a sum of thousands cannot overflow.
pub(crate) const MOST_BYTES: u64 = 1 << 48;

/// The most memory that the entries of a listing may take, with their paths.
const MOST_MEMORY: usize = 1 << 30;

/// The prints of unchanged entries only have to name the file at fault.
pub(crate) const UNCHANGED_PRINT_BYTES: usize = 2;

/// Makes a bundle's short hashes its own, so that nobody can prepare two files with one print.
#[derive(Clone, Copy)]
pub(crate) struct Salt {
    pub(crate) bytes: Digest,
    pub(crate) print_bytes: usize,
}

/// A file's size and print. It finds the file, and a digest then confirms it.
pub(crate) type Content = (u64, u64);

impl Salt {
    fn hash(&self, parts: &[&[u8]]) -> u64 {
        let mut hasher = blake3::Hasher::new();
        parts.iter().fold(hasher.update(&self.bytes.0), |hasher, part| hasher.update(part));
        u64::from_le_bytes(crate::Hash::from(hasher.finalize()).0)
    }

    pub(crate) fn print(&self, hash: &[u8]) -> u64 {
        self.hash(&[hash]) & u64::MAX >> (64 - 8 * self.print_bytes)
    }

    /// It stands for this very thing at this very path, and tells nothing of either.
    pub(crate) fn mark(&self, path: &str, kind: Kind, hash: Digest) -> u64 {
        self.hash(&[path.as_bytes(), &[0, kind as u8], &hash.0])
    }

    pub(crate) fn content(&self, node: &Node) -> Content {
        (node.size, if node.kind == Kind::Folder { 0 } else { self.print(&node.hash.0) })
    }
}

/// A file, folder or link that a bundle lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub(crate) path: String,
    pub(crate) kind: Kind,
    pub(crate) size: u64,
    pub(crate) print: u64,
    pub(crate) mode: u32,
    pub(crate) time: Option<i64>,
    pub(crate) holes: u64,
    pub(crate) target: String,
    /// Whether whatever a site has at the path stays.
    pub(crate) is_kept: bool,
    /// The pieces of a file, unless no way carries it in pieces.
    pub(crate) pieces: Vec<u32>,
}

impl Entry {
    /// With only what tells it from other things at the path.
    pub(crate) fn bare(path: &str, node: &Node, salt: &Salt) -> Self {
        let (size, print) = salt.content(node);
        Self { path: path.into(), kind: node.kind, size, print, ..Self::default() }
    }

    /// With all that it takes to make it.
    pub(crate) fn full(path: &str, node: &Node, salt: &Salt) -> Self {
        let (mode, time, target) = (node.permissions(), Some(node.time), node.target.clone());
        Self { mode, time, holes: node.holes, target, ..Self::bare(path, node, salt) }
    }

    pub(crate) fn content(&self) -> Content {
        (self.size, self.print)
    }

    pub(crate) fn describes(&self, node: &Node, salt: &Salt) -> bool {
        self.kind == node.kind && self.content() == salt.content(node)
    }
}

/// Numbers of so many bytes each.
pub(super) fn numbers(bytes: &[u8], width: usize) -> impl Iterator<Item = u64> {
    bytes
        .chunks_exact(width)
        .map(|bytes| bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)))
}

#[cfg(feature = "pack")]
pub(super) fn bytes(numbers: impl Iterator<Item = u64>, width: usize) -> Vec<u8> {
    numbers.flat_map(|number| number.to_le_bytes().into_iter().take(width)).collect()
}

/// A column without the zeros at its end.
#[cfg(feature = "pack")]
pub(crate) fn column<T: Default + PartialEq>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut values: Vec<_> = values.collect();
    values.truncate(
        values.iter().rposition(|value| *value != T::default()).map_or(0, |last| last + 1),
    );
    values
}

pub(super) fn cell<T: Copy + Default>(column: &[T], row: usize) -> T {
    column.get(row).copied().unwrap_or_default()
}

/// Each path is a `/` for each name that it drops from the one before, the names that it adds, and a NUL.
#[cfg(feature = "pack")]
fn shortened(entries: &[Entry]) -> String {
    let (mut text, mut last) = (String::new(), Vec::new());
    for entry in entries {
        let names: Vec<_> = entry.path.split('/').collect();
        let shared = last.iter().zip(&names[..names.len() - 1]).take_while(|(a, b)| a == b).count();
        text.extend(["/".repeat(last.len() - shared), names[shared..].join("/"), "\0".into()]);
        last = names;
    }
    text
}

fn spelt_out(text: &str) -> Result<Vec<String>, String> {
    let (mut names, mut room) = (Vec::new(), MOST_MEMORY);
    let path = |short: &str| {
        let added = short.trim_start_matches('/');
        names.truncate(names.len().checked_sub(short.len() - added.len())?);
        names.extend(added.split('/').map(String::from));
        let path = names.join("/");
        room = room.checked_sub(path.len() + size_of::<Entry>())?;
        Some(path)
    };
    text.split_terminator('\0')
        .map(path)
        .collect::<Option<_>>()
        .ok_or("has impossible paths".into())
}

impl Listing {
    #[cfg(feature = "pack")]
    pub(crate) fn new(entries: &[Entry], print_bytes: usize) -> Self {
        let of_kind =
            |kinds: &'static [Kind]| entries.iter().filter(|entry| kinds.contains(&entry.kind));
        let mut last = 0;
        let step = |entry: &Entry| {
            let time = entry.time.unwrap_or(0);
            time.wrapping_sub(std::mem::replace(&mut last, time))
        };
        Self {
            paths: shortened(entries),
            kinds: column(entries.iter().map(|entry| entry.kind as u8)),
            prints: bytes(of_kind(&[Kind::File, Kind::Link]).map(|entry| entry.print), print_bytes),
            sizes: column(entries.iter().map(|entry| entry.size)),
            modes: column(entries.iter().map(|entry| entry.mode)),
            times: column(entries.iter().map(step)),
            holes: column(entries.iter().map(|entry| entry.holes)),
            targets: of_kind(&[Kind::Link]).flat_map(|entry| [&entry.target[..], "\0"]).collect(),
            kept: column(entries.iter().map(|entry| entry.is_kept)),
            piece_counts: column(entries.iter().map(|entry| entry.pieces.len() as u32)),
            pieces: entries.iter().flat_map(|entry| &entry.pieces).copied().collect(),
        }
    }

    pub(super) fn entries(&self, print_bytes: usize) -> Result<Vec<Entry>, String> {
        let (mut prints, mut targets) =
            (numbers(&self.prints, print_bytes), self.targets.split('\0'));
        let (mut pieces, mut time) = (self.pieces.iter().copied(), 0i64);
        let entry = |(row, path): (usize, String)| {
            let kind =
                [Kind::File, Kind::Folder, Kind::Link].get(usize::from(cell(&self.kinds, row)));
            let kind = *kind.ok_or_else(|| format!("gives {path} an unknown kind"))?;
            let print = if kind == Kind::Folder { Some(0) } else { prints.next() };
            let target = (kind == Kind::Link).then(|| targets.next()).flatten();
            time = time.wrapping_add(cell(&self.times, row));
            Ok(Entry {
                kind,
                size: cell(&self.sizes, row),
                print: print.ok_or_else(|| format!("has no print for {path}"))?,
                mode: cell(&self.modes, row) & 0o777,
                time: Some(time),
                holes: cell(&self.holes, row),
                target: target.unwrap_or_default().into(),
                is_kept: cell(&self.kept, row),
                pieces: pieces.by_ref().take(cell(&self.piece_counts, row) as usize).collect(),
                path,
            })
        };
        spelt_out(&self.paths)?.into_iter().enumerate().map(entry).collect()
    }
}

/// Checks that the entries are in order of their paths, which all lie inside the folder.
pub(super) fn check(entries: &[Entry], allows_repeats: bool) -> Result<(), String> {
    let is_out_of_order = |pair: &&[Entry]| match pair[0].path.cmp(&pair[1].path) {
        Ordering::Equal => !allows_repeats,
        order => order.is_gt(),
    };
    if let Some(entry) = entries.iter().find(|entry| !names::is_inside(&entry.path)) {
        Err(format!("names {:?}, which is not a path inside the folder", entry.path))
    } else if let Some(pair) = entries.windows(2).find(is_out_of_order) {
        Err(format!("lists {} twice or out of order", pair[1].path))
    } else if let Some(entry) =
        entries.iter().find(|entry| entry.size > MOST_BYTES || entry.holes > entry.size)
    {
        Err(format!("claims an impossible size for {}", entry.path))
    } else {
        Ok(())
    }
}
