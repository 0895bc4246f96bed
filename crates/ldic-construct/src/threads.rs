//! The threads of a search. Each ends before the call that started it, so no pool outlives a call,
//! is shared with another, or is missing in a forked process.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{io, iter, panic, thread};

use itertools::Itertools;

/// Searches recurse once for each receiver, so their threads get as much stack as a main one.
const STACK_BYTES: usize = 8 << 20;

fn builder() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

fn joined<T>(thread: thread::ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
}

/// Does the work on a thread with enough stack for any search, while the caller waits.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| builder().spawn_scoped(scope, work).map(joined))
}

/// The result of each job, from at most this many threads, the caller's among them. The jobs start
/// in their order.
pub(crate) fn each<T: Sync, R: Send>(
    threads: usize,
    jobs: &[T],
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let serve = || {
        let indices = iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.map_while(|index| Some((index, work(jobs.get(index)?)))).collect_vec()
    };
    thread::scope(|scope| {
        // Where the system gives no more threads, those that it gave do all the jobs.
        let helpers = (1..threads.min(jobs.len()))
            .map_while(|_| builder().spawn_scoped(scope, serve).ok())
            .collect_vec();
        let results = serve().into_iter().chain(helpers.into_iter().flat_map(joined));
        results.sorted_by_key(|result| result.0).map(|result| result.1).collect()
    })
}
