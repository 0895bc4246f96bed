//! Shares of the time that is left when a step starts. What it does not use goes to the next.

/// A step that usually takes a moment, and that later ones can do without.
pub(super) const BRIEF: f64 = 0.1;
/// One of several tries at the same thing.
pub(super) const ATTEMPT: f64 = 0.35;
/// The main work of a phase, with one other step to follow.
pub(super) const MAIN: f64 = 0.65;
/// A step after which only a quick one has to run.
pub(super) const NEARLY_ALL: f64 = 0.93;
/// With no more than this left of a piece's time, no further round starts.
pub(super) const TOO_LITTLE: f64 = 0.03;

/// The share of the first of this many equal steps.
pub(super) fn one_of(steps: usize) -> f64 {
    1.0 / steps as f64
}
