//! The bundle: a header, an index that sites share, an index for each, and then the symbols.
//! `docs/fleet.md` gives the format.

mod check;
#[cfg(all(test, feature = "pack"))]
mod forgeries;
pub(crate) mod header;
pub(crate) mod index;
pub(crate) mod section;
mod share;

use std::ops::Range;

use serde::Serialize;

pub use self::check::Damage;
pub(crate) use self::check::damaged;
pub use self::header::is_bundle;
use self::header::{Header, PREAMBLE};
use self::index::Index;
pub(crate) use self::share::{Block, Share};
use crate::error::{Result, some_of};
use crate::ranges::length;
use crate::{Error, Hash, Source};

/// What a bundle's header says. It serialises as the figures that `ldic show` gives.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Bundle {
    /// The hash of the header, which vouches for every other byte.
    pub hash: Hash,
    /// Its size.
    pub bundle_bytes: u64,
    /// The size of the header and the indexes.
    pub index_bytes: u64,
    /// All that some site lacks, once.
    pub plain_bytes: u64,
    /// No code for these chunks at this locality is shorter, indexes aside.
    pub lower_bound_bytes: u64,
    /// Its sites.
    pub sites: Vec<Site>,
    #[serde(skip)]
    header: Header,
    /// Where the common index lies, and then each site's.
    #[serde(skip)]
    sections: Vec<Range<u64>>,
}

/// What a bundle does for one site.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Site {
    /// Its name.
    pub name: String,
    /// The files that it gets.
    pub files: u64,
    /// The content of those that it does not hold under any name.
    pub lacks_bytes: u64,
    /// What it reads of the bundle, the index included.
    pub reads_bytes: u64,
    /// The header and the indexes that it reads.
    pub index_bytes: u64,
}

impl Bundle {
    /// Reads the header and nothing else.
    pub fn open(source: &mut Source) -> Result<Self> {
        let (header, size, hash) = Header::read(source)?;
        Ok(Self::new(header, size, hash))
    }

    /// For a header that has this many bytes after the preamble.
    pub(crate) fn new(header: Header, size: u64, hash: Hash) -> Self {
        let (first, mut end) = (PREAMBLE + size, PREAMBLE + size);
        let place = |section: &header::Section| {
            end += u64::from(section.size);
            end - u64::from(section.size)..end
        };
        let sections: Vec<_> = header.sections().map(place).collect();
        let site = |(site, own): (&header::Site, &Range<u64>)| {
            let index_bytes =
                first + length(own) + u64::from(site.is_sharing) * length(&sections[0]);
            let header::Site { files, lacks_bytes, .. } = *site;
            let reads_bytes = index_bytes + site.symbol_bytes;
            Site { name: site.name.clone(), files, lacks_bytes, reads_bytes, index_bytes }
        };
        Self {
            hash,
            bundle_bytes: end + header.symbol_bytes,
            index_bytes: end,
            plain_bytes: header.plain_bytes,
            lower_bound_bytes: header.lower_bound_bytes,
            sites: header.sites.iter().zip(&sections[1..]).map(site).collect(),
            header,
            sections,
        }
    }

    pub(crate) fn site_number(&self, name: &str, source: &Source) -> Result<usize> {
        self.sites.iter().position(|site| site.name == name).ok_or_else(|| {
            let names = some_of(self.sites.iter().map(|site| &site.name));
            Error::Input(format!("{source} has no site {name:?}: its sites are {names}"))
        })
    }

    /// Reads what a site needs to know.
    pub(crate) fn share(&self, site: usize, source: &mut Source) -> Result<Share> {
        let common = self.header.sites[site].is_sharing.then(|| self.index(None, source));
        let (common, own) = (common.transpose()?, self.index(Some(site), source)?);
        Share::new(common.unwrap_or_default(), own, self.index_bytes)
            .map_err(|reason| source.malformed(reason))
    }

    /// Reads and checks a site's own index, or the common one.
    fn index(&self, site: Option<usize>, source: &mut Source) -> Result<Index> {
        let (section, bytes) = match site {
            Some(site) => (&self.header.sites[site].index, &self.sections[site + 1]),
            None => (&self.header.common, &self.sections[0]),
        };
        let name = site.map_or("the common index".into(), |site| {
            format!("the index of {}", self.sites[site].name)
        });
        let stored = source.read_checked(bytes.clone(), section.hash, &name)?;
        let index = section::decode(&stored);
        let checked = index.and_then(|index| index.check(self.header.symbol_bytes).map(|()| index));
        checked.map_err(|reason| source.malformed(format!("{name} {reason}")))
    }
}
