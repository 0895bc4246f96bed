use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// What every search takes: a seed, a deadline, a number of threads, and a switch that stops it early.
///
/// The same input and seed give the same result unless the deadline strikes. Clones share the
/// switch.
#[derive(Clone, Debug, Default)]
pub struct Search {
    seed: u64,
    deadline: Option<Instant>,
    threads: usize,
    stopped: Arc<AtomicBool>,
    struck: Arc<AtomicBool>,
}

/// The deadline struck, or the search was stopped, before the answer was known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the time limit struck")]
pub struct Interrupted;

impl Search {
    /// A search with this seed and no deadline.
    pub fn new(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    /// The same search on at most this many threads; 0, the default, is one for each core.
    pub fn with_threads(&self, threads: usize) -> Self {
        Self { threads, ..self.clone() }
    }

    /// The most threads that it may run on.
    pub fn threads(&self) -> usize {
        if self.threads == 0 { crate::threads::cores() } else { self.threads }
    }

    /// The same search, ending `limit` from now unless it ends sooner already.
    pub fn with_time_limit(&self, limit: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(limit)).min();
        Self { deadline, ..self.clone() }
    }

    /// The same search, ending after this share (from 0 to 1) of the time that is left.
    pub fn share(&self, share: f64) -> Self {
        match self.remaining() {
            Some(left) if share < 1.0 => self.with_time_limit(left.mul_f64(share.max(0.0))),
            _ => self.clone(),
        }
    }

    /// The same search with a seed of its own for each `stream`, for restarts and threads.
    pub fn fork(&self, stream: u64) -> Self {
        let seed = fastrand::Rng::with_seed(self.seed ^ stream.rotate_left(32)).u64(..);
        Self { seed, ..self.clone() }
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The time that is left, or `None` while there is no limit.
    pub fn remaining(&self) -> Option<Duration> {
        if self.stopped.load(Ordering::Relaxed) {
            return Some(Duration::ZERO);
        }
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether the search must return what it has.
    pub fn is_over(&self) -> bool {
        let is_over = self.remaining() == Some(Duration::ZERO);
        if is_over {
            self.struck.store(true, Ordering::Relaxed);
        }
        is_over
    }

    /// The same search, with a fresh record for [`has_struck`](Self::has_struck).
    pub fn watched(&self) -> Self {
        Self { struck: Arc::default(), ..self.clone() }
    }

    /// Whether this search or a share of it was ever found to be over, so that some work was cut short.
    pub fn has_struck(&self) -> bool {
        self.struck.load(Ordering::Relaxed)
    }

    /// [`is_over`](Self::is_over) as an error, for use with `?`.
    pub fn check(&self) -> Result<(), Interrupted> {
        if self.is_over() { Err(Interrupted) } else { Ok(()) }
    }

    /// Ends this search and every search derived from it. Any thread may call it.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }
}
