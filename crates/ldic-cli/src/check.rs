//! Checking a document that the user brought, within the time limit.

use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use ldic::Solver;
use ldic_code::Document;
use ldic_verify::Failure;

use crate::{error, interrupt, progress};

/// The reason that the document is invalid, if it is. A check with no verdict is an error.
pub(crate) fn refutation(
    document: &Document,
    exhaustive: bool,
    solver: &Solver,
) -> Result<Option<String>> {
    let outcome = progress::during("checking".into(), || {
        on_time(solver.time_to_verify(), || solver.verify(document, exhaustive))
    });
    match outcome {
        Ok(()) => Ok(None),
        Err(failure) if failure.is_refutation() => Ok(Some(explained(&failure, document))),
        Err(failure) => Err(no_verdict(&failure)),
    }
}

pub(crate) fn no_verdict(failure: &Failure) -> anyhow::Error {
    let advice = if *failure == Failure::Undecided { "; raise --time-limit" } else { "" };
    anyhow!("no verdict: {failure}{advice}")
}

/// Ends the process if one step of the check, such as a dense elimination, outlasts the deadline.
fn on_time<T>(limit: Duration, work: impl FnOnce() -> T) -> T {
    let (_working, ended) = mpsc::channel::<()>();
    let patience = limit.saturating_add(2 * progress::TICK);
    std::thread::spawn(move || {
        if ended.recv_timeout(patience) == Err(mpsc::RecvTimeoutError::Timeout) {
            error::report(&no_verdict(&Failure::Undecided));
            interrupt::exit(2);
        }
    });
    work()
}

/// The checker speaks in numbers, which a user with labels needs translated.
fn explained(failure: &Failure, document: &Document) -> String {
    match (failure, document.problem().labels()) {
        (Failure::Undecodable(ambiguity), Some(labels)) => {
            format!(
                "{failure} (counting from 1: message {} is {:?})",
                ambiguity.message,
                labels[ambiguity.message.index()]
            )
        }
        (_, Some(_)) => format!("{failure} (counting from 1, not by label)"),
        _ => failure.to_string(),
    }
}
