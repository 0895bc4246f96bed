//! What a folder holds, by content.

mod chunks;
mod node;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cap_std::fs::Dir;
use itertools::Itertools;

pub(crate) use self::chunks::{Chunk, cut};
pub(crate) use self::node::{HOLE, Kind, Node, digest, is_hole, replacing};
use crate::error::{Context, Result};
use crate::names::{self, LOST_AND_FOUND, NEWBORN, WORKSPACE};
use crate::ranges::total;
use crate::view::{Origin, View, open_file};
use crate::{Error, Hash, Work};

/// How much is worked out for each file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Hash,
    Chunks,
}

#[derive(Default)]
pub(crate) struct Tree {
    /// It has none if the folder does not exist.
    folder: Option<Arc<Dir>>,
    pub(crate) path: PathBuf,
    pub(crate) nodes: BTreeMap<String, Node>,
    /// The paths that could not be read, and why. Those that are still there are of no known kind.
    pub(crate) unread: Vec<(String, io::Error)>,
    /// The files that a run which was killed has left without a name.
    pub(crate) newborn: Vec<String>,
}

/// Opens a folder, so that no path can lead out of it.
pub(crate) fn open_folder(path: &Path) -> Result<Arc<Dir>> {
    if !path.metadata().cannot("read", path.display())?.is_dir() {
        return Err(Error::Input(format!("{} is not a folder", path.display())));
    }
    Dir::open_ambient_dir(path, cap_std::ambient_authority())
        .map(Arc::new)
        .cannot("read", path.display())
}

impl Tree {
    /// Reads every file. No link is followed, and the workspace is passed over.
    pub(crate) fn read(folder: Arc<Dir>, path: &Path, detail: Detail, work: &Work) -> Result<Self> {
        let mut tree = Self { folder: Some(folder.clone()), path: path.into(), ..Self::default() };
        let mut folders = tree.list(&folder, "").cannot("read", path.display())?;
        while let Some(inner) = folders.pop() {
            match folder
                .open_dir(&inner)
                .and_then(|opened| tree.list(&opened, &format!("{inner}/")))
            {
                Ok(more) => folders.extend(more),
                Err(error) => tree.give_up(inner, error),
            }
        }
        let step = work.step("reading", total(tree.nodes.values().map(|node| node.size)));
        let files = tree.nodes.iter_mut().filter(|(_, node)| node.kind == Kind::File);
        let failures = work.map(files, |buffer, (path, node)| {
            let advance = |bytes| step.advance(bytes);
            let read = open_file(&folder, path)
                .and_then(|file| read_file(file, node, detail, buffer, advance));
            Ok(read.err().map(|error| (path.clone(), error)))
        })?;
        failures.into_iter().flatten().for_each(|(path, error)| tree.give_up(path, error));
        // While it is empty, it belongs to the file system and not to what is kept there.
        let is_empty = tree.nodes.range(names::inside(LOST_AND_FOUND)).next().is_none();
        tree.nodes.retain(|path, node| {
            !(is_empty && path == LOST_AND_FOUND && node.kind == Kind::Folder)
        });
        Ok(tree)
    }

    /// Adds what is in one folder, and gives the folders among it.
    fn list(&mut self, folder: &Dir, prefix: &str) -> io::Result<Vec<String>> {
        let mut folders = Vec::new();
        for entry in folder.entries()?.collect::<io::Result<Vec<_>>>()? {
            let name = entry.file_name();
            let path = format!("{prefix}{}", name.to_string_lossy());
            let is_named = name.to_str().is_some() && names::is_inside(&path);
            match entry.metadata().map(|metadata| Node::of(&metadata)) {
                _ if path == WORKSPACE => {}
                Ok(node) if name == NEWBORN && node.size == 0 => self.newborn.push(path),
                Ok(_) if !is_named => _ = self.nodes.entry(path).or_insert_with(unknown),
                Ok(node) => {
                    folders.extend((node.kind == Kind::Folder).then(|| path.clone()));
                    self.nodes.insert(path, followed(node, folder, name.as_ref()));
                }
                Err(error) => self.give_up(path, error),
            }
        }
        Ok(folders)
    }

    fn give_up(&mut self, path: String, error: io::Error) {
        match error.kind() {
            ErrorKind::NotFound => self.nodes.remove(&path),
            _ => self.nodes.insert(path.clone(), unknown()),
        };
        self.unread.push((path, error));
    }

    /// Leaves out all that is no file, folder or link, and says so.
    pub(crate) fn drop_others(&mut self, work: &Work) {
        let others =
            self.nodes.extract_if(.., |_, node| node.kind == Kind::Other).map(|other| other.0);
        let unread: rustc_hash::FxHashSet<_> = self.unread.iter().map(|unread| &unread.0).collect();
        let special = others.filter(|path| !unread.contains(path)).collect_vec();
        let place = |path: &String| self.path.join(path).display().to_string();
        let what = "special files, and names that are not UTF-8 or are reserved, are left out";
        work.warn_of(what, special.iter().map(place));
        let causes = self.unread.iter().map(|(path, error)| format!("{} ({error})", place(path)));
        work.warn_of("these cannot be read, and are left out", causes);
    }

    /// So many bytes of the file at a path.
    pub(crate) fn view(&self, path: &str, size: u64) -> View {
        let named = |folder| Origin::Named(Arc::new((folder, path.into())));
        View::of(self.folder.clone().map_or(Origin::Zeros, named), 0..size)
    }

    pub(crate) fn open(&self, path: &str) -> io::Result<File> {
        open_file(self.folder.as_ref().ok_or(ErrorKind::NotFound)?, path)
    }

    /// What is at a path at this moment, unread.
    pub(crate) fn look_again(&self, path: &str) -> Option<Node> {
        self.folder.as_ref()?.symlink_metadata(path).ok().map(|metadata| Node::of(&metadata))
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = (&String, &Node)> {
        self.nodes.iter().filter(|(_, node)| node.kind == Kind::File)
    }
}

fn unknown() -> Node {
    Node { kind: Kind::Other, ..Node::default() }
}

/// The node with its target, if it is a link.
fn followed(node: Node, folder: &Dir, name: &Path) -> Node {
    if node.kind != Kind::Link {
        return node;
    }
    match folder.read_link_contents(name).map(|target| target.into_os_string().into_string()) {
        Ok(Ok(target)) => Node { hash: Hash::of(target.as_bytes()), target, ..node },
        _ => unknown(),
    }
}

fn read_file(
    file: File,
    node: &mut Node,
    detail: Detail,
    buffer: &mut Vec<u8>,
    advance: impl Fn(u64),
) -> io::Result<()> {
    let mut hasher = blake3::Hasher::new();
    if detail == Detail::Hash {
        advance(hasher.update_reader(file)?.count());
    } else {
        // A file system that compresses also stores less than a file's size, so the zeros decide.
        let is_sparse = std::mem::take(&mut node.holes) > 0;
        node.chunks = cut(file, buffer, |bytes| {
            let holes = bytes.chunks(HOLE).filter(|block| is_sparse && is_hole(block));
            node.holes += (holes.count() * HOLE) as u64;
            hasher.update(bytes);
            advance(bytes.len() as u64);
        })?;
    }
    (node.size, node.hash) = (hasher.count(), hasher.finalize().into());
    Ok(())
}
