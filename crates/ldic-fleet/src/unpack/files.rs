//! The files of an update: which are there, which are still to be made, and their content.
//!
//! In decoding, what cannot be read counts as zeros, and the hashes of the new files decide.
//! So a file that has changed since the inventory spoils only what depends on the changed bytes.

use std::fs;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use cap_std::fs::Dir;
use itertools::Itertools;
use ldic_codec::{ReadAt, WriteAt};

use super::workspace::Workspace;
use crate::Work;
use crate::bundle::Share;
use crate::bundle::index::{File, Part, Stripe};
use crate::error::{Context, Result};
use crate::places::{Place, Places};
use crate::ranges::{length, pieces};
use crate::source::PIECE;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum State {
    /// A new file that has its name already.
    Done,
    /// A new file in the workspace, whole and checked.
    Staged,
    /// An old file that an earlier run has replaced, and kept in the workspace.
    Kept,
    /// An old file under its name.
    Held,
    /// An old file that is no longer there.
    Gone,
    /// A new file that is still to be made.
    Pending,
}

pub(super) struct Entry<'a> {
    pub(super) file: &'a File,
    pub(super) state: State,
    /// What it is called while it is in the workspace.
    pub(super) alias: String,
    /// The bytes that decoding has put in it.
    decoded: AtomicU64,
}

/// In order of their states as they were found, so that content is taken from the surest file.
pub(super) struct Files<'a> {
    workspace: &'a Workspace,
    pub(super) entries: Vec<Entry<'a>>,
    places: Places,
}

impl<'a> Files<'a> {
    pub(super) fn survey(workspace: &'a Workspace, share: &'a Share, work: &Work) -> Result<Self> {
        let Workspace { site, own, .. } = workspace;
        let step = work.step(
            "looking",
            share.wanted.iter().fold(0, |sum, own| own.size().saturating_add(sum)),
        );
        let wanted = work.map(share.wanted.iter().enumerate(), |(), (number, file)| {
            let alias = format!("new-{number}");
            let state = match () {
                () if is_at(site, &file.path, file) => State::Done,
                () if is_at(own, &alias, file) => State::Staged,
                () => State::Pending,
            };
            step.advance(file.size());
            Ok(Entry { file, state, alias, decoded: 0.into() })
        })?;
        let held = work.map(share.held.iter().enumerate(), |(), (number, file)| {
            let alias = format!("old-{number}");
            let state = match () {
                () if size_of(own, &alias).is_some() => State::Kept,
                () if size_of(site, &file.path).is_some() => State::Held,
                () => State::Gone,
            };
            Ok(Entry { file, state, alias, decoded: 0.into() })
        })?;
        let entries = wanted.into_iter().chain(held).sorted_by_key(|own| own.state).collect_vec();
        Ok(Self { workspace, places: Places::new(entries.iter().map(|own| own.file)), entries })
    }

    fn is_pending(&self, place: &Place) -> bool {
        self.entries[place.file].state == State::Pending
    }

    /// Whether all of a part is in files that are not waiting for it.
    pub(super) fn hold(&self, part: &Part) -> bool {
        let places = self.places.of(part.content.range()).filter(|place| !self.is_pending(place));
        places.map(|place| length(&place.content)).sum::<u64>() == part.content.length
    }

    /// Whether a new file is waiting for some of a part.
    pub(super) fn wait_for(&self, part: &Part) -> bool {
        self.places.of(part.content.range()).any(|place| self.is_pending(&place))
    }

    pub(super) fn need(&self, stripe: &Stripe) -> bool {
        stripe.parts.iter().any(|part| self.wait_for(part))
    }

    pub(super) fn read(&self, content: Range<u64>, buffer: &mut [u8]) {
        for place in self.places.of(content.clone()) {
            let bytes = &mut buffer[place.in_buffer(content.start)];
            if self.read_place(&place, bytes).is_err() {
                bytes.fill(0);
            }
        }
    }

    fn read_place(&self, place: &Place, buffer: &mut [u8]) -> io::Result<()> {
        let Entry { file, state, alias, .. } = &self.entries[place.file];
        let opened = match state {
            State::Done | State::Held => self.workspace.site.open(&file.path),
            State::Staged | State::Kept | State::Pending => self.workspace.own.open(alias),
            State::Gone => Err(ErrorKind::NotFound.into()),
        };
        opened?.into_std().read_exact_at(buffer, place.offset)
    }

    /// Puts decoded content in the first new file that is waiting for it.
    pub(super) fn write(&self, content: Range<u64>, bytes: &[u8]) -> Result<()> {
        for place in self.places.of(content.clone()).filter(|place| self.is_pending(place)) {
            let (entry, bytes) =
                (&self.entries[place.file], &bytes[place.in_buffer(content.start)]);
            let file = self.workspace.file(&entry.alias);
            self.writing(entry, file.and_then(|file| file.write_all_at(bytes, place.offset)))?;
            entry.decoded.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        }
        Ok(())
    }

    fn pending(&self) -> impl Iterator<Item = (usize, &Entry<'a>)> {
        self.entries.iter().enumerate().filter(|own| own.1.state == State::Pending)
    }

    /// Removes what an earlier run had begun of the new files.
    pub(super) fn begin(&self, work: &Work) -> Result<()> {
        let remove = |(): &mut (), (_, entry): (usize, &Entry)| match self
            .workspace
            .own
            .remove_file(&entry.alias)
        {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => self.writing(entry, result),
        };
        work.map(self.pending(), remove).map(drop)
    }

    /// Gives the new files the rest of their content and checks them. Names those that are wrong.
    pub(super) fn finish(&mut self, work: &Work) -> Result<Vec<String>> {
        let size = self.pending().fold(0, |sum, own| own.1.file.size().saturating_add(sum));
        let step = work.step("checking", size);
        let verdicts = work.map(self.pending(), |buffer, (number, entry)| {
            let is_right = self.complete(number, buffer, |bytes| step.advance(bytes));
            Ok((number, self.writing(entry, is_right)?))
        })?;
        for (number, _) in verdicts.into_iter().filter(|verdict| verdict.1) {
            self.entries[number].state = State::Staged;
        }
        self.begin(work)?;
        Ok(self.pending().map(|own| own.1.file.path.clone()).collect())
    }

    /// It gives up at the first content that never came, so a size that is only claimed costs nothing.
    fn complete(
        &self,
        number: usize,
        buffer: &mut Vec<u8>,
        advance: impl Fn(u64),
    ) -> io::Result<bool> {
        let Entry { file, alias, decoded, .. } = &self.entries[number];
        let mut decoded = decoded.load(Ordering::Relaxed);
        let (staged, mut hasher) = (self.workspace.file(alias)?, blake3::Hasher::new());
        buffer.resize(PIECE, 0);
        let content = file.content().flat_map(|run| pieces(run.1, PIECE));
        for place in content.flat_map(|piece| self.places.of(piece)) {
            let (bytes, offset) = (&mut buffer[..length(&place.content) as usize], hasher.count());
            if (place.file, place.offset) != (number, offset) {
                let Ok(()) = self.read_place(&place, bytes) else { return Ok(false) };
                staged.write_all_at(bytes, offset)?;
            } else if bytes.len() as u64 <= decoded && staged.read_exact_at(bytes, offset).is_ok() {
                decoded -= bytes.len() as u64;
            } else {
                return Ok(false);
            }
            hasher.update(bytes);
            advance(bytes.len() as u64);
        }
        Ok(file.hash == hasher.finalize().into() && staged.size()? == hasher.count())
    }

    /// The old files that are not as the inventory had them.
    pub(super) fn changed(&self, work: &Work) -> Result<Vec<String>> {
        let changed = work.map(self.entries.iter(), |(), Entry { file, state, .. }| {
            let differs = || !is_at(&self.workspace.site, &file.path, file);
            Ok((*state == State::Gone || *state == State::Held && differs())
                .then(|| file.path.clone()))
        })?;
        Ok(changed.into_iter().flatten().sorted().collect())
    }

    fn writing<T>(&self, entry: &Entry, result: io::Result<T>) -> Result<T> {
        result
            .cannot("write", format_args!("{}/{}", self.workspace.path.display(), entry.file.path))
    }
}

/// The size of a regular file. Anything else is never opened, since a pipe would block.
fn size_of(folder: &Dir, path: &str) -> Option<u64> {
    folder.symlink_metadata(path).ok().filter(|own| own.is_file()).map(|own| own.len())
}

/// Whether the path has the file's content.
fn is_at(folder: &Dir, path: &str, file: &File) -> bool {
    let hash =
        |opened: fs::File| Ok(blake3::Hasher::new().update_reader(opened)?.finalize().into());
    size_of(folder, path) == Some(file.size())
        && folder.open(path).and_then(|own| hash(own.into_std())).ok() == Some(file.hash)
}
