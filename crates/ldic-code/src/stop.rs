use serde::{Deserialize, Serialize};

/// Why a search ended. It is a report, and no claim that the checker could test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stop {
    /// The answer meets its bound.
    Proven,
    /// The time ran out, or the search was stopped. More time may narrow the gap.
    Time,
    /// No method had more to offer.
    Methods,
}
