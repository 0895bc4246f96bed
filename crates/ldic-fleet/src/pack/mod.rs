//! Making a bundle.
//!
//! ```text
//! states → listings → deltas → pieces → packs, parity or a code → roster → blocks
//! ```

mod bound;
mod catalogue;
mod deltas;
mod fleet;
#[cfg(test)]
mod forgeries;
mod forms;
mod listings;
mod need;
mod pieces;
mod roster;
mod ways;
mod write;

use std::path::{Path, PathBuf};

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use ldic::{Rational, Solver};
use prost::Message;

use self::fleet::Fleet;
use self::listings::Listings;
use self::need::{Locality, Need};
use self::pieces::Pieces;
use self::roster::Figures;
use self::ways::Chooser;
use self::write::Payload;
pub use self::write::Plan;
use crate::bundle::listing::UNCHANGED_PRINT_BYTES;
use crate::bundle::schema::{Listing, Roster, Tag};
use crate::error::Result;
use crate::globs::Globs;
use crate::store::Store;
use crate::{Error, Inventory, Work};

/// A piece ends once it has so many bytes. For unknown sites they are shorter, since a damaged byte
/// costs its whole piece.
const PIECE_BYTES: u64 = 2 << 20;
const PIECE_BYTES_FOR_ANY_SITE: u64 = 256 << 10;

/// What a bundle does besides bringing the library's files to the known sites.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Packing {
    /// Whether to remove what an inventory lists and the library lacks, within what its site wants.
    pub deletes: bool,
    /// Globs of the paths that are never removed or replaced.
    pub keep: Vec<String>,
    /// Serves every site that lacks at most this percentage of the library's bytes.
    pub any_site: Option<f64>,
    /// The folder for temporary files, which may take as much as the library. By default it is the
    /// system's.
    pub scratch: Option<PathBuf>,
}

/// A library of files, and the sites that are to get them.
pub struct Packer {
    fleet: Fleet,
    packing: Packing,
    keep: Globs,
    work: Work,
}

impl Packer {
    /// Reads every file in the library.
    pub fn new(library: &Path, work: &Work) -> Result<Self> {
        Self::with(library, Packing::default(), work)
    }

    /// The same with other settings than the defaults.
    pub fn with(library: &Path, packing: Packing, work: &Work) -> Result<Self> {
        if let Some(percent) =
            packing.any_site.filter(|&percent| !(percent > 0.0 && percent <= 100.0))
        {
            return Err(Error::Input(format!(
                "the share for any site is a percentage above 0 and up to 100, not {percent}"
            )));
        }
        let keep = Globs::new(&packing.keep)?;
        Ok(Self { fleet: Fleet::new(library, work)?, packing, keep, work: work.clone() })
    }

    /// Adds a site, whose name must be new.
    pub fn add_site(&mut self, inventory: &Inventory) -> Result<()> {
        self.fleet.add_site(inventory, &self.work)
    }

    /// Serves every site that holds the old release in this folder, and lists it as a site of this
    /// name. Releases are best added oldest first, and before any inventories.
    pub fn add_release(&mut self, folder: &Path, name: &str) -> Result<()> {
        self.fleet.add_release(folder, name, &self.work)
    }

    /// Works out the shortest bundle that it can find in which no site reads more than `locality`
    /// times what it would of a bundle for it alone. With `None` that is twice, and never more than
    /// the raw bytes that the site lacks.
    ///
    /// The solver's time limit holds only for the search for an index code.
    pub fn plan<'a>(
        mut self,
        solver: &Solver,
        locality: impl Into<Option<&'a Rational>>,
    ) -> Result<Plan> {
        let locality = match locality.into() {
            Some(times) if *times < Rational::ONE => {
                return Err(Error::Input(format!("a locality is at least 1, not {times}")));
            }
            Some(times) => Locality { times: times.to_f64(), is_default: false },
            None => Locality::DEFAULT,
        };
        if self.packing.any_site == Some(100.0) {
            self.fleet.add_empty_state()?;
        }
        self.fleet.keep(&self.keep);
        let Self { fleet, packing, work, .. } = &self;
        let (scratch, mut payload) = (&self.scratch(), Payload::default());

        let mut listings = Listings::new(fleet, packing.deletes, packing.any_site.is_some());
        let (mut needs, plain_bytes) = need::of(fleet, work)?;
        let chain_bytes =
            deltas::add(fleet, &mut listings, &mut needs, locality, (&mut payload, scratch), work)?;
        let pieces = self.pieces(&needs, &mut listings);
        let demands = &pieces.demands(fleet, &needs, work)?;
        let wanting_all =
            demands.iter().positions(|demand| fleet.wants_all(&fleet.states[demand.state]));
        let any_site = self.parity_bytes().map(|bytes| (bytes, wanting_all.collect()));
        let chooser =
            Chooser { pieces: &pieces, demands, any_site, locality, solver, scratch, work };
        let chosen = chooser.add(&mut listings.index, &mut payload)?;

        let section = |message: &[u8]| Payload::section(message, scratch);
        let index = section(&listings.index.to_message().encode_to_vec())?;
        let unchanged =
            section(&Listing::new(&listings.unchanged, UNCHANGED_PRINT_BYTES).encode_to_vec())?;
        let sections = [index.length(), unchanged.length()];
        let figures = Figures {
            fleet,
            listings: &listings,
            needs: &needs,
            demands,
            chosen: &chosen,
            payload: &payload,
            sections,
        };
        let roster = figures.roster(work)?;
        let roster = Roster {
            plain_bytes,
            any_site_bytes: self.any_site_bytes(),
            ordinary_bytes: roster.ordinary_bytes + chain_bytes,
            ordinary_method: self
                .ordinary_method(chain_bytes > 0, roster.ordinary_bytes > 0)
                .into(),
            ..roster
        };
        let mut sections =
            vec![(Tag::Index, index), (Tag::Roster, section(&roster.encode_to_vec())?)];
        sections.extend(work.map(listings.profiles.iter(), |(), profile| {
            Ok((Tag::Profile, section(&profile.encode_to_vec())?))
        })?);
        let dictionary = if crate::ways::use_dictionary(&listings.index) {
            &chosen.forms.dictionary[..]
        } else {
            &[]
        };
        sections.extend([
            (Tag::Unchanged, unchanged),
            (Tag::Dictionary, section(dictionary)?),
            (Tag::Payload, payload),
        ]);
        sections.retain(|section| section.1.length() > 0);
        Ok(Plan { sections, roster, key: None, work: work.clone() })
    }

    fn scratch(&self) -> Store {
        let folder = self.packing.scratch.clone().unwrap_or_else(std::env::temp_dir);
        Store::new(folder.display().to_string(), u64::MAX, move |_| tempfile::tempfile_in(&folder))
    }

    fn any_site_bytes(&self) -> Option<u64> {
        let library: u64 = self.fleet.library.iter().map(|item| item.node.size).sum();
        self.packing.any_site.map(|percent| (library as f64 * percent / 100.0) as u64)
    }

    /// What parity must make up for. A site that may lack everything is simply an empty one.
    fn parity_bytes(&self) -> Option<u64> {
        self.any_site_bytes().filter(|_| self.packing.any_site < Some(100.0))
    }

    /// Cuts the contents that some site may still lack, and gives the index's entries their pieces.
    fn pieces(
        &self,
        needs: &[Need],
        Listings { index, contents, .. }: &mut Listings,
    ) -> Pieces<'_> {
        let (catalogue, serves_any) = (&self.fleet.catalogue, self.parity_bytes().is_some());
        let for_any =
            self.fleet.library.iter().filter(|_| serves_any).flat_map(|item| &item.content);
        let mut coded = FixedBitSet::with_capacity(catalogue.contents.len());
        coded.extend(
            needs
                .iter()
                .flat_map(|need| &need.lacking)
                .chain(for_any)
                .map(|&content| content as usize),
        );
        let pieces = Pieces::cut(
            catalogue,
            coded,
            if serves_any { PIECE_BYTES_FOR_ANY_SITE } else { PIECE_BYTES },
        );
        for (entry, content) in index.changes.iter_mut().zip(&*contents) {
            if let Some(content) = content.filter(|&content| pieces.coded[content as usize]) {
                entry.pieces.clone_from(&pieces.within[content as usize]);
            }
        }
        pieces
    }

    fn ordinary_method(&self, has_deltas: bool, has_pieces: bool) -> &'static str {
        match (self.packing.any_site, has_deltas) {
            (Some(_), false) => "the whole library, compressed",
            (Some(_), true) => "bare deltas and the whole library, compressed",
            (None, false) => "sending what they lack once, compressed",
            (None, true) if has_pieces => "bare deltas and what else they lack, compressed",
            (None, true) => "a chain of bare deltas",
        }
    }
}
