//! The state that a folder is to reach: every entry of the library that its site wants.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::profile::gone_formers;
use crate::bundle::index::Index;
use crate::bundle::listing::{Entry, UNCHANGED_PRINT_BYTES};
use crate::bundle::schema::Profile;
use crate::error::Result;
use crate::hash::Digest;
use crate::tree::{self, Node, Tree};

pub(super) struct Goal<'a> {
    index: &'a Index,
    profile: Profile,
    pub(super) entries: BTreeMap<String, Entry>,
    /// The entries that the bundle counts on and does not carry, and that are wrong or gone.
    pub(super) lost: Vec<String>,
}

impl<'a> Goal<'a> {
    /// The bundle describes only the changes in full. The other entries are what the folder with
    /// the `side` information has, once a digest has confirmed them. Their list is read only if
    /// they are not simply all the rest of that folder.
    pub(super) fn new(
        index: &'a Index,
        profile: Profile,
        side: &Tree,
        read_unchanged: impl FnOnce() -> Result<Vec<Entry>>,
    ) -> Result<Self> {
        let changes = Profile::wanted(&profile.unwanted_changes, &index.changes);
        let entries = changes.map(|entry| (entry.path.clone(), entry.clone())).collect();
        let mut goal = Self { index, profile, entries, lost: Vec::new() };
        let removed = goal.removals(side);
        let is_rest = |path: &String| {
            !index.is_change(path) && index.formers_at(path).is_empty() && !removed.contains(path)
        };
        let mut unchanged = side.nodes.iter().filter(|(path, _)| is_rest(path)).collect_vec();
        if !goal.confirms_unchanged(&unchanged) {
            unchanged.clear();
            for entry in Profile::wanted(&goal.profile.unwanted_unchanged, &read_unchanged()?) {
                let is_alike = |node: &Node| {
                    let print =
                        index.salt.content(node).1 & ((1 << (8 * UNCHANGED_PRINT_BYTES)) - 1);
                    (node.kind, print) == (entry.kind, entry.print)
                };
                match side.nodes.get_key_value(&entry.path).filter(|(_, node)| is_alike(node)) {
                    Some(found) => unchanged.push(found),
                    None => goal.lost.push(entry.path.clone()),
                }
            }
            if goal.lost.is_empty() && !goal.confirms_unchanged(&unchanged) {
                goal.lost.push("one of the files that the bundle does not change".into());
            }
        }
        let full =
            |(path, node): (&String, &Node)| (path.clone(), Entry::full(path, node, &index.salt));
        goal.entries.extend(unchanged.into_iter().map(full));
        // In a new folder, what is kept comes from the base.
        for entry in goal.entries.values_mut().filter(|entry| entry.is_kept) {
            if let Some(node) = side.nodes.get(&entry.path).filter(|node| node.kind == entry.kind) {
                *entry = Entry { is_kept: true, ..Entry::full(&entry.path, node, &index.salt) };
            }
        }
        Ok(goal)
    }

    fn confirms_unchanged(&self, nodes: &[(&String, &Node)]) -> bool {
        let digest =
            tree::digest(nodes.iter().map(|(path, node)| (&path[..], node.kind, node.hash)));
        self.profile.unchanged_digest == digest.0
    }

    /// Whether the changes are the library's, given the hash of what each is or is about to be.
    pub(super) fn confirms_changes(&self, hash_of: impl Fn(&Entry) -> Digest) -> bool {
        let changes = Profile::wanted(&self.profile.unwanted_changes, &self.index.changes)
            .filter(|entry| !entry.is_kept);
        self.profile.changes_digest
            == tree::digest(changes.map(|entry| (&entry.path[..], entry.kind, hash_of(entry)))).0
    }

    /// The paths of a folder that the server has seen just as they are, and asks to have removed.
    pub(super) fn removals<'t>(&self, tree: &'t Tree) -> FxHashSet<&'t String> {
        let marks = FxHashSet::from_iter(&self.profile.removals);
        let is_marked = |(path, node): &(&String, &Node)| {
            !marks.is_empty() && marks.contains(&self.index.salt.mark(path, node.kind, node.hash))
        };
        let formers = gone_formers(self.index, tree).filter(|_| self.profile.removes_formers);
        let paths = tree.nodes.iter().filter(is_marked).chain(formers).map(|(path, _)| path);
        paths.filter(|path| !self.entries.contains_key(*path)).collect()
    }
}
