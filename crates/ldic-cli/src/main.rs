//! The `ldic` binary: arguments, files and progress. `docs/cli.md` is its manual.

mod batch;
mod broadcast;
mod bundle;
mod check;
mod commands;
mod damage;
mod error;
mod export;
mod input;
mod interrupt;
mod job;
mod message_files;
mod names;
mod output;
mod progress;
mod question;
mod session;
mod verdict;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::commands::Arguments;
use crate::session::Session;

fn main() -> ExitCode {
    let started = Instant::now();
    let Arguments { command, options } = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => return error::report_usage(&error),
    };
    match command.run(&Session::start(options, started)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => error::report(&error),
    }
}
