//! The threads that a search runs on.

use std::cell::Cell;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Error;

/// Searches recurse once for each receiver, so their threads get as much stack as a main one.
const STACK_BYTES: usize = 8 << 20;

thread_local! {
    /// The pool of the caller's last call, and the count that it asked for. Starting threads takes
    /// longer than many searches, and callers that shared a pool would use up each other's time.
    static LAST: Cell<Option<(usize, ThreadPool)>> = const { Cell::new(None) };
}

/// Does the work on this many threads; 0 is one for each core.
pub(crate) fn run_on<T: Send>(
    count: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let start = || ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES).build();
    let pool = LAST.take().filter(|last| last.0 == count).map_or_else(start, |last| Ok(last.1));
    let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
    let result = pool.install(work);
    LAST.set(Some((count, pool)));
    result
}
