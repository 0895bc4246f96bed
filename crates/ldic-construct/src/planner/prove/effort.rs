//! How hard proofs are looked for.

use ldic_bounds::lower::MAX_PATTERN_RECEIVERS;

use crate::demands::Demands;
use crate::effort::{LARGEST_TABULATED, Purpose, share};

/// The ways to prove a bound, in order of cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::planner) enum Method {
    /// Level 1: acyclic sets, and who reads what.
    Patterns,
    /// Entropies of the whole broadcast.
    Broadcast,
    /// Level 2: entropies of what each receiver reads.
    Queries,
    /// Level 3: also of what each pair both read.
    Shared,
}

impl Method {
    pub(super) const ALL: [Self; 4] =
        [Self::Patterns, Self::Broadcast, Self::Queries, Self::Shared];
}

/// The effort that one round on one piece gives to proofs.
#[derive(Clone, Debug)]
pub(crate) struct ProofEffort {
    /// Whether the bounds that need no program can add to the programs'.
    pub(super) closed_forms: bool,
    /// The strongest method of proof.
    pub(super) strongest: Method,
    /// The most receivers of a subproblem for levels 2 and 3.
    pub(super) entropy_receivers: usize,
    /// The share of the time for each method.
    pub(super) proving: f64,
}

impl ProofEffort {
    pub(crate) fn of(demands: &Demands, purpose: Purpose, round: usize) -> Self {
        let size = demands.order().max(demands.receivers());
        Self {
            closed_forms: demands.is_unicast && size > MAX_PATTERN_RECEIVERS,
            strongest: match purpose {
                _ if size > LARGEST_TABULATED => Method::Patterns,
                Purpose::OtherField => Method::Patterns,
                Purpose::OneScheme => Method::Broadcast,
                _ if round == 0 => Method::Queries,
                _ => Method::Shared,
            },
            entropy_receivers: if round == 0 { 5 } else { usize::MAX },
            proving: if round == 0 { share::ATTEMPT } else { share::NEARLY_ALL },
        }
    }
}
