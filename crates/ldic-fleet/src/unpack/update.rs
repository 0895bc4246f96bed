use std::path::{Path, PathBuf};

/// Which folder a bundle is to bring up to date, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Update {
    /// The site's folder. It is made if need be.
    pub folder: PathBuf,
    /// The site's name, for where the folder's content does not tell which site it is.
    pub site: Option<String>,
    /// The folder to take side information from, which stays as it is. The whole new state is then
    /// built in `folder`.
    pub base: Option<PathBuf>,
    /// Whether to change nothing, and only tell what would change.
    pub is_dry_run: bool,
    /// Whether to update the files that can be, where some cannot.
    pub is_partial: bool,
    /// Whether to replace files whose content the server has not seen.
    pub overwrites: bool,
    /// Whether to take a bundle that was signed before one that the folder has taken.
    pub allows_older: bool,
    /// Where the times of those signatures are kept. By default it is `$STATE_DIRECTORY`, or else
    /// `ldic` in `$XDG_STATE_HOME` or `~/.local/state`.
    pub records: Option<PathBuf>,
}

impl Update {
    /// Of this folder, in place, and all or nothing.
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.into(), ..Self::default() }
    }
}
