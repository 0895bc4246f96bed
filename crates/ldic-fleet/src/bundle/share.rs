//! A bundle as one site sees it.

use std::ops::Range;

use itertools::Itertools;

use super::index::{Extent, File, Index, Part, Role, Stripe};
use crate::Hash;

pub(crate) struct Share {
    pub(crate) wanted: Vec<File>,
    pub(crate) held: Vec<File>,
    pub(crate) folders: Vec<String>,
    /// Each stripe, with only the symbols that the site reads, at their offsets in the bundle. With
    /// it are the blocks of those symbols.
    pub(crate) stripes: Vec<(Stripe, Vec<Block>)>,
}

/// Bytes of the bundle, and their checksum.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) bytes: Range<u64>,
    pub(crate) checksum: Hash<8>,
}

impl Share {
    /// For checked indexes, in a bundle whose symbols begin at `first`.
    pub(super) fn new(common: Index, own: Index, first: u64) -> Result<Self, String> {
        let mut reads = own.reads_beside(&common)?.iter().copied();
        let mut checksums = common.checksums.iter().chain(&own.checksums).copied();
        let stripes = common.stripes.iter().chain(&own.stripes).filter_map(|stripe| {
            let (mut symbols, mut blocks, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
            for (&symbol, is_read) in stripe.symbols.iter().zip(&mut reads) {
                let own = Block::all_of(symbol, first, &mut checksums);
                numbers.push(is_read.then_some(symbols.len() as u16));
                symbols.extend(is_read.then_some(Extent { start: first + symbol.start, ..symbol }));
                blocks.extend(own.filter(|_| is_read));
            }
            let narrowed = |part: &Part| {
                let term = |term: &(u16, u8)| Some((numbers[usize::from(term.0)]?, term.1));
                let terms = part.terms.iter().filter_map(term).collect_vec();
                (!terms.is_empty()).then_some(Part { content: part.content, terms })
            };
            let parts = stripe.parts.iter().filter_map(narrowed).collect_vec();
            (!symbols.is_empty()).then_some((Stripe { symbols, parts }, blocks))
        });
        let (stripes, mut wanted, mut held) = (stripes.collect(), Vec::new(), Vec::new());
        for (file, role) in common.files.into_iter().chain(own.files).zip(own.roles) {
            match role {
                Role::Unused => {}
                Role::Held => held.push(file),
                Role::Wanted => wanted.push(file),
            }
        }
        match wanted.iter().map(|file| &file.path).duplicates().next() {
            Some(path) => Err(format!("{path} is listed twice")),
            None => Ok(Self { wanted, held, folders: own.folders, stripes }),
        }
    }
}

impl Index {
    /// Whether the site of this index reads each symbol, if its lists fit the common one.
    pub(super) fn reads_beside(&self, common: &Self) -> Result<&[bool], String> {
        let fits = self.roles.len() == common.files.len() + self.files.len()
            && self.reads.len() == common.symbols().chain(self.symbols()).count();
        if fits {
            Ok(&self.reads)
        } else {
            Err("a site's index does not fit the common one".into())
        }
    }
}

impl Block {
    /// The blocks of a symbol, which take the next checksums.
    pub(super) fn all_of(
        symbol: Extent,
        first: u64,
        checksums: &mut impl Iterator<Item = Hash<8>>,
    ) -> impl Iterator<Item = Self> {
        let placed = Extent { start: first + symbol.start, ..symbol };
        let block = move |(number, checksum)| Self { bytes: placed.block(number), checksum };
        (0..symbol.block_count()).zip(checksums).map(block)
    }
}
