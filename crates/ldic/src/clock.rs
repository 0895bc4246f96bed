//! The time limit, shared out between searching, checking and writing.
//!
//! A call ends within the limit plus a tenth and a second. The search gets the limit itself, less
//! what a large problem will need afterwards; the check and the caller's output get the rest.

use std::time::{Duration, Instant};

use ldic_core::Search;
use ldic_graph::Problem;

/// What it costs to check and write an answer, for each pair of a receiver and a message that it
/// knows, and for each pair of any kind.
const PER_ARC: Duration = Duration::from_nanos(250);
const PER_PAIR: Duration = Duration::from_nanos(12);

/// What it costs to build, check and write a code of general demands, for each message and for each
/// want beyond a receiver's first.
const PER_MESSAGE: Duration = Duration::from_micros(5);
const PER_WANT: Duration = Duration::from_micros(2);

/// The further cost of a want that an MDS code serves. Finding such codes takes time too, so a search
/// that has only a small share of the time cannot make many.
const PER_MIXED_WANT: Duration = Duration::from_micros(10);
const LEAST_SHARE: u32 = 4;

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

    /// The search for an answer with up to this many codes.
    pub(crate) fn search(self, search: &Search, problem: &Problem, codes: u32) -> Search {
        let left = self.limit.saturating_sub(self.started.elapsed() + reserve(problem, codes));
        let mixing = PER_MIXED_WANT.mul_f64(further_wants(problem)) * codes;
        search.with_time_limit(left.saturating_sub(mixing).max(left / LEAST_SHARE))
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
        self.until(&Search::default(), with_grace(limit).max(elapsed + reserve(problem, 1)))
    }
}

fn further_wants(problem: &Problem) -> f64 {
    (problem.want_count() - problem.receiver_count()) as f64
}

fn reserve(problem: &Problem, codes: u32) -> Duration {
    let arcs: usize = problem.demands().iter().map(|demand| demand.knows().len()).sum();
    let messages = problem.message_count() as f64;
    let pairs = problem.receiver_count() as f64 * messages;
    let code = PER_MESSAGE.mul_f64(messages) + PER_WANT.mul_f64(further_wants(problem));
    code * codes + PER_ARC.mul_f64(arcs as f64) + PER_PAIR.mul_f64(pairs)
}

fn with_grace(limit: Duration) -> Duration {
    limit.saturating_add(limit / 12 + Duration::from_millis(450))
}
