//! The codec: its kernels against ISA-L's, and its commands against `cat`.

mod commands;
mod isal;
mod kernels;

use anyhow::Result;

pub(super) fn run() -> Result<()> {
    kernels::run()?;
    commands::run()
}
