//! How hard each step of the planner tries, and how the steps share the time.

use ldic_code::Rational;
use ldic_graph::Problem;

use crate::demands::Demands;
use crate::planner::ProofEffort;

/// Up to this many receivers, every Pareto-optimal binary scalar code is listed.
pub(crate) const LARGEST_LISTED: usize = 6;

/// Up to this many, schemes tabulate all subsets and programs are solved exactly.
pub(crate) const LARGEST_TABULATED: usize = 16;

/// Up to this many, integer programs finish what rounding leaves.
const LARGEST_BRANCHED: usize = 64;

/// Past this many, the time-sharing program is too slow, and restarts take its place.
const LARGEST_MIXED: usize = 400;

/// The same for the rows of general demands, on which restarts lose far more to the program.
const MOST_ROWS: usize = 900;

/// The most subpackets of a design, unless more are allowed and give a proven optimum.
pub(crate) const MOST_SUBPACKETS: usize = 4096;

/// The same by default for a piece that is too large to tabulate.
pub(crate) const PRACTICAL_SUBPACKETS: usize = 64;

/// The same for a corner of its curve, which is there to be compared with a bound. Every number up
/// to 7 divides it.
const CURVE_SUBPACKETS: usize = 420;

/// The most parts of all messages together in a document, which keeps it to tens of megabytes.
pub(crate) const MOST_PARTS: usize = 1_000_000;

/// Past this many messages and wants together, one code takes a good part of a second to make and check.
const VAST: usize = 100_000;

/// The most corners of such a problem's curve.
pub const MOST_VAST_CORNERS: usize = 3;

/// Whether the problem is so large that each code for it counts against the time limit.
pub(crate) fn is_vast(problem: &Problem) -> bool {
    problem.message_count() + problem.want_count() > VAST
}

/// Shares of the time that is left when a step starts. What it does not use goes to the next.
pub(crate) mod share {
    /// A step that usually takes a moment, and that later ones can do without.
    pub(crate) const BRIEF: f64 = 0.1;
    /// One of several tries at the same thing.
    pub(crate) const ATTEMPT: f64 = 0.35;
    /// The main work of a phase, with one other step to follow.
    pub(crate) const MAIN: f64 = 0.65;
    /// A step after which only a quick one has to run.
    pub(crate) const NEARLY_ALL: f64 = 0.93;
    /// With no more than this left of a piece's time, no further round starts.
    pub(crate) const TOO_LITTLE: f64 = 0.03;

    /// The share of the first of this many equal steps.
    pub(crate) fn one_of(steps: usize) -> f64 {
        1.0 / steps as f64
    }
}

/// What a piece is planned for, as far as that sets the effort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The best answer that time allows.
    Best,
    /// The best answer, with no deadline to end a search that has no end of its own.
    Untimed,
    /// What the one scheme that was asked for gives.
    OneScheme,
    /// A look at whether another field has better codes.
    OtherField,
}

/// The effort of one round on one piece.
#[derive(Clone, Debug)]
pub(crate) struct Effort {
    /// Whether components are planned apart.
    pub(crate) splits: bool,
    /// Whether modules and their quotient are, for the product of their codes.
    pub(crate) multiplies: bool,

    /// Whether the schemes list their codes.
    pub(crate) lists: bool,
    /// Whether those include the vector codes of general demands.
    pub(crate) lists_vector_codes: bool,
    /// The share of their time for the chain, which is searched for beside them.
    pub(crate) chaining: f64,
    /// Whether the schemes that need a digraph take part.
    pub(crate) uses_digraph: bool,
    /// Whether they may tabulate all subsets of the receivers.
    pub(crate) tabulates: bool,
    /// Whether they run on all threads.
    pub(crate) parallel: bool,
    /// The steps of the first search for a fitting matrix.
    pub(crate) minrank_steps: usize,
    /// Whether that search goes on for as long as time allows where there is no budget, and
    /// whether it does so under any.
    pub(crate) deepens_unlimited: bool,
    pub(crate) deepens: bool,
    /// Whether the time-sharing program is solved.
    pub(crate) mixes: bool,
    /// How many rounds of pricing in a row may find nothing.
    pub(crate) patience: usize,
    /// Whether local searches start from the subcodes in use.
    pub(crate) refines: bool,
    /// Whether vector codes are looked for that share a symmetry of the problem.
    pub(crate) uses_symmetry: bool,
    /// Whether a wider budget first does all that locality 1 would, so that it cannot do worse.
    pub(crate) cliques_first: bool,
    /// Whether programs find the corners of a curve. Otherwise it is sampled at a few budgets.
    pub(crate) traces: bool,
    /// The most of those. One is enough where no scheme makes use of a budget.
    pub(crate) samples: usize,
    /// Whether the columns of a curve come from passes along it, before its corners are traced.
    pub(crate) explores: bool,
    /// The share of its rate by which a corner must lie below the chord of its neighbours.
    pub(crate) corner_depth: Rational,
    /// How many searches for a vector code in a row may find nothing.
    pub(crate) vector_runs: usize,

    /// The most subpackets of a code that is not proven optimal, unless the request has a limit.
    pub(crate) subpackets: usize,
    /// The most batches of designs that schemes make from nothing.
    pub(crate) restarts: u64,
    /// The share of the time for those.
    pub(crate) restarting: f64,
    /// The subpackets that a mixture is first rounded to, in 64ths of the most allowed. Schemes
    /// complete these designs.
    pub(crate) dives: &'static [usize],
    /// How many further numbers of subpackets are tried, the most promising first.
    pub(crate) roundings: usize,
    /// The nodes of branch and bound for each.
    pub(crate) nodes: usize,
    /// Whether an optimal code is traded for one with fewer subpackets or plainer schemes.
    pub(crate) simplifies: bool,

    /// How hard proofs are looked for.
    pub(crate) proofs: ProofEffort,

    /// Whether a gap is reason enough for another round. Otherwise it takes a gain in this one.
    pub(crate) has_more: bool,
    /// Whether a gain is reason enough.
    pub(crate) follows_gains: bool,
}

impl Effort {
    /// The effort for these demands, with even or uneven parts.
    pub(crate) fn of(demands: &Demands, is_even: bool, purpose: Purpose, round: usize) -> Self {
        let (size, rows) =
            (demands.order().max(demands.receivers()), demands.order() + demands.receivers());
        let mixes = if demands.is_unicast { size <= LARGEST_MIXED } else { rows <= MOST_ROWS };
        let proofs = ProofEffort::of(demands, purpose, round);
        let mut effort = Self::new(size, mixes, purpose, round, proofs);
        if !demands.is_unicast {
            (effort.splits, effort.vector_runs) = (false, 0);
            (effort.deepens, effort.deepens_unlimited, effort.refines) = (false, false, false);
            (effort.multiplies, effort.uses_symmetry) = (false, false);
            effort.lists_vector_codes = effort.tabulates && round == 1;
            effort.lists = demands.order() > 0 && (effort.lists || effort.lists_vector_codes);
            effort.chaining = if effort.tabulates { share::ATTEMPT } else { share::BRIEF };
            effort.uses_digraph = size <= LARGEST_MIXED || purpose == Purpose::OneScheme;
            // A scheme that only completes drafts needs one, however small the problem is.
            effort.restarts = effort.restarts.max(u64::from(purpose == Purpose::OneScheme));
        }
        if !effort.mixes && !effort.uses_digraph {
            effort.samples = 1;
        }
        if !is_even {
            // On a fine grid, one dive loses next to nothing.
            (effort.dives, effort.roundings, effort.nodes) = (&[64], 0, 0);
            effort.simplifies = false;
        }
        effort
    }

    /// Round 0 does all that is quick, round 1 adds the costly proofs and vector codes, and later
    /// ones search for as long as there is time.
    fn new(
        receivers: usize,
        mixes: bool,
        purpose: Purpose,
        round: usize,
        proofs: ProofEffort,
    ) -> Self {
        let tabulates = receivers <= LARGEST_TABULATED;
        let is_thorough = matches!(purpose, Purpose::Best | Purpose::Untimed);
        let splits = receivers > LARGEST_LISTED && purpose != Purpose::OneScheme;
        let growth = round.clamp(1, 8);
        Self {
            splits,
            multiplies: splits && mixes && round == 0,

            lists: round == 0,
            lists_vector_codes: false,
            chaining: share::ATTEMPT,
            uses_digraph: true,
            tabulates,
            parallel: !tabulates,
            minrank_steps: if purpose == Purpose::OneScheme { 1 << 22 } else { 1 << 13 },
            deepens_unlimited: purpose == Purpose::Best,
            deepens: purpose == Purpose::Best && round > 1,
            mixes,
            patience: if tabulates { 2 * growth } else { 12 },
            cliques_first: !tabulates && round == 0 && purpose != Purpose::OneScheme,
            traces: tabulates,
            refines: (LARGEST_LISTED + 2..=LARGEST_BRANCHED).contains(&receivers),
            uses_symmetry: purpose == Purpose::OneScheme || round > 0 && receivers > LARGEST_LISTED,
            explores: false,
            corner_depth: Rational::ZERO,
            samples: usize::MAX,
            vector_runs: if tabulates && is_thorough && round > 0 { 100 * growth } else { 0 },

            subpackets: if tabulates { MOST_SUBPACKETS } else { PRACTICAL_SUBPACKETS },
            restarts: if mixes { u64::from(!tabulates && round == 0) } else { u64::MAX },
            restarting: if mixes { share::BRIEF } else { 1.0 },
            dives: if tabulates { &[] } else { &[64, 60, 63, 48, 24, 12, 6, 1] },
            roundings: 64,
            nodes: if receivers <= LARGEST_BRANCHED { 2000 } else { 0 },
            simplifies: tabulates,

            proofs,

            has_more: round < if purpose == Purpose::Best { 2 } else { usize::from(is_thorough) },
            follows_gains: purpose == Purpose::Best,
        }
    }

    /// The effort for a whole curve. Past the tables, its columns come from passes along it, and its
    /// corners from one dive each, on a grid so fine that little is lost.
    pub(crate) fn for_curve(self) -> Self {
        if self.tabulates || !self.refines {
            return self;
        }
        Self {
            explores: true,
            corner_depth: Rational::ratio(1, 1000),
            patience: 0,
            deepens: false,
            subpackets: CURVE_SUBPACKETS,
            dives: &[64],
            roundings: 2,
            nodes: 0,
            ..self
        }
    }

    /// The effort for a piece whose components have had their own. A large one only looks for
    /// codes across them, if arcs join them.
    pub(crate) fn after_components(self, are_joined: bool) -> Self {
        Self {
            multiplies: false,
            lists: self.lists && self.tabulates,
            patience: if self.tabulates || are_joined { self.patience } else { 0 },
            cliques_first: false,
            restarts: 0,
            ..self
        }
    }
}
