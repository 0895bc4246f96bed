//! The bundle: a header that vouches for every block, sections that describe the update, and the
//! payload. `docs/bundle-format.md` gives the format.

mod check;
pub(crate) mod header;
pub(crate) mod index;
pub(crate) mod listing;
pub(crate) mod schema;
pub(crate) mod sections;
mod version_1;

use std::ops::Range;

use serde::Serialize;

pub use self::check::Damage;
pub(crate) use self::check::{Block, Blocks};
use self::header::Preamble;
pub use self::header::is_bundle;
use self::index::Index;
use self::listing::Entry;
use self::schema::{Profile, Roster};
use self::sections::{Sections, VERSION};
use crate::error::Result;
use crate::{Error, Hash, Source};

/// The figures of a bundle. It serialises as what `ldic show` gives.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Bundle {
    /// The hash of the header, which vouches for every other byte.
    pub hash: Hash,
    /// Whether it has a signature. Only a [trusting](Source::trusting) source checks that.
    pub signed: bool,
    /// Its size.
    pub bundle_bytes: u64,
    /// The size of all but its payload.
    pub index_bytes: u64,
    /// All that some known site lacks, once and not compressed.
    pub plain_bytes: u64,
    /// No code over its deltas and compressed pieces is shorter at this locality, index aside.
    pub lower_bound_bytes: u64,
    /// About what the best ordinary method takes for one broadcast, without any paths or hashes.
    pub ordinary_bytes: u64,
    /// That method, in words.
    pub ordinary_method: String,
    /// It serves any site that lacks no more than this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub any_site_bytes: Option<u64>,
    /// The sites and old releases that the server knew of.
    pub sites: Vec<Site>,
}

/// What a bundle does for one site.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Site {
    /// Its name.
    pub name: String,
    /// The files and links that it gets.
    pub files: u64,
    /// The content of those that it does not hold under any name, not compressed.
    pub lacks_bytes: u64,
    /// What it reads of the bundle, the index included.
    pub reads_bytes: u64,
    /// What it reads besides the payload.
    pub index_bytes: u64,
    /// An estimate of what it would read of a bundle for it alone.
    pub alone_bytes: u64,
}

impl Bundle {
    /// Reads the header and the list of sites, and nothing else.
    pub fn open(source: &mut Source) -> Result<Self> {
        open(source)?.figures(source)
    }
}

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

pub(crate) fn open(source: &mut Source) -> Result<Box<dyn Contents>> {
    let preamble = Preamble::read(source)?;
    match preamble.version {
        1 => Ok(Box::new(version_1::Bundle::read(preamble, source)?)),
        VERSION => Ok(Box::new(Sections::read(preamble, source)?)),
        version => Err(Error::Input(format!(
            "{source} is bundle version {version}, but this ldic reads up to {VERSION}"
        ))),
    }
}

pub(crate) fn no_such_site<'a>(
    name: &str,
    names: impl ExactSizeIterator<Item = &'a String>,
    source: &Source,
) -> Error {
    let names = crate::error::some_of(names);
    Error::Input(format!("{source} has no site {name:?}: its sites are {names}"))
}
