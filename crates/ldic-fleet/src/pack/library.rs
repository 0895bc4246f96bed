//! The server's files, as distinct chunks.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::error::{Result, some_of};
use crate::inventory::{Chunk, Listed, Scan};
use crate::{Error, Hash, Work};

/// A file, with the length of each chunk, and its number if the library has it.
#[derive(Clone, Debug)]
pub(super) struct Version {
    pub(super) path: String,
    pub(super) executable: bool,
    pub(super) hash: Hash,
    pub(super) chunks: Vec<(u32, Option<u32>)>,
}

impl Version {
    pub(super) fn numbers(&self) -> impl Iterator<Item = usize> {
        self.chunks.iter().filter_map(|chunk| chunk.1).map(|number| number as usize)
    }
}

pub(super) struct Library {
    pub(super) root: PathBuf,
    pub(super) files: Vec<Version>,
    pub(super) folders: Vec<String>,
    /// The length of each distinct chunk, in order of first occurrence.
    pub(super) lengths: Vec<u32>,
    pub(super) by_path: FxHashMap<String, usize>,
    numbers: FxHashMap<Chunk, u32>,
    metadata: Vec<Metadata>,
}

impl Library {
    pub(super) fn read(root: &Path, work: &Work) -> Result<Self> {
        let Scan { folders, files, metadata } = Scan::of(root, work)?;
        let paths = files.iter().map(|file| &file.path).chain(&folders);
        let alike = paths.duplicates_by(|path| path.to_lowercase()).collect_vec();
        if !alike.is_empty() {
            work.warn(format!(
                "a site that ignores case cannot hold these beside their namesakes: {}",
                some_of(alike.into_iter())
            ));
        }
        let distinct = files.iter().flat_map(|file| &file.chunks).unique().collect_vec();
        let mut library = Self {
            root: root.into(),
            files: Vec::new(),
            folders,
            lengths: distinct.iter().map(|chunk| chunk.0).collect(),
            by_path: files.iter().map(|file| file.path.clone()).zip(0..).collect(),
            numbers: distinct.into_iter().copied().zip(0..).collect(),
            metadata,
        };
        library.files = files.iter().map(|file| library.version(file)).collect();
        Ok(library)
    }

    pub(super) fn version(&self, file: &Listed) -> Version {
        let Listed { executable, hash, .. } = *file;
        let chunks = file.chunks.iter().map(|chunk| (chunk.0, self.numbers.get(chunk).copied()));
        Version { path: file.path.clone(), executable, hash, chunks: chunks.collect() }
    }

    /// Fails if a file has been written since it was first read.
    pub(super) fn check_unchanged(&self) -> Result<()> {
        let stamp = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        let places = self.files.iter().map(|file| self.root.join(&file.path));
        let mut pairs = places.zip(&self.metadata);
        match pairs
            .find(|(place, old)| !fs::metadata(place).is_ok_and(|now| stamp(&now) == stamp(old)))
        {
            Some((place, _)) => {
                Err(Error::Input(format!("{} changed while it was being packed", place.display())))
            }
            None => Ok(()),
        }
    }
}
