//! Which files of the library a site wants.

use globset::{Glob, GlobMatcher};

use crate::Error;
use crate::error::Result;

#[cfg_attr(not(feature = "pack"), expect(dead_code))]
pub(crate) struct Wants(Vec<GlobMatcher>);

impl Wants {
    pub(crate) fn new(globs: &[String]) -> Result<Self> {
        let matcher = |text: &String| {
            match text.trim_start_matches("./").trim_matches('/') {
                "" | "." => Glob::new("*"),
                trimmed => Glob::new(trimmed),
            }
            .map(|glob| glob.compile_matcher())
            .map_err(|error| Error::Input(format!("{text:?} is not a glob: {}", error.kind())))
        };
        globs.iter().map(matcher).collect::<Result<_>>().map(Self)
    }

    /// Whether the path is wanted. Each glob that matches it, or a folder above it, is marked.
    #[cfg(feature = "pack")]
    pub(crate) fn include(&self, path: &str, matched: &mut [bool]) -> bool {
        let mut is_wanted = self.0.is_empty();
        for (glob, matched) in self.0.iter().zip(matched) {
            if crate::names::descent(path).any(|path| glob.is_match(path)) {
                (*matched, is_wanted) = (true, true);
            }
        }
        is_wanted
    }
}
