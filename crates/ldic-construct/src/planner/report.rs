//! What each step and method takes and gains, as events for `tracing`.

use std::time::{Duration, Instant};

use ldic_core::Rational;

/// The step that some work belongs to, and what its gain counts.
#[derive(Clone, Copy)]
pub(super) struct Work {
    step: &'static str,
    unit: &'static str,
}

pub(super) const SPLITTING: Work = Work { step: "split", unit: "components" };
pub(super) const MULTIPLYING: Work = Work { step: "split", unit: "codes" };
pub(super) const SEARCHING: Work = Work { step: "generate", unit: "codes" };
pub(super) const MIXING: Work = Work { step: "generate", unit: "less cost" };
pub(super) const COMPLETING: Work = Work { step: "round", unit: "less rate" };
pub(super) const ROUNDING: Work = Work { step: "round", unit: "less cost" };
pub(super) const DECIDING: Work = Work { step: "prove", unit: "questions settled" };
pub(super) const PROVING: Work = Work { step: "prove", unit: "more bound" };

impl Work {
    pub(super) fn report(self, method: &'static str, time: Duration, gain: f64) {
        tracing::info!(
            step = self.step,
            method,
            seconds = time.as_secs_f64(),
            gain,
            unit = self.unit
        );
    }

    /// Does the work on a state, and reports how far it has moved a figure of that.
    pub(super) fn watch<S, T>(
        self,
        method: &'static str,
        state: &mut S,
        figure: impl Fn(&S) -> Option<Rational>,
        work: impl FnOnce(&mut S) -> T,
    ) -> T {
        if !tracing::enabled!(tracing::Level::INFO) {
            return work(state);
        }
        let before = figure(state);
        let (result, time) = timed(|| work(state));
        self.report(
            method,
            time,
            before.zip(figure(state)).map_or(0.0, |(a, b)| (a - b).to_f64().abs()),
        );
        result
    }
}

pub(super) type Timed<T> = (T, Duration);

pub(super) fn timed<T>(work: impl FnOnce() -> T) -> Timed<T> {
    let started = Instant::now();
    (work(), started.elapsed())
}
