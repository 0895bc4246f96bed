//! The time limit, shared out between searching, checking and writing.
//!
//! A call ends within the limit plus a tenth and a second. The search gets the limit itself, less
//! what a large problem will need afterwards; the check and the caller's output get the rest.

use std::time::{Duration, Instant};

use ldic_graph::{Problem, Search};

/// What it costs to check and write an answer, for each pair of a receiver and a message that it
/// knows, and for each pair of any kind.
const PER_ARC: Duration = Duration::from_nanos(250);
const PER_PAIR: Duration = Duration::from_nanos(12);

/// The same for each want beyond a receiver's first, which is cut into several parts.
const PER_WANT: Duration = Duration::from_micros(20);

/// The time for one call.
#[derive(Clone, Copy)]
pub(crate) struct Clock {
    pub(crate) started: Instant,
    pub(crate) limit: Duration,
}

impl Clock {
    fn until(self, search: &Search, after_start: Duration) -> Search {
        search.with_time_limit(after_start.saturating_sub(self.started.elapsed()))
    }

    /// The search for an answer to this problem.
    pub(crate) fn search(self, search: &Search, problem: &Problem) -> Search {
        self.until(search, self.limit.saturating_sub(reserve(problem)))
    }

    /// The time for a check, which stopping the search does not end.
    pub(crate) fn check(self) -> Search {
        self.until(&Search::default(), with_grace(self.limit))
    }

    /// The time for checking what a search found. One that was stopped early has set its own limit.
    pub(crate) fn check_after(self, search: &Search, problem: &Problem) -> Search {
        let elapsed = self.started.elapsed();
        let limit = if search.is_over() { self.limit.min(elapsed) } else { self.limit };
        // Less than the reserve would only mean giving up and starting again on a weaker answer.
        self.until(&Search::default(), with_grace(limit).max(elapsed + reserve(problem)))
    }
}

fn reserve(problem: &Problem) -> Duration {
    let arcs: usize = problem.demands().iter().map(|demand| demand.knows().len()).sum();
    let pairs = problem.receiver_count() as f64 * problem.message_count() as f64;
    let wants: usize = problem.demands().iter().map(|demand| demand.wants().len() - 1).sum();
    PER_WANT.mul_f64(wants as f64) + PER_ARC.mul_f64(arcs as f64) + PER_PAIR.mul_f64(pairs)
}

fn with_grace(limit: Duration) -> Duration {
    limit.saturating_add(limit / 12 + Duration::from_millis(450))
}
