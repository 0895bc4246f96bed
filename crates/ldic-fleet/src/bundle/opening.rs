//! Opening a bundle with the reader of its version.

use super::contents::Contents;
use super::figures::Bundle;
use super::sections::{Sections, VERSION};
use super::version_1;
use crate::error::Result;
use crate::{Error, Source};

impl Bundle {
    /// Reads the header and the list of sites, and nothing else.
    pub fn open(source: &mut Source) -> Result<Self> {
        open(source)?.figures(source)
    }
}

pub(crate) fn open(source: &mut Source) -> Result<Box<dyn Contents>> {
    let preamble = source.preamble()?;
    match preamble.version {
        1 => Ok(Box::new(version_1::Bundle::read(preamble, source)?)),
        VERSION => Ok(Box::new(Sections::read(preamble, source)?)),
        version => Err(Error::Input(format!(
            "{source} is bundle version {version}, but this ldic reads up to {VERSION}"
        ))),
    }
}
