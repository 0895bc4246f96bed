//! One file for each command, with its arguments and what it does.

mod batch;
mod bounds;
mod completions;
mod decode;
mod design;
mod encode;
mod show;
mod tradeoff;
mod verify;

use anyhow::Result;

use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Show(show::Show),
    Bounds(bounds::Bounds),
    Tradeoff(tradeoff::Tradeoff),
    Design(design::Design),
    Verify(verify::Verify),
    Encode(encode::Encode),
    Decode(decode::Decode),
    Batch(batch::Batch),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Show(command) => command.run(session),
            Self::Bounds(command) => command.run(session),
            Self::Tradeoff(command) => command.run(session),
            Self::Design(command) => command.run(session),
            Self::Verify(command) => command.run(session),
            Self::Encode(command) => command.run(session),
            Self::Decode(command) => command.run(session),
            Self::Batch(command) => command.run(session),
            Self::Completions(command) => command.run(),
        }
    }
}
