use std::time::Duration;

use ldic_code::CodeDocument;
use ldic_core::Rational;
use serde::Serialize;

/// A document that the checker has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer<T> {
    /// The code, curve or bounds.
    pub document: T,
    /// Whether a proof was too slow to check in time, and was left out with the claims on it.
    pub has_dropped_proofs: bool,
    /// For a design over a fixed field: a checked code over another that meets the goal better.
    pub over_other_field: Option<CodeDocument>,
    /// How much of the call the checker took.
    pub check_time: Duration,
}

impl<T> Answer<T> {
    /// The same answer with its document in another form.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Answer<U> {
        let Self { document, has_dropped_proofs, over_other_field, check_time } = self;
        Answer { document: convert(document), has_dropped_proofs, over_other_field, check_time }
    }
}

/// The best that is known to be possible beside a given code. Each figure rests on a checked code
/// or certificate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The least rate found at the code's locality.
    pub rate: Rational,
    /// No code has a lower rate at that locality.
    pub rate_lower_bound: Rational,
    /// The least locality found at the code's rate.
    pub locality: Rational,
    /// No code has a lower locality at that rate.
    pub locality_lower_bound: Rational,
}
