//! An inventory, held against the library.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::library::{Library, Version};
use crate::error::Result;
use crate::inventory::Wants;
use crate::names::descent;
use crate::{Inventory, Work};

pub(super) struct Site {
    pub(super) name: String,
    /// The numbers of the library's files that it holds as they are, and of those that it is to get.
    pub(super) current: Vec<usize>,
    pub(super) gets: Vec<usize>,
    /// Its other files that have any of the library's content.
    pub(super) others: Vec<Version>,
    /// The folders that it is to get, and that no file brings with it.
    pub(super) folders: Vec<String>,
}

impl Site {
    pub(super) fn new(inventory: &Inventory, library: &Library, work: &Work) -> Result<Self> {
        let (name, contents) = (inventory.name().to_owned(), &inventory.contents);
        let (mut current, mut others) = (Vec::new(), Vec::new());
        let mut is_up_to_date = vec![false; library.files.len()];
        for file in &contents.files {
            let same = library
                .by_path
                .get(&file.path)
                .filter(|&&own| library.files[own].hash == file.hash);
            match same {
                Some(&number) => {
                    current.push(number);
                    is_up_to_date[number] = library.files[number].executable == file.executable;
                }
                None => others.extend(
                    Some(library.version(file)).filter(|own| own.numbers().next().is_some()),
                ),
            }
        }
        let (wants, mut matched) =
            (Wants::new(&contents.wants)?, vec![false; contents.wants.len()]);
        let wanted = library.files.iter().positions(|file| wants.include(&file.path, &mut matched));
        let gets = wanted.filter(|&number| !is_up_to_date[number]).collect_vec();
        let brought = gets.iter().flat_map(|&number| descent(&library.files[number].path));
        let present: FxHashSet<_> =
            brought.chain(contents.folders.iter().map(String::as_str)).collect();
        let is_due =
            |path: &&String| wants.include(path, &mut matched) && !present.contains(&path[..]);
        let folders = library.folders.iter().filter(is_due).cloned().collect();
        for (glob, _) in contents.wants.iter().zip(matched).filter(|glob| !glob.1) {
            work.warn(format!("{name} wants {glob:?}, which matches nothing in the library"));
        }
        Ok(Self { name, current, gets, others, folders })
    }

    /// The files that have its side information: first those of the library.
    pub(super) fn holdings<'a>(
        &'a self,
        library: &'a Library,
    ) -> impl Iterator<Item = &'a Version> {
        self.current.iter().map(|&number| &library.files[number]).chain(&self.others)
    }
}
