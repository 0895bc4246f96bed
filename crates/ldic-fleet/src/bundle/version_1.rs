//! Bundles of version 1, turned into today's types.
//!
//! Such a bundle has a header, an index that sites share, an index for each, and then the symbols of
//! one code, all but the symbols in postcard's encoding. The library's chunks lie end to end in one
//! address space, of which files and the code's parts are runs. It lists only the files that a
//! site writes or takes bytes from.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;
use serde::Deserialize;

use super::header::Preamble;
use super::index::Piece;
use super::listing::{Entry, MOST_BYTES, Salt};
use super::schema::{self, Code, Profile};
use super::sections::{MOST_SECTION_BYTES, most_inflated};
use super::{Block, Blocks, Contents, Reader, Share};
use crate::error::Result;
use crate::names::descent;
use crate::ranges::{end_to_end, length, pieces, total};
use crate::tree::{self, Kind, Node};
use crate::{Error, Hash, Source};

/// The bytes of a symbol that one checksum covers.
const BLOCK: usize = 64 << 10;

#[derive(Deserialize)]
struct Header {
    symbol_bytes: u64,
    plain_bytes: u64,
    lower_bound_bytes: u64,
    common: Section,
    sites: Vec<Site>,
}

#[derive(Deserialize)]
struct Site {
    name: String,
    files: u64,
    lacks_bytes: u64,
    symbol_bytes: u64,
    reads_common: bool,
    index: Section,
}

/// The size and the hash of an index.
type Section = (u32, [u8; 32]);

/// A start and a length.
type Extent = (u64, u64);

#[derive(Default, Deserialize)]
struct Index {
    files: Vec<File>,
    stripes: Vec<Stripe>,
    /// What each file is to the site, and whether it reads each symbol: first those of the common
    /// index, if it reads that, and then those here.
    roles: Vec<Role>,
    reads: Vec<bool>,
    folders: Vec<String>,
    /// For each block of each symbol. They are stored before the rest, which is deflated.
    #[serde(skip)]
    checksums: Vec<[u8; 8]>,
}

#[derive(PartialEq, Deserialize)]
enum Role {
    Unused,
    Held,
    Wanted,
}

#[derive(Deserialize)]
struct File {
    path: String,
    is_executable: bool,
    hash: [u8; 32],
    /// Each length, with its address unless the library lacks those bytes.
    runs: Vec<(u64, Option<u64>)>,
}

#[derive(Deserialize)]
struct Stripe {
    symbols: Vec<Extent>,
    /// Each with the symbols that have it, and its coefficients there.
    parts: Vec<(Extent, Vec<(u16, u8)>)>,
}

pub(super) struct Bundle {
    hash: Hash,
    header: Header,
    /// The common index, and then each site's.
    indexes: Vec<Block>,
    /// That of the site whose share has been read.
    profile: Profile,
}

impl Bundle {
    pub(super) fn read(preamble: Preamble, source: &mut Source) -> Result<Self> {
        let bytes = source.header(preamble)?;
        source.check_signature(&bytes, "")?;
        let header: Header = postcard::from_bytes(&bytes)
            .map_err(|error| source.malformed(format!("the header cannot be read: {error}")))?;
        let sections =
            [&header.common].into_iter().chain(header.sites.iter().map(|site| &site.index));
        if header.symbol_bytes > MOST_BYTES
            || sections.clone().any(|section| section.0 as usize > MOST_SECTION_BYTES)
        {
            return Err(source.malformed("the header claims sizes past the limits"));
        }
        let ranges = end_to_end(preamble.end(), sections.clone().map(|section| section.0.into()));
        let indexes =
            ranges.zip(sections).map(|(bytes, section)| Block::new(bytes, &section.1)).collect();
        Ok(Self { hash: preamble.hash, header, indexes, profile: Profile::default() })
    }

    fn first_symbol(&self) -> u64 {
        self.indexes[self.indexes.len() - 1].bytes.end
    }

    fn indexes_of(&self, site: usize) -> Vec<&Block> {
        let common = self.header.sites[site].reads_common.then_some(&self.indexes[0]);
        common.into_iter().chain([&self.indexes[site + 1]]).collect()
    }

    /// A site's indexes as one, with only the symbols that it reads, and the blocks of those.
    fn index(
        &self,
        site: usize,
        source: &mut Source,
    ) -> Result<(Index, Vec<schema::Stripe>, Vec<Block>)> {
        let (mut all, name) =
            (Index::default(), format!("the index of {}", self.header.sites[site].name));
        for block in self.indexes_of(site) {
            let stored = source.read_checked(std::slice::from_ref(block), &name)?;
            let index = decode(&stored)
                .ok_or_else(|| source.malformed(format!("{name} cannot be read")))?;
            all.files.extend(index.files);
            all.stripes.extend(index.stripes);
            all.checksums.extend(index.checksums);
            (all.roles, all.reads, all.folders) = (index.roles, index.reads, index.folders);
        }
        let (stripes, blocks) = self
            .narrowed(&all)
            .ok_or_else(|| source.malformed(format!("{name} does not add up")))?;
        Ok((all, stripes, blocks))
    }

    fn narrowed(&self, index: &Index) -> Option<(Vec<schema::Stripe>, Vec<Block>)> {
        let (mut reads, mut checksums) = (index.reads.iter(), index.checksums.iter());
        let (mut stripes, mut blocks) = (Vec::new(), Vec::new());
        for Stripe { symbols, parts } in &index.stripes {
            let mut read = Vec::new();
            for (number, &(start, length)) in symbols.iter().enumerate() {
                let (is_read, first) = (*reads.next()?, self.first_symbol());
                let end =
                    start.checked_add(length).filter(|&end| end <= self.header.symbol_bytes)?;
                for bytes in pieces(first + start..first + end, BLOCK) {
                    blocks.extend(Some(Block::new(bytes, checksums.next()?)).filter(|_| is_read));
                }
                read.extend(is_read.then_some(number));
            }
            schema::Stripe::is_within_limits(symbols.len(), parts.len()).then_some(())?;
            let extent = |&(start, length): &Extent| schema::Extent { start, length };
            let part = |(content, terms): &(Extent, Vec<(u16, u8)>)| {
                let term =
                    |&symbol: &usize| terms.iter().find(|term| usize::from(term.0) == symbol);
                let coefficients = read.iter().map(|symbol| term(symbol).map_or(0, |term| term.1));
                schema::Part { content: extent(content), coefficients: coefficients.collect() }
            };
            let parts = parts
                .iter()
                .map(part)
                .filter(|part| part.coefficients.iter().any(|&weight| weight != 0));
            let symbols = read.iter().map(|&symbol| extent(&symbols[symbol])).collect();
            stripes.push(schema::Stripe { symbols, parts: parts.collect() });
        }
        Some((stripes, blocks))
    }
}

fn decode(stored: &[u8]) -> Option<Index> {
    let (checksums, deflated) = postcard::take_from_bytes(stored).ok()?;
    let inflated =
        miniz_oxide::inflate::decompress_to_vec_with_limit(deflated, most_inflated(deflated.len()));
    Some(Index { checksums, ..postcard::from_bytes(&inflated.ok()?).ok()? })
}

/// In order, without those that overlap an earlier one.
fn ordered(mut blocks: Vec<Block>) -> Blocks {
    blocks.sort_by_key(|block| block.bytes.start);
    blocks.dedup_by(|later, earlier| later.bytes.start < earlier.bytes.end);
    Blocks(blocks)
}

/// Today's index, in which the address space is cut into pieces wherever a run begins or ends.
fn convert(old: Index, stripes: Vec<schema::Stripe>) -> Option<(super::index::Index, Profile)> {
    let mut index =
        super::index::Index::new(Salt { bytes: Hash::default(), print_bytes: 8 }, 0o777);
    let files =
        old.files.iter().zip(&old.roles).filter(|file| *file.1 != Role::Unused).collect_vec();
    let range = |&(length, address): &(u64, Option<u64>)| {
        address.map(|start| start..start.saturating_add(length))
    };
    let runs = files.iter().flat_map(|file| &file.0.runs).filter_map(range);
    let parts = stripes.iter().flat_map(|stripe| &stripe.parts).map(|part| part.content.range());
    let cuts = runs
        .chain(parts)
        .flat_map(|run| [run.start, run.end])
        .chain([0])
        .sorted()
        .dedup()
        .collect_vec();
    let piece = |length| Piece { length, ..Piece::default() };
    index.pieces = cuts.iter().tuple_windows().map(|(start, end)| piece(end - start)).collect();
    index.codes.push(Code { pieces: (0..index.pieces.len() as u32).collect(), stripes });

    let folder = |path: &str| Entry {
        path: path.into(),
        kind: Kind::Folder,
        mode: 0o777,
        ..Entry::default()
    };
    let mut changes = BTreeMap::new();
    changes.extend(
        old.folders
            .iter()
            .flat_map(|path| descent(path))
            .map(|path| (path, (folder(path), Hash::default()))),
    );
    let mut room = MOST_SECTION_BYTES / 4;
    for (file, role) in files {
        let (size, hash) =
            (total(file.runs.iter().map(|run| run.0)), blake3::Hash::from(file.hash).into());
        let mut entry =
            Entry::bare(&file.path, &Node { size, hash, ..Node::default() }, &index.salt);
        entry.mode = if file.is_executable { 0o777 } else { 0o666 };
        for run in file.runs.iter().filter(|run| run.0 > 0) {
            let number = |address| cuts.partition_point(|&cut| cut < address) as u32;
            let numbers =
                range(run).map(|run| number(run.start)..number(run.end)).unwrap_or_else(|| {
                    index.pieces.push(piece(run.0));
                    index.pieces.len() as u32 - 1..index.pieces.len() as u32
                });
            room = room.checked_sub(numbers.len())?;
            entry.pieces.extend(numbers);
        }
        if *role == Role::Held {
            index.formers.push(entry);
        } else {
            changes.extend(descent(&file.path).map(|path| (path, (folder(path), Hash::default()))));
            changes.insert(&file.path, (entry, hash));
        }
    }
    let digest =
        tree::digest(changes.iter().map(|(path, (entry, hash))| (*path, entry.kind, *hash)));
    index.changes = changes.into_values().map(|change| change.0).collect();
    index.formers.sort_by(|a, b| a.path.cmp(&b.path));
    let (changes_digest, unchanged_digest) = (digest.0.into(), tree::digest([]).0.into());
    Some((index, Profile { changes_digest, unchanged_digest, ..Profile::default() }))
}

impl Contents for Bundle {
    fn hash(&self) -> Hash {
        self.hash
    }

    fn signed_at(&self) -> Option<u64> {
        None
    }

    fn figures(&self, _: &mut Source) -> Result<super::Bundle> {
        let site = |(number, site): (usize, &Site)| {
            let indexes = self.indexes_of(number).into_iter().map(|block| length(&block.bytes));
            let index_bytes = self.indexes[0].bytes.start + total(indexes);
            let (name, reads_bytes) = (site.name.clone(), total([index_bytes, site.symbol_bytes]));
            let Site { files, lacks_bytes, .. } = *site;
            let alone_bytes = total([index_bytes, lacks_bytes]);
            super::Site { name, files, lacks_bytes, reads_bytes, index_bytes, alone_bytes }
        };
        let Header { symbol_bytes, plain_bytes, lower_bound_bytes, .. } = self.header;
        Ok(super::Bundle {
            hash: self.hash,
            bundle_bytes: self.first_symbol() + symbol_bytes,
            index_bytes: self.first_symbol(),
            plain_bytes,
            lower_bound_bytes,
            ordinary_bytes: plain_bytes,
            ordinary_method: "sending what they lack once".into(),
            sites: self.header.sites.iter().enumerate().map(site).collect(),
            ..super::Bundle::default()
        })
    }

    /// Symbols that only a damaged index describes are left out.
    fn readers(&self, source: &mut Source) -> Result<(Blocks, Vec<Reader>)> {
        let (mut all, mut readers) = (self.indexes.clone(), Vec::new());
        for (number, site) in self.header.sites.iter().enumerate() {
            let blocks = match self.index(number, source) {
                Err(Error::Damaged(..)) => Vec::new(),
                index => index?.2,
            };
            let read = self.indexes_of(number).into_iter().chain(&blocks);
            let ranges: Vec<Range<u64>> = read.map(|block| block.bytes.clone()).collect();
            readers.push((site.name.clone(), ranges));
            all = ordered([all, blocks].concat()).0;
        }
        Ok((Blocks(all), readers))
    }

    fn share(&mut self, site: Option<&str>, source: &mut Source) -> Result<Share> {
        let names = self.header.sites.iter().map(|site| &site.name);
        let site = match site {
            None if names.len() == 1 => 0,
            None => {
                return Err(Error::Input(format!("{source} is of version 1, and needs --site")));
            }
            Some(name) => match names.clone().position(|other| other == name) {
                Some(number) => number,
                None => return Err(super::no_such_site(name, names, source)),
            },
        };
        let (old, stripes, blocks) = self.index(site, source)?;
        let (index, profile) =
            convert(old, stripes).ok_or_else(|| source.malformed("the index is too large"))?;
        index.check().map_err(|reason| source.malformed(format!("the index {reason}")))?;
        self.profile = profile;
        let payload = (ordered(blocks), self.first_symbol());
        Ok(Share { index, profiles: 1, roster: None, payload, is_whole: false })
    }

    fn profile(&self, _: usize, _: &mut Source) -> Result<Profile> {
        Ok(self.profile.clone())
    }

    fn unchanged(&self, _: &mut Source) -> Result<Vec<Entry>> {
        Ok(Vec::new())
    }

    fn dictionary(&self, _: &mut Source) -> Result<Vec<u8>> {
        Ok(Vec::new())
    }
}
