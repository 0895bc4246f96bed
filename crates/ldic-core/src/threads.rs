//! Work on several threads. They end before the call that started them, so no pool outlives a
//! call, is shared with another, or is missing in a forked process.

use std::convert::Infallible;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::iter::{ParallelBridge, ParallelIterator};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// Searches recurse once for each receiver, so their threads get as much stack as a main one.
pub const STACK_BYTES: usize = 8 << 20;

/// The number of cores.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

fn with_pool<R>(
    threads: usize,
    work: impl FnOnce(&ThreadPool) -> R,
) -> Result<R, ThreadPoolBuildError> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .build_scoped(ThreadBuilder::run, work)
}

/// Does the work on a thread with enough stack for any search, while the caller waits.
pub fn with_deep_stack<R: Send>(work: impl FnOnce() -> R + Send) -> std::io::Result<R> {
    with_pool(1, |pool| pool.install(work)).map_err(std::io::Error::other)
}

/// The result of each job, in their order, from at most this many threads.
pub fn map<T: Send, R: Send>(
    threads: usize,
    jobs: impl Iterator<Item = T> + Send,
    run: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let Ok(results) = try_map(threads, jobs, |(), job| Ok::<R, Infallible>(run(job)));
    results
}

/// [`map`] for jobs that may fail, with a state for each thread. They start in their order, and none
/// after one has failed. Where the system gives no threads, the caller's does them all.
pub fn try_map<T: Send, S: Default, R: Send, E: Send>(
    threads: usize,
    mut jobs: impl Iterator<Item = T> + Send,
    run: impl Fn(&mut S, T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let threads = threads.min(jobs.size_hint().1.unwrap_or(threads));
    if threads > 1
        && let Ok(results) = with_pool(threads, |pool| side_by_side(pool, &mut jobs, &run))
    {
        return results;
    }
    let mut state = S::default();
    jobs.map(|job| run(&mut state, job)).collect()
}

fn side_by_side<T: Send, S: Default, R: Send, E: Send>(
    pool: &ThreadPool,
    jobs: &mut (dyn Iterator<Item = T> + Send),
    run: &(dyn Fn(&mut S, T) -> Result<R, E> + Sync),
) -> Result<Vec<R>, E> {
    let has_failed = AtomicBool::new(false);
    let jobs = jobs.enumerate().take_while(|_| !has_failed.load(Ordering::Relaxed));
    let numbered = |state: &mut S, (number, job)| {
        (number, run(state, job).inspect_err(|_| has_failed.store(true, Ordering::Relaxed)))
    };
    let mut results: Vec<_> =
        pool.install(|| jobs.par_bridge().map_init(S::default, numbered).collect());
    results.sort_unstable_by_key(|&(number, _)| number);
    results.into_iter().map(|(_, result)| result).collect()
}
