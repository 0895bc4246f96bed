//! Running work so that Ctrl-C ends it.
//!
//! Python handles a signal only when its main thread asks, and a search never asks. So the work
//! goes to another thread while the caller waits and asks, or else is cut short by an alarm.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{io, mem, process, thread};

use ldic::Search;
use ldic_core::threads::STACK_BYTES;
use pyo3::prelude::*;

use crate::error::{classified, no_answer};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(100);

/// The threads that serve one calling thread. They end when this is dropped.
struct Threads {
    process: u32,
    worker: Sender<Box<dyn FnOnce() + Send>>,
    /// Each switch that is sent here is stopped within [`BETWEEN_SIGNAL_CHECKS`].
    alarm: Sender<Search>,
}

thread_local! {
    /// Starting threads takes longer than many searches.
    static IDLE: Cell<Option<Threads>> = const { Cell::new(None) };
}

/// Does the work without the interpreter lock. If a signal handler raises, this stops the switch
/// and returns at once, and the work ends in the background.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    switch: Search,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (threads, (sender, mut receiver)) = (Threads::take()?, mpsc::channel());
    let job = move || drop(sender.send(catch_unwind(AssertUnwindSafe(work))));
    threads.worker.send(Box::new(job)).map_err(no_answer)?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(Ok(outcome)) => {
                IDLE.set(Some(threads));
                return outcome;
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| switch.stop())?,
            _ => return Err(classified(ldic::Error::Panicked)),
        }
    }
}

/// Tries the work on the caller's thread, and gives `None` if the alarm has stopped its switch.
///
/// It is for work that is mostly so brief that waking another thread would add a fifth to it.
pub(crate) fn attempt<T: Send>(
    py: Python<'_>,
    switch: &Search,
    work: impl FnOnce() -> T + Send,
) -> PyResult<Option<T>> {
    let threads = Threads::take()?;
    threads.alarm.send(switch.clone()).map_err(no_answer)?;
    IDLE.set(Some(threads));
    let outcome = py.detach(work);
    Ok((!switch.is_over()).then_some(outcome))
}

impl Threads {
    fn take() -> PyResult<Self> {
        match IDLE.take() {
            Some(threads) if threads.process == process::id() => return Ok(threads),
            // A forked process has the handles but not the threads, so dropping them could hang.
            inherited => mem::forget(inherited),
        }
        Self::start().map_err(|error| no_answer(ldic::Error::Threads(error.to_string())))
    }

    fn start() -> io::Result<Self> {
        let (worker, jobs) = mpsc::channel::<Box<dyn FnOnce() + Send>>();
        let serve = move || jobs.into_iter().for_each(|job| job());
        thread::Builder::new().stack_size(STACK_BYTES).spawn(serve)?;
        let (alarm, switches) = mpsc::channel::<Search>();
        thread::Builder::new().spawn(move || {
            while let Ok(first) = switches.recv() {
                thread::sleep(BETWEEN_SIGNAL_CHECKS);
                switches.try_iter().chain([first]).for_each(|switch| switch.stop());
            }
        })?;
        Ok(Self { process: process::id(), worker, alarm })
    }
}
