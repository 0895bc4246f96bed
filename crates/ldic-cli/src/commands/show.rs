use std::path::PathBuf;

use anyhow::Result;

use crate::input;
use crate::session::Session;

/// Print a problem, code, curve or broadcast file as it was understood
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ldic show code.json")]
pub(crate) struct Show {
    /// A file, or - for standard input
    input: PathBuf,
}

impl Show {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        if crate::broadcast::is_at(&self.input) {
            return crate::broadcast::show(&self.input, session);
        }
        let document = input::document(&self.input)?;
        session.print(&document, || format!("{}\n", document.problem()))
    }
}
