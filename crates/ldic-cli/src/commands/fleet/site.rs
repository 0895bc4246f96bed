//! The commands of `ldic-site`.

use std::path::PathBuf;

use anyhow::Result;

use super::{Receive, TakeInventory, Unpack};
use crate::bundle::{self, Trust};
use crate::session::{GlobalOptions, Session};

const STATUSES: &str =
    "Exit status: 0 done; 1 a check failed; 2 bad arguments or input; 3 no broadcast came.";

/// Keep a site's folder up to date from the bundles of `ldic pack`
#[derive(clap::Parser)]
#[command(name = "ldic-site", version, after_help = STATUSES)]
#[command(mut_arg("time_limit", |option| option.hide(true)), mut_arg("seed", |option| option.hide(true)))]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) options: GlobalOptions,
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Inventory(TakeInventory),
    Unpack(Unpack),
    Receive(Receive),
    /// Check every byte of a bundle
    Verify {
        /// A file that `ldic pack` wrote
        bundle: PathBuf,
        #[command(flatten)]
        trust: Trust,
    },
}

impl Command {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Inventory(command) => command.run(session),
            Self::Unpack(command) => command.run(session),
            Self::Receive(command) => command.run(session),
            Self::Verify { bundle, trust } => bundle::verify(&bundle, &trust, session),
        }
    }
}
