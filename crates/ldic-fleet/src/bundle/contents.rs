//! What the readers of all versions of the format offer.

use std::ops::Range;

use super::blocks::Blocks;
use super::figures::Bundle;
use super::index::Index;
use super::listing::Entry;
use super::schema::{Profile, Roster};
use crate::error::Result;
use crate::{Error, Hash, Source};

/// A bundle of any version, whose header has been read and is trusted.
pub(crate) trait Contents {
    fn hash(&self) -> Hash;

    /// When it was signed, in nanoseconds since 1970, if the source has checked that.
    fn signed_at(&self) -> Option<u64>;

    fn figures(&self, source: &mut Source) -> Result<Bundle>;

    /// Every block, and for each known site its name and the bytes that it reads.
    fn readers(&self, source: &mut Source) -> Result<(Blocks, Vec<Reader>)>;

    /// What the site of this name, if it has one, needs to know first.
    fn share(&mut self, site: Option<&str>, source: &mut Source) -> Result<Share>;

    fn profile(&self, number: usize, source: &mut Source) -> Result<Profile>;

    /// The entries that every site which wants them has already.
    fn unchanged(&self, source: &mut Source) -> Result<Vec<Entry>>;

    fn dictionary(&self, source: &mut Source) -> Result<Vec<u8>>;
}

pub(crate) type Reader = (String, Vec<Range<u64>>);

pub(crate) struct Share {
    pub(crate) index: Index,
    pub(crate) profiles: usize,
    /// A long one is read only where there are profiles to choose from.
    pub(crate) roster: Option<Roster>,
    /// The blocks of the payload, and the offset in the bundle that the index counts from.
    pub(crate) payload: (Blocks, u64),
    /// Whether the entries are all of the library, and the formers all that the server saw.
    pub(crate) is_whole: bool,
}

pub(crate) fn no_such_site<'a>(
    name: &str,
    names: impl ExactSizeIterator<Item = &'a String>,
    source: &Source,
) -> Error {
    let names = crate::words::some_of(names);
    Error::Input(format!("{source} has no site {name:?}: its sites are {names}"))
}
