//! How hard proofs are looked for.

use ldic_bounds::lower::MAX_PATTERN_RECEIVERS;

use crate::demands::Demands;
use crate::effort::{LARGEST_TABULATED, Purpose, share};

/// Up to this many receivers, the broadcast's program has an unknown for every set.
const LARGEST_BROADCAST: usize = 12;

/// The pairs of chosen sets in a first look.
pub(super) const FEW_PAIRS: usize = 150_000;

/// The same in later rounds.
const MANY_PAIRS: usize = 1_000_000;

/// The rounds of generating patterns at one budget, in a piece's first round and in later ones.
const FEW_GENERATIONS: usize = 150;
const MANY_GENERATIONS: usize = 600;

/// The ways to prove a bound, in order of cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::planner) enum Method {
    /// Entropies of the whole broadcast on a few chosen sets, where level 1 takes longer.
    FewSets,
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
    pub(super) const ALL: [Self; 5] =
        [Self::FewSets, Self::Patterns, Self::Broadcast, Self::Queries, Self::Shared];

    /// Whether its lines have no prices, and so hold at any locality.
    pub(super) fn is_flat(self) -> bool {
        matches!(self, Self::FewSets | Self::Broadcast)
    }
}

/// The effort that one round on one piece gives to proofs.
#[derive(Clone, Debug)]
pub(crate) struct ProofEffort {
    /// Whether the bounds that need no program can add to the programs'.
    pub(super) closed_forms: bool,
    /// The weakest method of proof and the strongest.
    pub(super) weakest: Method,
    pub(super) strongest: Method,
    /// The most pairs of chosen sets.
    pub(super) pairs: usize,
    /// The rounds of generating patterns at one budget, if level 1 is solved that way.
    pub(super) generations: Option<usize>,
    /// Whether levels 2 and 3 are tried on the subproblem that mixtures find hardest.
    pub(super) finds_subproblems: bool,
    /// The most receivers of a subproblem for those levels.
    pub(super) entropy_receivers: usize,
    /// The share of the time for each method.
    pub(super) proving: f64,
}

impl ProofEffort {
    pub(crate) fn of(demands: &Demands, purpose: Purpose, round: usize) -> Self {
        let (size, is_unicast) = (demands.order().max(demands.receivers()), demands.is_unicast);
        let is_past_tables = is_unicast && size > MAX_PATTERN_RECEIVERS;
        let generations = if round == 0 { FEW_GENERATIONS } else { MANY_GENERATIONS };
        Self {
            closed_forms: is_past_tables,
            weakest: if size > LARGEST_BROADCAST { Method::FewSets } else { Method::Patterns },
            strongest: match purpose {
                Purpose::OtherField => Method::Patterns,
                Purpose::OneScheme => Method::Broadcast,
                _ if round == 0 => Method::Queries,
                _ => Method::Shared,
            },
            pairs: if round == 0 { FEW_PAIRS } else { MANY_PAIRS },
            generations: (is_past_tables && purpose != Purpose::OtherField).then_some(generations),
            finds_subproblems: is_unicast && size <= LARGEST_TABULATED,
            entropy_receivers: if round == 0 { 5 } else { usize::MAX },
            proving: if round == 0 { share::ATTEMPT } else { share::NEARLY_ALL },
        }
    }
}
