//! What must be written and removed for a folder to reach its goal, and what must not.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Shortfall;
use super::goal::Goal;
use crate::Work;
use crate::bundle::index::Index;
use crate::bundle::listing::Entry;
use crate::names::{descent, folded, inside, split};
use crate::tree::{Kind, Node, Tree, replacing};

pub(super) struct Changes<'a> {
    /// In order of their paths, so that a folder comes before what is in it.
    pub(super) writes: Vec<&'a Entry>,
    /// With all that stands where a write of another kind goes.
    pub(super) removals: BTreeSet<&'a str>,
    pub(super) shortfall: Shortfall,
}

enum Verdict {
    Stays,
    Write,
    /// What is there is content that the server has not seen.
    Unseen,
    Obstructed(String),
}

struct Judge<'a> {
    index: &'a Index,
    tree: &'a Tree,
    overwrites: bool,
}

impl<'a> Changes<'a> {
    pub(super) fn new(index: &'a Index, goal: &'a Goal, tree: &'a Tree, overwrites: bool) -> Self {
        let shortfall = Shortfall {
            files: goal.lost.clone(),
            changed: goal.lost.clone(),
            ..Shortfall::default()
        };
        let mut changes = Self { writes: Vec::new(), removals: BTreeSet::new(), shortfall };
        for path in goal.removals(tree).into_iter().sorted().rev() {
            if changes.first_left_in(path, tree).is_none() {
                changes.removals.insert(path);
            }
        }
        let (judge, mut folders) = (Judge { index, tree, overwrites }, FxHashSet::from_iter([""]));
        for entry in goal.entries.values() {
            let verdict = judge.verdict(entry, &changes);
            match verdict {
                Verdict::Stays => {}
                _ if !folders.contains(split(&entry.path).0) => {
                    changes.shortfall.files.push(entry.path.clone())
                }
                Verdict::Write => changes.add(entry, tree),
                Verdict::Unseen => changes.refuse_unseen(&entry.path),
                Verdict::Obstructed(ref cause) => changes.obstruct(&entry.path, cause),
            }
            let is_there =
                tree.nodes.get(&entry.path).is_some_and(|node| node.kind == Kind::Folder);
            let is_made = changes.writes.last().is_some_and(|last| last.path == entry.path);
            if entry.kind == Kind::Folder && (is_there || is_made) {
                folders.insert(&entry.path);
            }
        }
        changes
    }

    fn add(&mut self, entry: &'a Entry, tree: &Tree) {
        let is_folder = |kind| kind == Kind::Folder;
        if tree
            .nodes
            .get(&entry.path)
            .is_some_and(|old| is_folder(old.kind) != is_folder(entry.kind))
        {
            self.removals.insert(&entry.path);
        }
        self.writes.push(entry);
    }

    fn refuse_unseen(&mut self, path: &str) {
        self.shortfall.files.push(path.into());
        self.shortfall.changed.push(path.into());
    }

    fn obstruct(&mut self, path: &str, cause: &str) {
        self.shortfall.files.push(path.into());
        self.shortfall.obstacles.push(format!("cannot write {path}: {cause}"));
    }

    /// The first thing inside a folder that is not to be removed.
    fn first_left_in<'t>(&self, folder: &str, tree: &'t Tree) -> Option<&'t String> {
        tree.nodes
            .range(inside(folder))
            .map(|(path, _)| path)
            .find(|path| !self.removals.contains(&path[..]))
    }

    /// Finds the new names that differ from others only in case or in Unicode normalisation. Where
    /// the file system takes two such names for one, the later cannot be written.
    pub(super) fn find_namesakes(
        &mut self,
        tree: &Tree,
        are_one: impl Fn(&str, &str) -> bool,
        work: &Work,
    ) {
        let new = self
            .writes
            .iter()
            .filter(|entry| !tree.nodes.contains_key(&entry.path))
            .copied()
            .collect_vec();
        let staying =
            tree.nodes.keys().filter(|path| !new.is_empty() && !self.removals.contains(&path[..]));
        let key = |path: &'_ str| (split(path).0.to_owned(), folded(split(path).1));
        let mut names: FxHashMap<_, &str> = staying.map(|path| (key(path), &path[..])).collect();
        let (mut pairs, mut lost) = (Vec::new(), FxHashSet::default());
        for Entry { path, .. } in new {
            match *names.entry(key(path)).or_insert(path) {
                other if other == path => {}
                other if !are_one(split(other).1, split(path).1) => {
                    pairs.push(format!("{path} and {other}"))
                }
                other => {
                    self.obstruct(path, &format!("it is the same as {other} here"));
                    lost.insert(&path[..]);
                }
            }
        }
        work.warn_of("these names differ only in case or Unicode normalisation", pairs);
        self.give_up(|entry| descent(&entry.path).any(|path| lost.contains(path)));
    }

    /// Leaves out some writes, and names them as not up to date.
    pub(super) fn give_up(&mut self, is_lost: impl Fn(&Entry) -> bool) {
        let lost = self.writes.extract_if(.., |entry| is_lost(entry));
        self.shortfall.files.extend(lost.map(|entry| entry.path.clone()));
    }

    /// Whether it is to be written, in a folder that is there, under a name that nothing had.
    pub(super) fn is_surely_new(&self, path: &str, tree: &Tree) -> bool {
        let folder = split(path).0;
        self.writes.binary_search_by_key(&path, |entry| &entry.path).is_ok()
            && (folder.is_empty()
                || tree.nodes.get(folder).is_some_and(|node| node.kind == Kind::Folder))
            && !self.removals.iter().any(|other| folded(other) == folded(path))
    }

    pub(super) fn is_complete(&self) -> bool {
        self.shortfall.files.is_empty()
    }

    /// While some files stay old, they may need what the library no longer has.
    pub(super) fn remove_only_what_is_in_the_way(&mut self) {
        let written: FxHashSet<_> = self.writes.iter().map(|entry| &entry.path[..]).collect();
        self.removals.retain(|path| descent(path).any(|path| written.contains(path)));
    }
}

impl Judge<'_> {
    fn verdict(&self, entry: &Entry, changes: &Changes) -> Verdict {
        let (salt, path) = (&self.index.salt, &entry.path);
        let old = self.tree.nodes.get(path);
        let has_mode = |old: &Node| {
            old.kind != Kind::File
                || old.mode.is_none_or(|mode| replacing(mode, entry.mode) == mode)
        };
        let is_seen = |old: &Node| {
            entry.describes(old, salt)
                || self.index.formers_at(path).iter().any(|former| former.describes(old, salt))
        };
        let unread = self.tree.unread.iter().find(|unread| old.is_some() && unread.0 == *path);
        match (old, unread) {
            (Some(_), _) if entry.is_kept => Verdict::Stays,
            (Some(old), _)
                if entry.describes(old, salt) && (has_mode(old) || !self.index.is_change(path)) =>
            {
                Verdict::Stays
            }
            (_, Some((_, error))) => {
                Verdict::Obstructed(format!("what is there cannot be read: {error}"))
            }
            _ if entry.kind == Kind::Link && cfg!(not(unix)) => {
                Verdict::Obstructed("links need Unix".into())
            }
            (None, _) => Verdict::Write,
            (Some(old), _) if old.kind == Kind::Folder => {
                match changes.first_left_in(path, self.tree) {
                    Some(left) => {
                        Verdict::Obstructed(format!("it is a folder here, which holds {left}"))
                    }
                    None => Verdict::Write,
                }
            }
            (Some(old), _) if self.overwrites || is_seen(old) => Verdict::Write,
            _ => Verdict::Unseen,
        }
    }
}
