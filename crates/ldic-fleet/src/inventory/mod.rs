//! What a site holds and wants.

mod chunks;
mod scan;
mod wants;

use std::path::Path;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[cfg(feature = "pack")]
pub(crate) use self::chunks::Chunk;
pub(crate) use self::chunks::Listed;
pub(crate) use self::scan::{Scan, is_executable};
pub(crate) use self::wants::Wants;
use crate::error::Result;
use crate::{Error, Work, names};

const FORMAT: &str = "ldic-inventory";
const VERSION: u32 = 1;

/// The files in a site's folder, by their content, and which files of the library it wants.
///
/// It serialises as the JSON that [`from_json`](Self::from_json) reads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Inventory {
    #[serde(flatten)]
    label: Label,
    #[serde(flatten)]
    pub(crate) contents: Contents,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Label {
    format: String,
    version: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Contents {
    name: String,
    pub(crate) wants: Vec<String>,
    pub(crate) folders: Vec<String>,
    pub(crate) files: Vec<Listed>,
}

impl Inventory {
    /// Reads every file in the folder. The site wants the library's files that match one of the
    /// globs or lie in a folder that does, or all of them if there is no glob.
    pub fn take(folder: &Path, name: &str, wants: &[String], work: &Work) -> Result<Self> {
        let (name, wants) = (name.to_owned(), wants.to_vec());
        let mut contents = Contents { name, wants, folders: Vec::new(), files: Vec::new() };
        contents.check()?;
        Scan { folders: contents.folders, files: contents.files, .. } = Scan::of(folder, work)?;
        Ok(Self { label: Label { format: FORMAT.into(), version: VERSION }, contents })
    }

    /// Reads an inventory and checks that it is consistent.
    pub fn from_json(text: &str) -> Result<Self> {
        let foreign = |cause| {
            Error::Input(format!("this is not an inventory from `ldic inventory`: {cause}"))
        };
        let label: Label =
            serde_json::from_str(text).map_err(|error| foreign(error.to_string()))?;
        if label.format != FORMAT {
            return Err(foreign(format!("its format is {:?}", label.format)));
        } else if label.version != VERSION {
            return Err(Error::Input(format!(
                "this is inventory version {}, but this ldic reads version {VERSION}",
                label.version
            )));
        }
        let contents: Contents =
            serde_json::from_str(text).map_err(|error| Error::Input(error.to_string()))?;
        contents.check()?;
        Ok(Self { label, contents })
    }

    /// The site's name.
    pub fn name(&self) -> &str {
        &self.contents.name
    }

    /// The number of its files.
    pub fn file_count(&self) -> usize {
        self.contents.files.len()
    }

    /// The bytes in its files.
    pub fn bytes(&self) -> u64 {
        self.contents.files.iter().map(|file| file.size).sum()
    }
}

impl Contents {
    fn check(&self) -> Result<()> {
        Wants::new(&self.wants)?;
        let paths = || self.files.iter().map(|file| &file.path).chain(&self.folders);
        let fault = if self.name.is_empty() || self.name.contains(char::is_control) {
            format!("{:?} cannot be the name of a site", self.name)
        } else if let Some(path) = paths().find(|path| !names::is_inside(path)) {
            format!("{path:?} is not a path inside a folder")
        } else if let Some(path) = paths().duplicates().next() {
            format!("{path} is listed twice")
        } else if let Some(file) = self.files.iter().find(|file| !file.adds_up()) {
            format!("the chunks of {} do not add up to its size", file.path)
        } else {
            return Ok(());
        };
        Err(Error::Input(fault))
    }
}
