//! Telling the files that are not text by their first bytes.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

#[derive(Clone, Copy)]
pub(crate) enum Binary {
    Broadcast,
    Bundle,
}

impl Binary {
    /// What a regular file at the path is meant as.
    pub(crate) fn at(path: &Path) -> Option<Self> {
        const ENOUGH: u64 = 64;

        let mut start = Vec::new();
        path.is_file()
            .then(|| File::open(path))?
            .ok()?
            .take(ENOUGH)
            .read_to_end(&mut start)
            .ok()?;
        let bundle = ldic_fleet::is_bundle(&start).then_some(Self::Bundle);
        bundle.or(ldic_codec::is_broadcast(&start).then_some(Self::Broadcast))
    }
}

impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Broadcast => "a broadcast file",
            Self::Bundle => "a bundle",
        })
    }
}
