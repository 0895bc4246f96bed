//! The codec: its kernels against ISA-L's, and its commands against `cat`.

mod commands;
mod isal;
mod kernels;

use std::path::PathBuf;

use anyhow::Result;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// ISA-L's shared library, if not the system's.
    #[arg(long, value_name = "FILE")]
    isal: Option<PathBuf>,
    /// Leave out the commands, which take 10 GB of disk.
    #[arg(long)]
    kernels: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    kernels::run(&isal::Isal::load(arguments.isal.as_deref())?)?;
    if arguments.kernels { Ok(()) } else { commands::run() }
}
