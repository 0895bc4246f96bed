//! The `ldic` binary: arguments, files and progress. `docs/cli.md` is its manual.

mod accept;
mod batch;
mod broadcast;
mod check;
mod clock;
mod commands;
mod error;
mod export;
mod input;
mod interrupt;
mod job;
mod message_files;
mod output;
mod progress;
mod question;
mod session;
mod verdict;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::commands::Command;
use crate::session::{GlobalOptions, Session};

const EXAMPLES: &str = "\
Examples:
  ldic tradeoff \"(1|2),(2|3),(3|1)\"
  ldic design cycle:5 --locality 8/5 -o code.json
  ldic verify code.json --exhaustive

Exit status: 0 done; 1 a check failed or no code was found; 2 bad arguments or input.";

/// Design, verify and run locally decodable index codes
#[derive(Parser)]
#[command(name = "ldic", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: GlobalOptions,
}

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
