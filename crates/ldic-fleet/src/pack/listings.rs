//! What sites are told of paths: which change, what they may replace, and what each wants and removes.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fleet::{Fleet, Item, State};
use crate::bundle::index::Index;
use crate::bundle::listing::{Entry, Salt, column};
use crate::bundle::schema::Profile;
use crate::tree::{self, Kind};

pub(super) struct Listings {
    /// It has no pieces and no ways yet.
    pub(super) index: Index,
    /// The content of each of its entries.
    pub(super) contents: Vec<Option<u32>>,
    pub(super) unchanged: Vec<Entry>,
    pub(super) profiles: Vec<Profile>,
    pub(super) open_profile: Option<u32>,
    /// For each state.
    pub(super) notes: Vec<Note>,
}

pub(super) struct Note {
    pub(super) profile: u32,
    pub(super) keys: Vec<u64>,
    /// The entries that it writes, and those of them that are not folders.
    pub(super) writes: usize,
    pub(super) files: usize,
    pub(super) reads_unchanged: bool,
}

struct Lister<'a> {
    fleet: &'a Fleet,
    deletes: bool,
    /// The library's entries that some site may have to write, and the others that some site wants.
    changes: FixedBitSet,
    unchanged: FixedBitSet,
    /// The paths that old releases have and the library does not.
    gone: FxHashSet<&'a str>,
}

impl Listings {
    /// With `serves_any`, every entry counts as a change.
    pub(super) fn new(fleet: &Fleet, deletes: bool, serves_any: bool) -> Self {
        let lister = Lister::new(fleet, deletes, serves_any);
        let (changes, formers) = (lister.items(&lister.changes).collect_vec(), lister.formers());
        let salt = salt(fleet, changes.len() + formers.len());
        let mut index = Index::new(salt, fleet.top_mode);
        let bare = |item: &Item| Entry::bare(&item.path, &item.node, &salt);
        index.changes = changes
            .iter()
            .map(|item| Entry {
                is_kept: item.is_kept,
                ..Entry::full(&item.path, &item.node, &salt)
            })
            .collect();
        index.formers = formers.iter().copied().map(bare).collect();
        let unchanged =
            lister.items(&lister.unchanged).map(|item| Entry { size: 0, ..bare(item) }).collect();
        let contents = changes.iter().chain(&formers).map(|item| item.content).collect();

        let wanting = fleet.wants.iter().map(|wants| lister.wanting(&wants.entries)).collect_vec();
        let mut numbers = FxHashMap::default();
        let mut number = |profile: Profile| {
            let next = numbers.len() as u32;
            *numbers.entry(profile).or_insert(next)
        };
        let is_open = serves_any || fleet.releases().next().is_some();
        let open_profile = is_open.then(|| {
            number(Profile { removes_formers: !lister.gone.is_empty(), ..wanting[0].clone() })
        });
        let note = |state: &State| {
            let removals = lister.removals(state).map(|item| mark(item, &salt)).sorted().collect();
            let profile = Profile {
                removals,
                removes_formers: lister.removes_formers(state),
                ..wanting[state.wants].clone()
            };
            lister.note(state, number(profile))
        };
        let mut notes = fleet.states.iter().map(|state| &**state).map(note).collect_vec();
        if numbers.len() > 1 {
            let marks = fleet.library.iter().map(|item| mark(item, &salt)).collect_vec();
            notes
                .iter_mut()
                .zip(&fleet.states)
                .for_each(|(note, state)| note.keys = lister.keys(state, &marks, &salt));
        }
        let profiles = numbers
            .into_iter()
            .sorted_by_key(|profile| profile.1)
            .map(|profile| profile.0)
            .collect();
        Self { index, contents, unchanged, profiles, open_profile, notes }
    }
}

/// Prints are long enough that no two of so many agree, but once in millions of bundles.
fn salt(fleet: &Fleet, entries: usize) -> Salt {
    let bits = 2 * entries.max(1).ilog2() + 24;
    Salt { bytes: digest(fleet.library.iter()), print_bytes: bits.div_ceil(8).clamp(5, 8) as usize }
}

fn digest<'a>(items: impl Iterator<Item = &'a Item>) -> crate::hash::Digest {
    tree::digest(items.map(|item| (&item.path[..], item.node.kind, item.node.hash)))
}

fn mark(item: &Item, salt: &Salt) -> u64 {
    salt.mark(&item.path, item.node.kind, item.node.hash)
}

impl<'a> Lister<'a> {
    fn new(fleet: &'a Fleet, deletes: bool, serves_any: bool) -> Self {
        let gone = fleet
            .releases()
            .flat_map(|release| fleet.versions_of(release))
            .filter(|item| item.entry.is_none() && !item.is_kept);
        let (gone, none) = (
            gone.map(|item| &item.path[..]).collect(),
            FixedBitSet::with_capacity(fleet.library.len()),
        );
        let mut lister =
            Self { fleet, deletes, changes: none.clone(), unchanged: none.clone(), gone };
        let (mut written, mut wanted) = (none.clone(), none);
        for state in &fleet.states {
            written.union_with(&fleet.gets(state));
            wanted.union_with(&fleet.wants[state.wants].entries);
            lister.changes.extend(
                lister.removals(state).filter_map(|item| fleet.folder_of(&item.path)).collect_vec(),
            );
        }
        if serves_any {
            written.insert_range(..);
        }
        wanted.union_with(&written);
        // A folder whose entries change is given the library's time again.
        let paths = written
            .ones()
            .map(|entry| &fleet.library[entry].path[..])
            .chain(lister.gone.iter().copied());
        lister.changes.extend(paths.filter_map(|path| fleet.folder_of(path)));
        lister
            .changes
            .extend(written.ones().chain(fleet.library.iter().positions(|item| item.is_kept)));
        lister.changes.intersect_with(&wanted);
        lister.unchanged.extend(wanted.difference(&lister.changes));
        lister
    }

    fn items<'s>(&self, entries: &'s FixedBitSet) -> impl Iterator<Item = &'a Item> + use<'a, 's> {
        let library = &self.fleet.library;
        entries.ones().map(move |entry| &library[entry])
    }

    /// Of a site's own paths, only those of the library may be named.
    fn formers(&self) -> Vec<&'a Item> {
        let fleet = self.fleet;
        let of = |state: &'a State| {
            state.versions.iter().filter(move |&&version| {
                let item = &fleet.versions[version as usize];
                !item.is_kept
                    && item
                        .entry
                        .map_or(state.is_release, |entry| fleet.wants[state.wants].entries[entry])
            })
        };
        let versions = fleet.states.iter().flat_map(|state| of(state)).sorted_unstable().dedup();
        versions
            .map(|&version| &fleet.versions[version as usize])
            .sorted_by_key(|item| &item.path)
            .collect()
    }

    /// Whether it holds an old release whole, and so loses what that had and the library has not.
    fn removes_formers(&self, state: &State) -> bool {
        let holds = |release: &State| {
            let has = |version: &u32| {
                self.fleet.versions[*version as usize].is_kept
                    || state.versions.binary_search(version).is_ok()
            };
            release
                .current
                .difference(&state.current)
                .all(|entry| self.fleet.library[entry].is_kept)
                && release.versions.iter().all(has)
        };
        !self.gone.is_empty() && self.fleet.wants_all(state) && self.fleet.releases().any(holds)
    }

    /// What an inventory listed and is to go.
    fn removals<'s>(&self, state: &'s State) -> impl Iterator<Item = &'s Item> + use<'a, 's>
    where
        'a: 's,
    {
        let (fleet, deletes) = (self.fleet, self.deletes && !state.is_release);
        let strangers = fleet
            .versions_of(state)
            .filter(move |item| deletes && item.entry.is_none() && !item.is_kept);
        strangers.filter(move |item| fleet.wants[state.wants].include(&item.path))
    }

    /// The profile of a site that wants these entries and removes nothing.
    fn wanting(&self, wanted: &FixedBitSet) -> Profile {
        let unwanted = |listed: &FixedBitSet| {
            let bits = listed.ones().map(|entry| u8::from(!wanted[entry])).collect_vec();
            column(bits.chunks(8).map(|bits| bits.iter().rfold(0, |byte, bit| byte << 1 | bit)))
        };
        let digest =
            |listed| digest(self.items(&(wanted & listed)).filter(|item| !item.is_kept)).0.into();
        Profile {
            unwanted_changes: unwanted(&self.changes),
            unwanted_unchanged: unwanted(&self.unchanged),
            changes_digest: digest(&self.changes),
            unchanged_digest: digest(&self.unchanged),
            ..Profile::default()
        }
    }

    fn note(&self, state: &State, profile: u32) -> Note {
        let (fleet, gets) = (self.fleet, self.fleet.gets(state));
        let removed: FxHashSet<_> = self.removals(state).map(|item| &item.path).collect();
        let is_stray = |item: &Item| match item.entry {
            Some(entry) => !self.changes[entry] && !fleet.wants[state.wants].entries[entry],
            None => !self.gone.contains(&item.path[..]) && !removed.contains(&item.path),
        };
        let files = self.items(&gets).filter(|item| item.node.kind != Kind::Folder).count();
        let reads_unchanged = fleet.items_of(state).any(is_stray);
        Note { profile, keys: Vec::new(), writes: gets.count_ones(..), files, reads_unchanged }
    }

    /// The sums of the marks of what a state has at the paths that change, before and after.
    fn keys(&self, state: &State, marks: &[u64], salt: &Salt) -> Vec<u64> {
        let gets = self.fleet.gets(state);
        let current = state.current.intersection(&self.changes).map(|entry| (entry, marks[entry]));
        let others =
            self.fleet.versions_of(state).filter_map(|item| Some((item.entry?, mark(item, salt))));
        let before = current.chain(others.filter(|other| self.changes[other.0])).collect_vec();
        let after = before
            .iter()
            .copied()
            .filter(|held| !gets[held.0])
            .chain(gets.ones().map(|entry| (entry, marks[entry])));
        let sum = |sum: u64, (_, mark): (usize, u64)| sum.wrapping_add(mark);
        vec![before.iter().copied().fold(0, sum), after.fold(0, sum)]
    }
}
