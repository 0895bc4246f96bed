//! Making a bundle: from the library and the inventories to a problem, a code, and its bytes.

mod coding;
mod content;
mod indexes;
mod library;
mod order;
mod site;
mod stripes;
mod write;

use std::path::Path;

use ldic::{Rational, Solver};

use self::content::Content;
use self::library::Library;
use self::site::Site;
pub use self::write::Plan;
use crate::error::Result;
use crate::{Error, Inventory, Work};

/// A library of files, and the sites that are to get them.
pub struct Packer {
    library: Library,
    sites: Vec<Site>,
    work: Work,
}

impl Packer {
    /// Reads every file in the library.
    pub fn new(library: &Path, work: &Work) -> Result<Self> {
        Ok(Self { library: Library::read(library, work)?, sites: Vec::new(), work: work.clone() })
    }

    /// Adds a site, whose name must be new.
    pub fn add_site(&mut self, inventory: &Inventory) -> Result<()> {
        if self.sites.iter().any(|site| site.name == inventory.name()) {
            let name = inventory.name();
            return Err(Error::Input(format!("there are two sites named {name:?}")));
        }
        self.sites.push(Site::new(inventory, &self.library, &self.work)?);
        Ok(())
    }

    /// Finds and checks a code in which no site reads more than `locality` times what it lacks.
    ///
    /// A first code is found whatever the solver's time limit, which holds for the search for a
    /// shorter one.
    pub fn plan(self, solver: &Solver, locality: &Rational) -> Result<Plan> {
        if *locality < Rational::ONE {
            return Err(Error::Input(format!("a locality is at least 1, not {locality}")));
        }
        let content = Content::new(&self.library, &self.sites);
        let (mut layout, lower_bound) = coding::best(&content, solver, locality)?;
        order::place(&mut layout, self.sites.len());
        let indexes = indexes::build(&self.library, &self.sites, &content, &layout, lower_bound);
        Plan::new(self.library, &content, layout, indexes, self.work)
    }
}
