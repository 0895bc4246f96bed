//! The library, and the states that sites are in. A site's name is only a label on its state, so
//! equal sites cost nothing more.

use std::path::Path;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalogue::Catalogue;
use crate::error::{Context, Result};
use crate::globs::Globs;
use crate::names::{LOST_AND_FOUND, folded, split};
use crate::tree::{self, Detail, Kind, Node, Tree, replacing};
use crate::ways::delta::MOST_STEPS;
use crate::{Error, Inventory, Work};

const MOST_ENTRIES: usize = 2_000_000;
const MOST_SITES: usize = 100_000;

/// Different states, times the library's entries.
const MOST_PAIRS: usize = 500_000_000;

pub(super) struct Fleet {
    pub(super) catalogue: Catalogue,
    pub(super) top_mode: u32,
    /// In order of their paths.
    pub(super) library: Vec<Item>,
    entry_numbers: FxHashMap<String, usize>,
    folded_paths: FxHashMap<String, usize>,
    /// All that sites have and the library does not, each once however many have it.
    pub(super) versions: Vec<Item>,
    version_numbers: FxHashMap<(String, Kind, crate::hash::Digest), u32>,
    /// The first is to want everything.
    pub(super) wants: Vec<Wants>,
    wants_numbers: FxHashMap<Vec<String>, usize>,
    pub(super) states: Vec<Arc<State>>,
    state_numbers: FxHashMap<Arc<State>, usize>,
    /// Each name with its state.
    pub(super) sites: Vec<(String, usize)>,
    names: FxHashSet<String>,
}

pub(super) struct Item {
    pub(super) path: String,
    pub(super) node: Node,
    /// The content of a file that has any.
    pub(super) content: Option<u32>,
    /// The library's entry at this path.
    pub(super) entry: Option<usize>,
    pub(super) is_kept: bool,
}

pub(super) struct Wants {
    /// `None` for everything.
    globs: Option<Globs>,
    /// The library's entries that match, with the folders above them.
    pub(super) entries: FixedBitSet,
    /// The globs that match none.
    idle: Vec<String>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct State {
    /// The library's entries that it has with the right content, and those of them whose
    /// permissions are wrong.
    pub(super) current: FixedBitSet,
    pub(super) wrong_modes: Vec<usize>,
    /// In increasing order.
    pub(super) versions: Vec<u32>,
    pub(super) wants: usize,
    /// Whether the server has all its bytes.
    pub(super) is_release: bool,
}

impl Wants {
    pub(super) fn include(&self, path: &str) -> bool {
        self.globs.as_ref().is_none_or(|globs| globs.any_matches(path))
    }
}

/// A folder of the server's. Whatever cannot be read would count as removed, so that is an error.
fn read_whole(folder: &Path, work: &Work) -> Result<Tree> {
    let mut tree = Tree::read(tree::open_folder(folder)?, folder, Detail::Chunks, work)?;
    if let Some(place) = tree.unread.iter().position(|(path, _)| path != LOST_AND_FOUND) {
        let (path, error) = tree.unread.swap_remove(place);
        return Err(error).cannot("read", folder.join(path).display());
    } else if tree.nodes.len() > MOST_ENTRIES {
        let (folder, count) = (folder.display(), tree.nodes.len());
        return Err(Error::Input(format!(
            "{folder} has {count} files and folders; the limit is {MOST_ENTRIES}"
        )));
    }
    tree.drop_others(work);
    Ok(tree)
}

impl Fleet {
    pub(super) fn new(folder: &Path, work: &Work) -> Result<Self> {
        let (tree, mut catalogue) = (read_whole(folder, work)?, Catalogue::default());
        let top = tree::open_folder(folder)?.dir_metadata().cannot("read", folder.display())?;
        let item = |(entry, (path, node)): (usize, (&String, &Node))| {
            Item::new(path, node, Some(entry), Some(&tree), &mut catalogue)
        };
        let library = tree.nodes.iter().enumerate().map(item).collect_vec();
        let namesakes = tree.nodes.keys().duplicates_by(|path| folded(path));
        work.warn_of("a site that ignores case or Unicode normalisation cannot hold these beside their namesakes", namesakes);
        let mut everything = FixedBitSet::with_capacity(library.len());
        everything.insert_range(..);
        Ok(Self {
            catalogue,
            top_mode: Node::of(&top).permissions(),
            entry_numbers: tree.nodes.keys().cloned().zip(0..).collect(),
            folded_paths: tree.nodes.keys().map(|path| folded(path)).zip(0..).collect(),
            library,
            versions: Vec::new(),
            version_numbers: FxHashMap::default(),
            wants: vec![Wants { globs: None, entries: everything, idle: Vec::new() }],
            wants_numbers: FxHashMap::from_iter([(Vec::new(), 0)]),
            states: Vec::new(),
            state_numbers: FxHashMap::default(),
            sites: Vec::new(),
            names: FxHashSet::default(),
        })
    }

    pub(super) fn add_site(&mut self, inventory: &Inventory, work: &Work) -> Result<()> {
        let (name, wants) = (inventory.name(), self.wants_number(&inventory.wants)?);
        for glob in &self.wants[wants].idle {
            work.warn(format!("{name} wants {glob:?}, which matches nothing in the library"));
        }
        let state = self.state(inventory.nodes(), wants, None);
        let strangers = state
            .versions
            .iter()
            .map(|&version| &self.versions[version as usize])
            .filter(|item| item.entry.is_none());
        let namesakes =
            strangers.filter(|item| self.folded_paths.contains_key(&folded(&item.path)));
        let what = format!(
            "{name} has names that differ from the library's only in case or Unicode normalisation"
        );
        work.warn_of(&what, namesakes.map(|item| &item.path));
        self.add(Some(name), state)
    }

    pub(super) fn add_release(&mut self, folder: &Path, name: &str, work: &Work) -> Result<()> {
        if self.releases().count() == MOST_STEPS {
            return Err(Error::Input(format!("a bundle serves at most {MOST_STEPS} old releases")));
        }
        let tree = read_whole(folder, work)?;
        let state = self.state(
            tree.nodes.iter().map(|(path, node)| (&path[..], node.clone())),
            0,
            Some(&tree),
        );
        self.add(Some(name), state)
    }

    pub(super) fn add_empty_state(&mut self) -> Result<()> {
        let state = self.state(std::iter::empty(), 0, None);
        self.add(None, state)
    }

    fn add(&mut self, name: Option<&str>, state: State) -> Result<()> {
        if let Some(name) = name.filter(|&name| !self.names.insert(name.into())) {
            return Err(Error::Input(format!("there are two sites named {name:?}")));
        } else if self.sites.len() == MOST_SITES
            || self.states.len() * self.library.len() > MOST_PAIRS
        {
            return Err(Error::Input(format!(
                "a bundle serves {MOST_SITES} known sites, and different ones times the library's files may be {MOST_PAIRS}: see --any-site"
            )));
        }
        let number = *self.state_numbers.entry(state.into()).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() - 1
        });
        self.sites.extend(name.map(|name| (name.into(), number)));
        Ok(())
    }

    fn state<'a>(
        &mut self,
        nodes: impl Iterator<Item = (&'a str, Node)>,
        wants: usize,
        tree: Option<&Tree>,
    ) -> State {
        let (current, is_release) =
            (FixedBitSet::with_capacity(self.library.len()), tree.is_some());
        let mut state =
            State { current, wrong_modes: Vec::new(), versions: Vec::new(), wants, is_release };
        for (path, node) in nodes {
            let entry = self.entry_numbers.get(path).copied();
            let library = entry.map(|entry| (entry, &self.library[entry].node));
            if let Some((entry, right)) =
                library.filter(|(_, right)| (right.kind, right.hash) == (node.kind, node.hash))
            {
                let is_wrong =
                    |mode| node.kind == Kind::File && replacing(mode, right.permissions()) != mode;
                state.current.insert(entry);
                state.wrong_modes.extend(node.mode.is_some_and(is_wrong).then_some(entry));
                continue;
            }
            let (item, next) = (
                Item::new(path, &node, entry, tree, &mut self.catalogue),
                self.versions.len() as u32,
            );
            let number =
                *self.version_numbers.entry((path.into(), node.kind, node.hash)).or_insert(next);
            self.versions.extend((number == next).then_some(item));
            state.versions.push(number);
        }
        state.versions.sort_unstable();
        state
    }

    fn wants_number(&mut self, texts: &[String]) -> Result<usize> {
        if let Some(&number) = self.wants_numbers.get(texts) {
            return Ok(number);
        }
        let (globs, mut is_idle) = (Globs::new(texts)?, vec![true; texts.len()]);
        let mut entries = FixedBitSet::with_capacity(self.library.len());
        for (entry, item) in self.library.iter().enumerate().rev() {
            for glob in globs.matching(&item.path) {
                is_idle[glob] = false;
                entries.insert(entry);
            }
            entries.extend(self.folder_of(&item.path).filter(|_| entries[entry]));
        }
        let idle =
            texts.iter().zip(is_idle).filter(|glob| glob.1).map(|glob| glob.0.clone()).collect();
        self.wants.push(Wants { globs: Some(globs), entries, idle });
        self.wants_numbers.insert(texts.into(), self.wants.len() - 1);
        Ok(self.wants.len() - 1)
    }

    /// The library's entry for the folder that a path is in.
    pub(super) fn folder_of(&self, path: &str) -> Option<usize> {
        self.entry_numbers.get(split(path).0).copied()
    }

    pub(super) fn releases(&self) -> impl Iterator<Item = &State> {
        self.states.iter().map(|state| &**state).filter(|state| state.is_release)
    }

    pub(super) fn versions_of<'a>(&'a self, state: &'a State) -> impl Iterator<Item = &'a Item> {
        state.versions.iter().map(|&version| &self.versions[version as usize])
    }

    /// All that a state has.
    pub(super) fn items_of<'a>(&'a self, state: &'a State) -> impl Iterator<Item = &'a Item> {
        state.current.ones().map(|entry| &self.library[entry]).chain(self.versions_of(state))
    }

    pub(super) fn wants_all(&self, state: &State) -> bool {
        self.wants[state.wants].entries.is_full()
    }

    /// Marks the items that no update replaces or removes.
    pub(super) fn keep(&mut self, globs: &Globs) {
        self.library
            .iter_mut()
            .chain(&mut self.versions)
            .for_each(|item| item.is_kept = globs.any_matches(&item.path));
    }

    /// The library's entries that a state is to write.
    pub(super) fn gets(&self, state: &State) -> FixedBitSet {
        let mut gets = self.wants[state.wants].entries.clone();
        gets.difference_with(&state.current);
        let is_due =
            |&entry: &usize| self.wants[state.wants].entries[entry] && !self.library[entry].is_kept;
        gets.extend(state.wrong_modes.iter().copied().filter(is_due));
        self.versions_of(state)
            .filter(|item| item.is_kept)
            .flat_map(|item| item.entry)
            .for_each(|entry| gets.remove(entry));
        gets
    }

    /// The contents that a state can be counted on to hold. A site may change what it keeps.
    pub(super) fn contents_of(&self, state: &State) -> FixedBitSet {
        let mut held = FixedBitSet::with_capacity(self.catalogue.contents.len());
        held.extend(
            self.items_of(state)
                .filter(|item| !item.is_kept)
                .flat_map(|item| item.content)
                .map(|content| content as usize),
        );
        held
    }
}

impl Item {
    fn new(
        path: &str,
        node: &Node,
        entry: Option<usize>,
        tree: Option<&Tree>,
        catalogue: &mut Catalogue,
    ) -> Self {
        let content =
            (node.kind == Kind::File && node.size > 0).then(|| catalogue.add(path, node, tree));
        let node = Node { chunks: Vec::new(), target: node.target.clone(), ..*node };
        Self { path: path.into(), node, content, entry, is_kept: false }
    }
}
