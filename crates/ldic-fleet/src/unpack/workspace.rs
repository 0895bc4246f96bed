//! The folder, inside a site's own, that holds an unfinished update.
//!
//! Whatever one run has finished, the next finds by its hash, so there is no journal that could be
//! out of step.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cap_std::fs::{Dir, DirBuilder, OpenOptions};

use crate::error::{Context, Result};
use crate::names::WORKSPACE;
use crate::store::Store;
use crate::tree::{Detail, Tree};
use crate::{Hash, Work};

/// The folder for the new files, and the old ones that a partial update keeps.
const FILES: &str = "files";

/// The file that says that the site's folder has begun to change, and for which profile.
const BEGUN: &str = "begun";

pub(super) struct Workspace {
    /// All of it, and the part for this bundle.
    pub(super) all: Dir,
    pub(super) update: Arc<Dir>,
    pub(super) files: Dir,
    name: String,
    path: PathBuf,
}

/// What earlier runs have left.
#[derive(Default)]
pub(super) struct Earlier {
    /// The files of runs with the same bundle, and the profile for which one began to change the folder.
    pub(super) files: Tree,
    pub(super) begun: Option<usize>,
    /// The files of other updates that were begun, which make up the states that those left halfway.
    pub(super) others: Vec<Tree>,
}

fn name_of(bundle: Hash) -> String {
    format!("{bundle:.16}")
}

impl Earlier {
    pub(super) fn read(site: &Dir, path: &Path, bundle: Hash, work: &Work) -> Result<Self> {
        let mut earlier = Self::default();
        for entry in site.read_dir(WORKSPACE).into_iter().flatten().flatten() {
            let update = Path::new(WORKSPACE).join(entry.file_name());
            let Ok(files) = site.open_dir(update.join(FILES)) else { continue };
            let read = || Tree::read(files.into(), &path.join(&update), Detail::Hash, work);
            let begun =
                site.read_to_string(update.join(BEGUN)).ok().and_then(|text| text.parse().ok());
            if entry.file_name() == *name_of(bundle) {
                (earlier.files, earlier.begun) = (read()?, begun);
            } else if begun.is_some() {
                earlier.others.push(read()?);
            }
        }
        Ok(earlier)
    }
}

impl Workspace {
    /// Makes what is not there yet. What other bundles have left goes, unless it is needed to
    /// finish a change that they began.
    pub(super) fn open(site: &Dir, path: &Path, bundle: Hash) -> Result<Self> {
        let (name, path) = (name_of(bundle), path.join(WORKSPACE));
        let open = || {
            let all = private_folder(site, WORKSPACE)?;
            for entry in all.entries()? {
                let other = entry?.file_name();
                if other != *name
                    && all.is_dir(&other)
                    && !all.exists(Path::new(&other).join(BEGUN))
                {
                    all.remove_dir_all(other)?;
                }
            }
            let update = private_folder(&all, &name)?;
            Ok((private_folder(&update, FILES)?, update.into(), all))
        };
        let (files, update, all) = open().cannot("write in", path.display())?;
        Ok(Self { all, update, files, name, path })
    }

    /// What the new file for a path is called here.
    pub(super) fn new_name(path: &str) -> String {
        format!("new-{}", Hash::<16>::of(path.as_bytes()))
    }

    pub(super) fn reopen(&self, name: &str) -> io::Result<File> {
        let file =
            self.files.open_with(name, OpenOptions::new().read(true).write(cfg!(windows)))?;
        Ok(file.into_std())
    }

    /// Room for what comes over a network. The next run finds it again.
    pub(super) fn spool(&self) -> Store {
        self.store("share", 0, false)
    }

    /// Room for what is decoded on the way to the new files.
    pub(super) fn scratch(&self, room: u64) -> Store {
        self.store("scratch", room, true)
    }

    fn store(&self, name: &'static str, room: u64, is_emptied: bool) -> Store {
        let folder = self.update.clone();
        Store::new(self.path.display().to_string(), room, move |number| {
            let mut options = OpenOptions::new();
            options.read(true).write(true).create(true).truncate(is_emptied);
            Ok(folder.open_with(format!("{name}-{number}"), &options)?.into_std())
        })
    }

    /// Whether the file system takes two names for one.
    pub(super) fn confuses(&self, name: &str, other: &str) -> bool {
        let probe = private_folder(&self.update, "probe");
        let confuses = probe.is_ok_and(|probe| probe.create(name).is_ok() && probe.exists(other));
        let _ = self.update.remove_dir_all("probe");
        confuses
    }

    /// Notes that the folder is about to change. The caller syncs the note.
    pub(super) fn begin(&self, profile: usize) -> io::Result<File> {
        let mut note =
            self.update.open_with(BEGUN, OpenOptions::new().write(true).create(true))?.into_std();
        io::Write::write_all(&mut note, profile.to_string().as_bytes()).map(|()| note)
    }

    /// After a run that could not finish, removes all that the next has no use for.
    pub(super) fn tidy(self, site: &Dir, keeps_share: bool) {
        let is_useful = keeps_share || self.update.exists(BEGUN);
        let entries = self.update.entries().into_iter().flatten().flatten();
        let scratch =
            entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("scratch"));
        // What cannot be removed now goes with the next update.
        scratch.for_each(|entry| _ = entry.remove_file());
        if !is_useful {
            // Windows would not remove what is open.
            drop((self.update, self.files));
            let _ = self.all.remove_dir_all(self.name);
            drop(self.all);
            let _ = site.remove_dir(WORKSPACE);
        }
    }
}

/// Only its owner may look in, since new files get their permissions last.
fn private_folder(parent: &Dir, name: &str) -> io::Result<Dir> {
    match make_folder(parent, name, 0o700) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error),
        _ if !parent.symlink_metadata(name)?.is_dir() => Err(ErrorKind::NotADirectory.into()),
        _ => parent.open_dir(name),
    }
}

/// With at most these permissions.
pub(super) fn make_folder(parent: &Dir, path: &str, mode: u32) -> io::Result<()> {
    let mut builder = DirBuilder::new();
    cfg_select! {
        unix => { cap_std::fs::DirBuilderExt::mode(&mut builder, mode); }
        _ => { let _ = (&mut builder, mode); }
    }
    parent.create_dir_with(path, &builder)
}
