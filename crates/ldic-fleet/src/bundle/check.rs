//! Finding the damaged blocks of a bundle, and who needs them.

use std::ops::Range;

use itertools::Itertools;

use super::Bundle;
use crate::error::Result;
use crate::ranges::{merged, overlaps};
use crate::view::{Origin, View};
use crate::{Error, Source, Work};

/// Bytes of a bundle that are damaged or cut off.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// Their range.
    pub bytes: Range<u64>,
    /// The names of the known sites that read them.
    pub sites: Vec<String>,
}

impl Bundle {
    /// Reads all of a bundle in a file, and lists what is damaged, in order.
    pub fn damage(&self, source: &mut Source, work: &Work) -> Result<Vec<Damage>> {
        source.pin(self.hash)?;
        let file =
            source.as_file().ok_or_else(|| Error::Input(format!("{source} is not a file")))?;
        let (blocks, mut readers) = super::open(source)?.readers(source)?;
        readers.iter_mut().for_each(|reader| reader.1 = merged(reader.1.drain(..)));
        let find = |bytes| Ok(View::of(Origin::Open(file.clone()), bytes));
        let damage = |number: usize| {
            let bytes = blocks.0[number].bytes.clone();
            let needy =
                readers.iter().filter(|reader| overlaps(&reader.1, bytes.clone()).next().is_some());
            Damage { sites: needy.map(|reader| reader.0.clone()).collect(), bytes }
        };
        let join = |a: Damage, b: Damage| match a.bytes.end == b.bytes.start && a.sites == b.sites {
            true => Ok(Damage { bytes: a.bytes.start..b.bytes.end, ..a }),
            false => Err((a, b)),
        };
        let damaged = blocks.damaged((0..blocks.0.len()).collect(), find, work)?;
        Ok(damaged.into_iter().map(damage).coalesce(join).collect())
    }
}
