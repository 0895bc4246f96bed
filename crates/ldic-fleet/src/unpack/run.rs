//! An update whose goal is known: from the changes that it takes to the commit.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::changes::Changes;
use super::commit::Folder;
use super::goal::Goal;
use super::holdings::Holdings;
use super::record::Records;
use super::stage::Stage;
use super::supply::Supply;
use super::workspace::{Earlier, Workspace};
use super::{Shortfall, Unpacked, Update};
use crate::bundle::Contents;
use crate::bundle::index::Index;
use crate::bundle::listing::Entry;
use crate::compression::Pinned;
use crate::error::Result;
use crate::hash::Digest;
use crate::names::split;
use crate::payload::Payload;
use crate::ranges::total;
use crate::tree::{Kind, Tree};
use crate::{Error, Work};

pub(super) struct Run<'a> {
    pub(super) update: &'a Update,
    pub(super) contents: &'a dyn Contents,
    pub(super) index: &'a Index,
    pub(super) goal: &'a Goal<'a>,
    pub(super) profile: usize,
    /// The folder, and the one with the side information, which is the same unless there is a base.
    pub(super) here: &'a Tree,
    pub(super) side: &'a Tree,
    pub(super) earlier: &'a Earlier,
    pub(super) record: Option<(Records, u64)>,
    pub(super) work: &'a Work,
}

/// The hashes of the files that are staged, by their paths.
type Staged<'a> = FxHashMap<&'a str, Digest>;

impl<'a> Run<'a> {
    pub(super) fn finish(&self, folder: Option<Folder>, mut payload: Payload) -> Result<Unpacked> {
        let mut changes = Changes::new(self.index, self.goal, self.here, self.update.overwrites);
        let trees =
            [self.side, self.here, &self.earlier.files].into_iter().chain(&self.earlier.others);
        let mut holdings = Holdings::new(self.index, trees);
        let supply = self.plan(&mut changes, &mut holdings)?;
        if self.update.is_dry_run {
            return self.rehearse(changes, &supply, &holdings, &mut payload);
        } else if self.refuses(&changes) {
            changes.shortfall.changed.extend(supply.doubts(&holdings));
            return self.outcome(changes, false, &mut payload);
        }
        let is_new = folder.is_none();
        let create = || Folder::create(&self.update.folder, self.index.top_mode, self.work);
        let folder = folder.map_or_else(create, Ok)?;
        let mut is_done = Ok(true);
        if changes.writes.is_empty() && changes.removals.is_empty() && self.earlier.begun.is_none()
        {
            self.confirm(&changes, &Staged::default(), &payload)?;
            self.note_signature()?;
        } else {
            let workspace = folder.workspace(self.contents.hash())?;
            is_done = self.carry_out(
                &mut changes,
                (&supply, holdings),
                &mut payload,
                (&folder, &workspace),
            );
            if !matches!(is_done, Ok(true)) || !changes.is_complete() {
                workspace.tidy(&folder.top, payload.source.as_file().is_none());
            }
        }
        match is_done {
            Ok(true) if changes.is_complete() => folder.clear_workspace()?,
            // Only an empty folder can be removed.
            _ if is_new => _ = std::fs::remove_dir(&folder.path),
            _ => {}
        }
        self.outcome(changes, is_done?, &mut payload)
    }

    fn refuses(&self, changes: &Changes) -> bool {
        !changes.is_complete() && !self.update.is_partial
    }

    /// Works out how to get the new files, and gives up those that there is no getting.
    fn plan(&self, changes: &mut Changes, holdings: &mut Holdings) -> Result<Supply<'a>> {
        let is_absent = |entry: &&Entry| {
            entry.kind == Kind::File && !holdings.contents.contains_key(&entry.content())
        };
        let absent = changes.writes.iter().copied().filter(is_absent).collect_vec();
        if absent.iter().any(|entry| !entry.pieces.is_empty()) {
            holdings.seek(self.side, self.work)?;
            holdings.seek(&self.earlier.files, self.work)?;
        }
        let supply = Supply::plan(self.index, &absent, holdings, self.side);
        changes
            .give_up(|entry| entry.kind == Kind::File && supply.lacking.contains(&entry.content()));
        if !supply.lacking.is_empty() {
            changes.shortfall.excess_bytes = supply.excess_bytes();
        }
        Ok(supply)
    }

    /// A dry run. It checks the blocks that it would read if they are in a file.
    fn rehearse(
        &self,
        mut changes: Changes,
        supply: &Supply,
        holdings: &Holdings,
        payload: &mut Payload,
    ) -> Result<Unpacked> {
        let reads = supply.reads();
        payload.get(&reads, self.work)?;
        if supply.uses_dictionary() {
            self.contents.dictionary(payload.source)?;
        }
        if !payload.damage().is_empty() {
            changes.give_up(|entry| entry.kind == Kind::File && holdings.bytes_of(entry).is_none());
        }
        self.work.warn_of(
            "the update may fail, since deltas take these, which have changed or are gone",
            supply.doubts(holdings),
        );
        let (unread, is_done) = (payload.cost(&reads), !self.refuses(&changes));
        let with_reads = |done: Unpacked| Unpacked { bytes_read: done.bytes_read + unread, ..done };
        self.outcome(changes, is_done, payload).map(with_reads)
    }

    /// Tells whether it has changed the folder as far as the changes now say.
    fn carry_out(
        &self,
        changes: &mut Changes<'a>,
        (supply, mut holdings): (&Supply, Holdings),
        payload: &mut Payload,
        (folder, workspace): (&Folder, &Workspace),
    ) -> Result<bool> {
        changes.find_namesakes(self.here, |name, other| workspace.confuses(name, other), self.work);
        let (reads, doubts) = (supply.reads(), supply.doubts(&holdings));
        let scratch = workspace.scratch(self.spare_room(changes, folder)?);
        payload.keep_in(workspace.spool());
        let dictionary = supply
            .uses_dictionary()
            .then(|| self.contents.dictionary(payload.source))
            .transpose()?;
        let pinned = Pinned::new(self.index.pinned_level, &dictionary.unwrap_or_default())?;
        payload.get(&reads, self.work)?;
        supply.decode(&mut holdings, payload, (&pinned, &scratch), self.side, self.work)?;

        let files =
            changes.writes.iter().copied().filter(|entry| entry.kind == Kind::File).collect_vec();
        let Self { side, work, .. } = *self;
        let stage = Stage {
            folder,
            workspace,
            earlier: &self.earlier.files,
            side,
            salt: &self.index.salt,
            work,
        };
        let hashes = files.iter().zip(stage.files(&files, &holdings)?);
        let staged: Staged =
            hashes.filter_map(|(entry, hash)| Some((&entry.path[..], hash?))).collect();
        if staged.len() < files.len() {
            payload.source.check_unchanged()?;
            changes
                .give_up(|entry| entry.kind == Kind::File && !staged.contains_key(&entry.path[..]));
            changes.shortfall.changed.extend(doubts);
        }
        if self.refuses(changes) {
            return Ok(false);
        }
        self.confirm(changes, &staged, payload)?;
        self.commit(changes, folder, workspace)
    }

    /// The free space that the new files leave.
    fn spare_room(&self, changes: &Changes, folder: &Folder) -> Result<u64> {
        let is_staged = |entry: &Entry| {
            self.earlier.files.nodes.contains_key(&Workspace::new_name(&entry.path))
        };
        let needed = total(
            changes
                .writes
                .iter()
                .filter(|entry| !is_staged(entry))
                .map(|entry| entry.size - entry.holes),
        );
        let free = folder.free_bytes();
        free.checked_sub(needed).ok_or_else(|| {
            let what = format!(
                "{} has {free} bytes free, and the new files take {needed}",
                folder.path.display()
            );
            Error::Io(what, std::io::ErrorKind::StorageFull.into())
        })
    }

    /// Prints are short, so a whole update is also held to the digest of its state.
    fn confirm(&self, changes: &Changes, staged: &Staged, payload: &Payload) -> Result<()> {
        let hash_of = |entry: &Entry| match entry.kind {
            Kind::File => {
                let held = self.here.nodes.get(&entry.path).map(|node| node.hash);
                staged.get(&entry.path[..]).copied().or(held).unwrap_or_default()
            }
            Kind::Link => Digest::of(entry.target.as_bytes()),
            _ => Digest::default(),
        };
        match !changes.is_complete() || self.goal.confirms_changes(hash_of) {
            true => Ok(()),
            false => Err(payload.source.malformed("its files do not make the state that it names")),
        }
    }

    fn commit(
        &self,
        changes: &mut Changes,
        folder: &Folder,
        workspace: &Workspace,
    ) -> Result<bool> {
        if !changes.is_complete() {
            changes.remove_only_what_is_in_the_way();
        }
        folder.prepare(changes, workspace, self.work)?;
        let touched = self.touched_meanwhile(changes);
        if !touched.is_empty() {
            changes.shortfall.files.extend(touched.clone());
            changes.shortfall.changed.extend(touched);
            return Ok(false);
        }
        if !changes.is_complete() {
            folder.keep_old_files(changes, self.here, workspace, self.work)?;
        }
        self.note_signature()?;
        folder.begin(self.profile, workspace, self.work)?;
        folder.change(changes, self.here, workspace, self.work)?;

        // What a run that was cut short has changed may not be on the disk yet.
        let resumed = self.goal.entries.values().filter(|_| self.earlier.begun.is_some());
        let written = changes.writes.iter().copied().chain(resumed);
        let paths =
            written.clone().map(|entry| &entry.path[..]).chain(changes.removals.iter().copied());
        let made = written.filter(|entry| entry.kind == Kind::Folder).map(|entry| &entry.path[..]);
        let folders: BTreeSet<_> = paths.map(|path| split(path).0).chain(made).collect();
        folder.settle(folders, |path| self.goal.entries.get(path)?.time, self.work)?;
        Ok(true)
    }

    /// The paths that matter and that someone has changed since the survey, which may be long ago.
    fn touched_meanwhile(&self, changes: &Changes) -> Vec<String> {
        let is_written =
            |path: &str| changes.writes.binary_search_by_key(&path, |entry| &entry.path).is_ok();
        let wanted =
            self.goal.entries.values().filter(|entry| !entry.is_kept || is_written(&entry.path));
        let paths = wanted.map(|entry| &entry.path[..]).chain(changes.removals.iter().copied());
        let is_touched =
            |path: &&str| match (self.here.nodes.get(*path), self.here.look_again(path)) {
                (Some(then), Some(now)) => then.kind != Kind::Other && then.stamp != now.stamp,
                // What is seen through a link, or by a namesake's name, goes before this is written.
                (None, Some(_)) => changes.is_surely_new(path, self.here),
                (then, None) => then.is_some(),
            };
        paths.filter(is_touched).map(String::from).collect()
    }

    fn note_signature(&self) -> Result<()> {
        self.record
            .as_ref()
            .map_or(Ok(()), |(records, time)| records.note(&self.update.folder, *time))
    }

    fn outcome(&self, changes: Changes, is_done: bool, payload: &mut Payload) -> Result<Unpacked> {
        let Changes { writes, removals, shortfall } = changes;
        let mut done = Unpacked {
            bytes_read: payload.bytes_read(),
            bytes_repaired: payload.source.bytes_repaired(),
            ..Unpacked::default()
        };
        if is_done {
            done.files_written =
                writes.iter().filter(|entry| entry.kind != Kind::Folder).count() as u64;
            done.bytes_written = total(writes.iter().map(|entry| entry.size));
            done.files_removed =
                removals.iter().filter(|&&path| self.here.nodes[path].kind != Kind::Folder).count()
                    as u64;
            done.written = writes.iter().map(|entry| entry.path.clone()).collect();
            done.removed = removals.into_iter().map(String::from).collect();
        }
        let unread = self
            .side
            .unread
            .iter()
            .map(|(path, error)| format!("{} ({error})", self.side.path.join(path).display()));
        self.work.warn_of("these cannot be read, and are passed over", unread);
        if shortfall.files.is_empty() {
            return Ok(done);
        }
        let ordered = |paths: Vec<String>| paths.into_iter().sorted().dedup().collect();
        let (files, changed) = (ordered(shortfall.files), ordered(shortfall.changed));
        Err(Error::Incomplete(
            Shortfall { files, changed, ranges: payload.damage(), done, ..shortfall }.into(),
        ))
    }
}
