//! Finding the damaged ranges of a bundle, and who needs them.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;
use ldic_codec::ReadAt;

use super::index::Index;
use super::{Block, Bundle};
use crate::error::Result;
use crate::ranges::length;
use crate::{Error, Hash, Source, Work};

/// Bytes of a bundle that are damaged or cut off.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// Their range.
    pub bytes: Range<u64>,
    /// The names of the sites that read them.
    pub sites: Vec<String>,
}

impl Bundle {
    /// Reads all of a bundle in a file, and lists what is damaged, in order. Symbols that only a
    /// damaged index describes cannot be checked.
    pub fn damage(&self, source: &mut Source, work: &Work) -> Result<Vec<Damage>> {
        source.pin(self.hash)?;
        let sharing = self.header.sites.iter().positions(|site| site.is_sharing).collect_vec();
        let mut found = BTreeMap::new();
        let check = |site: Option<usize>, source: &mut Source| match self.index(site, source) {
            Ok(index) => Ok(Ok((self.damaged_symbols(&index, source, work)?, index))),
            Err(Error::Damaged(_, bytes)) => Ok(Err(bytes)),
            Err(error) => Err(error),
        };
        let mut blame = |bytes: &Range<u64>, sites: &[usize]| {
            found.entry((bytes.start, bytes.end)).or_insert(Vec::new()).extend(sites);
        };
        let common = check(None, source)?.inspect_err(|bytes| blame(bytes, &sharing)).ok();
        // They are listed even if the indexes of all their readers are damaged.
        common.iter().flat_map(|own| own.0.iter().flatten()).for_each(|bytes| blame(bytes, &[]));
        for (number, site) in self.header.sites.iter().enumerate() {
            let own = check(Some(number), source)?.inspect_err(|bytes| blame(bytes, &[number]));
            let Ok((damaged, own)) = own else { continue };
            let shared = common.as_ref().filter(|_| site.is_sharing);
            if let Some((shared, common)) = shared {
                let reads = own.reads_beside(common).map_err(|reason| source.malformed(reason))?;
                let read = shared.iter().zip(reads).filter(|symbol| *symbol.1);
                read.flat_map(|symbol| symbol.0).for_each(|bytes| blame(bytes, &[number]));
            }
            let read = damaged.iter().rev().zip(own.reads.iter().rev()).filter(|symbol| *symbol.1);
            read.flat_map(|symbol| symbol.0).for_each(|bytes| blame(bytes, &[number]));
        }
        let named = |((start, end), sites): (_, Vec<usize>)| Damage {
            bytes: start..end,
            sites: sites.into_iter().map(|site| self.sites[site].name.clone()).collect(),
        };
        let join = |a: Damage, b: Damage| match a.bytes.end == b.bytes.start && a.sites == b.sites {
            true => Ok(Damage { bytes: a.bytes.start..b.bytes.end, ..a }),
            false => Err((a, b)),
        };
        Ok(found.into_iter().map(named).coalesce(join).collect())
    }

    /// The damaged blocks of each symbol of an index.
    fn damaged_symbols(
        &self,
        index: &Index,
        source: &Source,
        work: &Work,
    ) -> Result<Vec<Vec<Range<u64>>>> {
        let file =
            source.as_file().ok_or_else(|| Error::Input(format!("{source} is not a file")))?;
        let mut checksums = index.checksums.iter().copied();
        let blocks = |symbol| Block::all_of(symbol, self.index_bytes, &mut checksums).collect_vec();
        let symbols = index.symbols().map(blocks).collect_vec();
        let damaged = damaged(file, symbols.concat(), work)?;
        let damaged: rustc_hash::FxHashSet<_> = damaged.into_iter().map(|own| own.bytes).collect();
        let of = |blocks: Vec<Block>| {
            blocks.into_iter().map(|own| own.bytes).filter(|own| damaged.contains(own)).collect()
        };
        Ok(symbols.into_iter().map(of).collect())
    }
}

/// The blocks that cannot be read, or that do not match their checksums.
pub(crate) fn damaged(bundle: &dyn ReadAt, blocks: Vec<Block>, work: &Work) -> Result<Vec<Block>> {
    let step = work.step("checking", blocks.iter().map(|block| length(&block.bytes)).sum());
    let faults = work.map(blocks.into_iter(), |buffer: &mut Vec<u8>, block| {
        buffer.resize(length(&block.bytes) as usize, 0);
        step.advance(length(&block.bytes));
        let is_read = bundle.read_exact_at(buffer, block.bytes.start).is_ok();
        Ok((!is_read || Hash::of(buffer) != block.checksum).then_some(block))
    })?;
    Ok(faults.into_iter().flatten().collect())
}
