//! What each site must be told, and which of that goes in the common index.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::content::Content;
use super::library::{Library, Version};
use super::site::Site;
use super::stripes::Layout;
use crate::bundle::header::{self, Header, Section};
use crate::bundle::index::{Index, Role};

/// About what a file adds to an index, in bytes.
const FILE_COST: u64 = 56;

/// A site reads the common index if it needs one part in so many of it, or if that is one part in
/// so many of what it lacks. Any other gets all that it needs in its own.
const WORTH_SHARING: (u64, u64) = (4, 100);

/// The common index and then each site's, each with the numbers that its stripes have in the layout.
/// Neither they nor the header have their sizes and hashes yet.
pub(super) struct Indexes {
    pub(super) header: Header,
    pub(super) all: Vec<(Index, Vec<usize>)>,
}

/// A thing that an index can describe.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Item {
    File(usize),
    Stripe(usize),
}

/// The items that one site needs.
type Needs = BTreeMap<Item, Role>;

struct Builder<'a> {
    library: &'a Library,
    content: &'a Content,
    layout: &'a Layout,
    /// The library's files, and then the sites' other files, each once however many hold it.
    files: Vec<&'a Version>,
    numbers: FxHashMap<(&'a str, crate::Hash), usize>,
}

pub(super) fn build(
    library: &Library,
    sites: &[Site],
    content: &Content,
    layout: &Layout,
    lower_bound_bytes: u64,
) -> Indexes {
    let files = library.files.iter().chain(sites.iter().flat_map(|site| &site.others));
    let files = files.unique_by(|file| (&file.path, file.hash)).collect_vec();
    let numbers = files.iter().map(|file| (&file.path[..], file.hash)).zip(0..).collect();
    let builder = Builder { library, content, layout, files, numbers };
    let needs = sites.iter().enumerate().map(|(own, site)| builder.needs(own, site)).collect_vec();

    let for_all = builder.cost(&shared(needs.iter()));
    let is_sharing = |(needs, lacks): (&Needs, &u64)| {
        builder.cost(needs.keys()) * WORTH_SHARING.0 >= for_all
            || for_all * WORTH_SHARING.1 <= *lacks
    };
    let sharing = needs.iter().zip(&content.lacks).map(is_sharing).collect_vec();
    let common = shared(needs.iter().zip(&sharing).filter(|own| *own.1).map(|own| own.0));

    let (mut all, mut entries) = (vec![builder.index(&common)], Vec::new());
    for (number, site) in sites.iter().enumerate() {
        let is_sharing = sharing[number] && !common.is_empty();
        let (mut index, stripes, symbol_bytes) =
            builder.own_index(number, &needs[number], if is_sharing { &common } else { &[] });
        index.folders.clone_from(&site.folders);
        all.push((index, stripes));
        let (name, files, lacks_bytes) =
            (site.name.clone(), site.gets.len() as u64, content.lacks[number]);
        let index = Section::default();
        entries.push(header::Site { name, files, lacks_bytes, symbol_bytes, is_sharing, index });
    }
    let header = Header {
        symbol_bytes: layout
            .0
            .iter()
            .flat_map(|own| &own.stripe.symbols)
            .map(|own| own.length)
            .sum(),
        plain_bytes: content.plain_bytes(),
        lower_bound_bytes,
        common: Section::default(),
        sites: entries,
    };
    Indexes { header, all }
}

/// The items that more than one site needs, in order.
fn shared<'a>(needs: impl Iterator<Item = &'a Needs>) -> Vec<Item> {
    needs.flat_map(Needs::keys).copied().duplicates().sorted().collect()
}

impl Builder<'_> {
    /// The stripes that a site reads, the files that it gets, and those that it takes content from.
    fn needs(&self, number: usize, site: &Site) -> Needs {
        let (mut needs, mut is_used) = (Vec::new(), vec![false; self.library.lengths.len()]);
        for (stripe, coded) in self.layout.0.iter().enumerate() {
            if coded.readers.iter().any(|readers| readers[number]) {
                needs.push((Item::Stripe(stripe), Role::Wanted));
                let parts = coded.stripe.parts.iter().zip(&coded.kinds);
                let known = parts.filter(|part| self.content.kinds[*part.1].knowers[number]);
                let chunks = known.flat_map(|part| self.content.chunks_of(part.0.content.range()));
                chunks.for_each(|&chunk| is_used[chunk] = true);
            }
        }
        site.gets
            .iter()
            .flat_map(|&file| self.files[file].numbers())
            .for_each(|own| is_used[own] = true);
        for file in site.holdings(self.library) {
            if file.numbers().filter(|&chunk| std::mem::take(&mut is_used[chunk])).count() > 0 {
                needs.push((Item::File(self.numbers[&(&file.path[..], file.hash)]), Role::Held));
            }
        }
        let mut needs = Needs::from_iter(needs);
        needs.extend(site.gets.iter().map(|&file| (Item::File(file), Role::Wanted)));
        needs
    }

    fn cost<'i>(&self, items: impl IntoIterator<Item = &'i Item>) -> u64 {
        let cost = |item: &Item| match *item {
            Item::File(_) => FILE_COST,
            Item::Stripe(stripe) => self.layout.0[stripe].index_cost(),
        };
        items.into_iter().map(cost).sum()
    }

    fn index(&self, items: &[Item]) -> (Index, Vec<usize>) {
        let (mut index, mut stripes) = (Index::default(), Vec::new());
        for item in items {
            match *item {
                Item::File(file) => index.files.push(self.content.describe(self.files[file])),
                Item::Stripe(stripe) => {
                    index.stripes.push(self.layout.0[stripe].stripe.clone());
                    stripes.push(stripe);
                }
            }
        }
        (index, stripes)
    }

    /// The index of a site that is also told the `common` items, and the bytes of its symbols.
    fn own_index(&self, site: usize, needs: &Needs, common: &[Item]) -> (Index, Vec<usize>, u64) {
        let own =
            needs.keys().copied().filter(|item| common.binary_search(item).is_err()).collect_vec();
        let ((mut index, stripes), mut bytes) = (self.index(&own), 0);
        for item in common.iter().chain(&own) {
            let Item::Stripe(stripe) = *item else {
                index.roles.push(needs.get(item).copied().unwrap_or(Role::Unused));
                continue;
            };
            let coded = &self.layout.0[stripe];
            for (readers, symbol) in coded.readers.iter().zip(&coded.stripe.symbols) {
                index.reads.push(readers[site]);
                bytes += u64::from(readers[site]) * symbol.length;
            }
        }
        (index, stripes, bytes)
    }
}
