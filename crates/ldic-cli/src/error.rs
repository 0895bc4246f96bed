//! Errors as one line on standard error, and the exit status.
//!
//! Commands return [`anyhow::Result`]. An error is bad arguments or input, status 2, unless it is
//! one of the types here.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use anstream::stderr;
use clap::builder::styling::{AnsiColor, Style};
use clap::error::ErrorKind;

use crate::secrets;

/// A check failed or no code was found: status 1.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Failed(pub(crate) String);

/// No broadcast came: status 3.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Unheard(pub(crate) String);

/// The command has said all there is to say, and ends with this status.
#[derive(Debug, thiserror::Error)]
#[error("exit status {0}")]
pub(crate) struct Exit(pub(crate) u8);

/// Prints the error and gives its exit status.
pub(crate) fn report(error: &anyhow::Error) -> ExitCode {
    if let Some(&Exit(status)) = error.downcast_ref() {
        return status.into();
    }
    let is_closed_pipe = |cause: &io::Error| cause.kind() == io::ErrorKind::BrokenPipe;
    if error.chain().filter_map(|cause| cause.downcast_ref()).any(is_closed_pipe) {
        return ExitCode::SUCCESS;
    }
    say("error", AnsiColor::Red.on_default().bold(), format_args!("{error:#}"));
    ExitCode::from(match error {
        _ if error.is::<Failed>() => 1,
        _ if error.is::<Unheard>() => 3,
        _ => 2,
    })
}

/// Prints help or the version as it is, and a fault in the arguments as one line.
pub(crate) fn report_usage(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        // Nobody is left to tell if the pipe has closed.
        let _ = error.print();
        return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
    }
    let text = secrets::hidden(error);
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    let cause: Vec<_> = paragraphs
        .take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more"))
        .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    report(&anyhow::anyhow!(cause.join("; ")))
}

static WARNS: AtomicBool = AtomicBool::new(true);

/// Keeps warnings out of standard error, which has become an output.
pub(crate) fn withhold_warnings() {
    WARNS.store(false, Ordering::Relaxed);
}

/// Tells the user something that does not stop the command.
pub(crate) fn warn(message: impl Display) {
    if WARNS.load(Ordering::Relaxed) {
        say("warning", AnsiColor::Yellow.on_default().bold(), message);
    }
}

fn say(kind: &str, style: Style, message: impl Display) {
    const LONGEST: usize = 2000;

    let mut line: Vec<_> =
        secrets::hidden(message).chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    if line.len() > LONGEST {
        // The cause comes after the value that a message quotes, so the middle is what goes.
        line.splice(200..line.len() - 200, " ... ".chars());
    }
    let _ = writeln!(stderr(), "{style}{kind}:{style:#} {}", String::from_iter(line));
}
