//! Work on the lines of a list with every thread, and take the results in the list's order.
//!
//! Each thread takes the next line as soon as it is free, so a slow line holds up only the output.
//! Results wait in memory until their turn, and the threads pause when too many are waiting.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, anyhow};

use crate::input::Line;
use crate::progress::TICK;

/// The bytes of results that may wait behind a slow line.
const MAX_WAITING: usize = 256 << 20;

/// What holding any result costs, in bytes.
const OVERHEAD: usize = 128;

/// The outcome of one line.
pub(super) trait Outcome: Send + 'static {
    /// Roughly the memory that it holds.
    fn size(&self) -> usize;
}

struct Queue<T> {
    waiting: BTreeMap<u64, Result<T>>,
    bytes: usize,
    /// The threads that have not yet met the end of the list.
    working: usize,
    is_abandoned: bool,
}

struct Shared<T, I> {
    /// The lines with their turns, until the list ends or fails.
    lines: Mutex<Option<std::iter::Zip<std::ops::RangeFrom<u64>, I>>>,
    queue: Mutex<Queue<T>>,
    has_room: Condvar,
    has_ended: Condvar,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cost<T: Outcome>(result: &Result<T>) -> usize {
    OVERHEAD + result.as_ref().map_or(0, T::size)
}

/// Calls `take` at every tick with the results that have become due, which may be none.
///
/// An error from `take` or from the list ends the run at once. Work in hand is not waited for.
pub(super) fn run<T: Outcome>(
    lines: impl Iterator<Item = Result<Line>> + Send + 'static,
    threads: usize,
    work: impl Fn(Line) -> T + Send + Sync + 'static,
    take: impl FnMut(Vec<T>) -> Result<()>,
) -> Result<()> {
    let queue = Queue { waiting: BTreeMap::new(), bytes: 0, working: threads, is_abandoned: false };
    let shared = Arc::new(Shared {
        lines: Mutex::new(Some((0..).zip(lines))),
        queue: Mutex::new(queue),
        has_room: Condvar::new(),
        has_ended: Condvar::new(),
    });
    let work = Arc::new(work);
    for _ in 0..threads {
        let (shared, work) = (shared.clone(), work.clone());
        let thread = std::thread::Builder::new().spawn(move || shared.serve(&*work));
        thread.context("cannot start a thread")?;
    }
    let result = shared.deliver(take);
    lock(&shared.queue).is_abandoned = true;
    shared.has_room.notify_all();
    result
}

impl<T: Outcome, I: Iterator<Item = Result<Line>>> Shared<T, I> {
    fn next_line(&self) -> Option<(u64, Result<Line>)> {
        let mut lines = lock(&self.lines);
        let next = lines.as_mut()?.next();
        if !matches!(next, Some((_, Ok(_)))) {
            *lines = None;
        }
        next
    }

    fn serve(&self, work: &impl Fn(Line) -> T) {
        while let Some((turn, line)) = self.next_line() {
            // A thread that died would leave its turn open for ever.
            let result = catch_unwind(AssertUnwindSafe(|| line.map(work)))
                .unwrap_or_else(|_| Err(anyhow!("ldic met a fault of its own")));
            let mut queue = lock(&self.queue);
            queue.bytes += cost(&result);
            queue.waiting.insert(turn, result);
            let is_full = |queue: &mut Queue<T>| queue.bytes > MAX_WAITING && !queue.is_abandoned;
            if self.has_room.wait_while(queue, is_full).is_ok_and(|queue| queue.is_abandoned) {
                return;
            }
        }
        lock(&self.queue).working -= 1;
        self.has_ended.notify_one();
    }

    fn deliver(&self, mut take: impl FnMut(Vec<T>) -> Result<()>) -> Result<()> {
        let mut turn = 0;
        loop {
            let waited = self
                .has_ended
                .wait_timeout_while(lock(&self.queue), TICK, |queue| queue.working > 0);
            let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
            let (mut due, mut outcome) = (Vec::new(), Ok(queue.working == 0));
            while let Some(result) = queue.waiting.remove(&turn) {
                turn += 1;
                queue.bytes -= cost(&result);
                match result {
                    Ok(value) => due.push(value),
                    Err(error) => outcome = Err(error),
                }
            }
            drop(queue);
            self.has_room.notify_all();
            take(due)?;
            if outcome? {
                return Ok(());
            }
        }
    }
}
