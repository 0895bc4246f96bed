//! Writing the new files in the workspace, and hashing what is written.

use std::fs::File;
use std::io::{self, Read, Seek};

use ldic_codec::WriteAt;

use super::commit::Folder;
use super::holdings::Holdings;
use super::workspace::Workspace;
use crate::bundle::listing::{Entry, Salt};
use crate::error::{Context, Result};
use crate::hash::Digest;
use crate::ranges::{length, pieces, total};
use crate::tree::{HOLE, Tree, is_hole};
use crate::view::View;
use crate::work::Step;
use crate::{Error, Work};

const READ: usize = 256 << 10;

pub(super) struct Stage<'a> {
    pub(super) folder: &'a Folder,
    pub(super) workspace: &'a Workspace,
    /// What earlier runs have left in the workspace.
    pub(super) earlier: &'a Tree,
    /// The folder whose files the new ones take the place of.
    pub(super) side: &'a Tree,
    pub(super) salt: &'a Salt,
    pub(super) work: &'a Work,
}

impl Stage<'_> {
    /// The hash of each file, unless its bytes are missing or wrong.
    pub(super) fn files(
        &self,
        files: &[&Entry],
        holdings: &Holdings,
    ) -> Result<Vec<Option<Digest>>> {
        let step = self.work.step("writing", total(files.iter().map(|file| file.size)));
        self.work.map(files.iter(), |buffer, entry| self.file(entry, holdings, buffer, &step))
    }

    fn file(
        &self,
        entry: &Entry,
        holdings: &Holdings,
        buffer: &mut Vec<u8>,
        step: &Step,
    ) -> Result<Option<Digest>> {
        let (name, place) = (Workspace::new_name(&entry.path), self.folder.path.join(&entry.path));
        let (file, hash) =
            match self.earlier.nodes.get(&name).filter(|node| entry.describes(node, self.salt)) {
                Some(node) => {
                    (self.workspace.reopen(&name).cannot("write", place.display())?, node.hash)
                }
                None => {
                    let Some(bytes) = holdings.bytes_of(entry) else { return Ok(None) };
                    let file = self
                        .folder
                        .make_file(entry, self.side, self.workspace)
                        .cannot("write", place.display())?;
                    let hash = write(&bytes, &file, entry, buffer, step).map_err(|error| {
                        match error.downcast::<Error>() {
                            Ok(error) => error,
                            Err(error) => {
                                Error::Io(format!("cannot write {}", place.display()), error)
                            }
                        }
                    })?;
                    match hash.filter(|hash| self.salt.print(&hash.0) == entry.print) {
                        Some(hash) => (file, hash),
                        None => {
                            return self
                                .workspace
                                .files
                                .remove_file(&name)
                                .map(|()| None)
                                .cannot("write", place.display());
                        }
                    }
                }
            };
        self.folder.dress(&file, entry, self.side, self.work).cannot("write", place.display())?;
        Ok(Some(hash))
    }
}

/// Gives the hash of what it wrote, unless that takes more room than the entry declares.
fn write(
    bytes: &View,
    mut file: &File,
    entry: &Entry,
    buffer: &mut Vec<u8>,
    step: &Step,
) -> io::Result<Option<Digest>> {
    let mut hasher = blake3::Hasher::new();
    if let Some(old) = bytes.as_start_of_file().filter(|_| entry.holes == 0) {
        // A copy from file to file shares their blocks where the file system can.
        io::copy(&mut old.take(entry.size), &mut file)?;
        file.rewind()?;
        step.advance(hasher.update_reader(file)?.count());
        return Ok(Some(hasher.finalize().into()));
    }
    let (mut reader, mut room) = (bytes.reader(), entry.size - entry.holes);
    for part in pieces(0..entry.size, READ) {
        buffer.resize(length(&part) as usize, 0);
        reader.read_exact(buffer)?;
        hasher.update(buffer);
        let is_skipped =
            |at: usize| entry.holes > 0 && is_hole(&buffer[at..buffer.len().min(at + HOLE)]);
        let filled = (0..buffer.len()).step_by(HOLE).filter(|&at| !is_skipped(at));
        let blocks = filled.map(|at| at as u64..buffer.len().min(at + HOLE) as u64);
        for run in crate::ranges::merged(blocks) {
            let Some(left) = room.checked_sub(length(&run)) else { return Ok(None) };
            file.write_all_at(
                &buffer[run.start as usize..run.end as usize],
                part.start + run.start,
            )?;
            room = left;
        }
        step.advance(length(&part));
    }
    if entry.holes > 0 {
        file.set_len(entry.size)?;
    }
    Ok(Some(hasher.finalize().into()))
}
