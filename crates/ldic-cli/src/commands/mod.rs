//! One file for each command, with its arguments and what it does.

mod completions;
mod show;

use anyhow::Result;

use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Show(show::Show),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Show(command) => command.run(session),
            Self::Completions(command) => command.run(),
        }
    }
}
