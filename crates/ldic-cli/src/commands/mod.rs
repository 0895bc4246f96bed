//! One file for each command, with its arguments and what it does.

mod completions;
mod decode;
mod encode;
mod show;
mod verify;

use anyhow::Result;

use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Show(show::Show),
    Verify(verify::Verify),
    Encode(encode::Encode),
    Decode(decode::Decode),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Show(command) => command.run(session),
            Self::Verify(command) => command.run(session),
            Self::Encode(command) => command.run(session),
            Self::Decode(command) => command.run(session),
            Self::Completions(command) => command.run(),
        }
    }
}
