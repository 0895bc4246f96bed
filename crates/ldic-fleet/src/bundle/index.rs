//! What an index says.
//!
//! The library's distinct chunks lie end to end in one *content space*. A file is runs of that
//! space, and so are the parts that symbols are sums of. That is all that ties a site's files to the
//! code: what it holds of the space is side information, under any name and in any version.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Hash, names};

/// The bytes of a symbol that one checksum covers.
pub(crate) const BLOCK: usize = 64 << 10;

/// No size or position is greater, so that their sums cannot overflow.
pub(super) const MOST_BYTES: u64 = 1 << 48;

/// The limits of a stripe, which bound the memory and the time that decoding it takes.
const MOST_SYMBOLS: usize = 512;
const MOST_PARTS: usize = 4096;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Index {
    pub(crate) files: Vec<File>,
    pub(crate) stripes: Vec<Stripe>,
    /// What each file is to the site, and whether it reads each symbol: first those of the common
    /// index, if it reads that, and then those here.
    pub(crate) roles: Vec<Role>,
    pub(crate) reads: Vec<bool>,
    /// The empty folders that the site is to make.
    pub(crate) folders: Vec<String>,
    /// For each block of each symbol. They are stored apart, since they are known last.
    #[serde(skip)]
    pub(crate) checksums: Vec<Hash<8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Role {
    Unused,
    Held,
    Wanted,
}

/// A file of the library, or one that a site holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct File {
    pub(crate) path: String,
    pub(crate) executable: bool,
    pub(crate) hash: Hash,
    pub(crate) runs: Vec<Run>,
}

/// The next bytes of a file, and their address, unless the library lacks them.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Run {
    pub(crate) length: u64,
    pub(crate) address: Option<u64>,
}

/// Symbols that are decoded together, and the parts that they are sums of, over GF(256).
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stripe {
    /// Their offsets count from the end of the indexes.
    pub(crate) symbols: Vec<Extent>,
    pub(crate) parts: Vec<Part>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Part {
    pub(crate) content: Extent,
    /// Each symbol that has it, in increasing order, with the coefficient.
    pub(crate) terms: Vec<(u16, u8)>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub(crate) start: u64,
    pub(crate) length: u64,
}

impl Extent {
    pub(crate) fn range(self) -> Range<u64> {
        self.start..self.start + self.length
    }

    pub(crate) fn block_count(self) -> u64 {
        self.length.div_ceil(BLOCK as u64)
    }

    /// Its block of this number, which is empty past its end.
    pub(crate) fn block(self, number: u64) -> Range<u64> {
        let at = |block: u64| self.start + self.length.min(block * BLOCK as u64);
        at(number)..at(number + 1)
    }

    fn ends_by(self, end: u64) -> bool {
        self.start <= end && self.length <= end - self.start
    }
}

impl File {
    pub(crate) fn size(&self) -> u64 {
        self.runs.iter().fold(0, |size, run| run.length.saturating_add(size))
    }

    /// Each offset in the file that has content of the library, with that content.
    pub(crate) fn content(&self) -> impl Iterator<Item = (u64, Range<u64>)> {
        let mut end = 0;
        self.runs.iter().filter_map(move |run| {
            end += run.length;
            run.address.map(|address| (end - run.length, address..address + run.length))
        })
    }

    fn is_within_limits(&self) -> bool {
        self.size() <= MOST_BYTES && self.runs.iter().all(|run| run.address <= Some(MOST_BYTES))
    }
}

impl Stripe {
    pub(crate) fn is_within_limits(&self) -> bool {
        self.symbols.len() <= MOST_SYMBOLS && self.parts.len() <= MOST_PARTS
    }

    fn is_sound(&self, symbol_bytes: u64) -> bool {
        let fits = |part: &Part| {
            let holds_it = |&(symbol, coefficient): &(u16, u8)| {
                let symbol = self.symbols.get(usize::from(symbol));
                coefficient != 0 && symbol.is_some_and(|own| own.length >= part.content.length)
            };
            part.content.ends_by(MOST_BYTES)
                && part.terms.is_sorted_by(|a, b| a.0 < b.0)
                && part.terms.iter().all(holds_it)
        };
        self.symbols.iter().all(|own| own.ends_by(symbol_bytes)) && self.parts.iter().all(fits)
    }
}

impl Index {
    pub(crate) fn symbols(&self) -> impl Iterator<Item = Extent> {
        self.stripes.iter().flat_map(|stripe| stripe.symbols.iter().copied())
    }

    pub(crate) fn block_count(&self) -> u64 {
        self.symbols().fold(0, |count, symbol| symbol.block_count().saturating_add(count))
    }

    /// Checks all that later steps rely on, for a bundle with so many bytes of symbols.
    pub(super) fn check(&self, symbol_bytes: u64) -> Result<(), String> {
        let mut paths = self.files.iter().map(|file| &file.path).chain(&self.folders);
        if let Some(path) = paths.find(|path| !names::is_inside(path)) {
            Err(format!("names {path:?}, which is not a path inside the folder"))
        } else if let Some(file) = self.files.iter().find(|file| !file.is_within_limits()) {
            Err(format!("claims an impossible size for {}", file.path))
        } else if !self
            .stripes
            .iter()
            .all(|own| own.is_within_limits() && own.is_sound(symbol_bytes))
        {
            Err("describes an impossible stripe".into())
        } else if self.block_count() != self.checksums.len() as u64 {
            Err("does not have one checksum for each block".into())
        } else {
            Ok(())
        }
    }
}
