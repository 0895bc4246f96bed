//! What the atlas keeps of one problem, once its codes and certificates are checked.

use std::collections::BTreeSet;
use std::time::Duration;

use anyhow::Result;
use itertools::Itertools;
use ldic::{Answer, Solver};
use ldic_code::{Curve, Inequality, LinearCode, Measure, Proof, Step, Tradeoff};
use ldic_field::Gf;
use ldic_graph::Problem;

use crate::clock::timed;

/// A check that seems slower than its search is usually a thread that lost its core.
const REMEASUREMENTS: usize = 5;

pub(super) struct Entry {
    pub(super) problem: String,
    pub(super) upper: Curve,
    pub(super) lower: Curve,
    /// The strongest kind of proof under the lower curve.
    pub(super) converse: Converse,
    pub(super) has_vector_code: bool,
    pub(super) has_other_field: bool,
    pub(super) finding: Duration,
    pub(super) checking: Duration,
    pub(super) is_slower_to_check: bool,
}

/// The kinds of proof, from the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Converse {
    Patterns,
    Broadcast,
    Queries,
    Shared,
}

impl Converse {
    pub(super) const ALL: [Self; 4] =
        [Self::Patterns, Self::Broadcast, Self::Queries, Self::Shared];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Patterns => "query patterns (level 1)",
            Self::Broadcast => "entropy of the whole broadcast",
            Self::Queries => "entropy of the queries (level 2)",
            Self::Shared => "entropy of shared symbols (level 3)",
        }
    }

    fn of_proof(proof: &Proof) -> Self {
        match proof {
            Proof::Entropy { steps, .. } => steps.iter().map(Self::of_step).max(),
            _ => None,
        }
        .unwrap_or(Self::Patterns)
    }

    fn of_step(step: &Step) -> Self {
        let families = match &step.inequality {
            Inequality::Shannon { a, b, given } => vec![&a.symbols, &b.symbols, &given.symbols],
            Inequality::Count { symbols, given } => vec![symbols, &given.symbols],
            _ => return Self::Patterns,
        };
        match families.into_iter().flatten().map(Vec::len).max() {
            None | Some(0) => Self::Broadcast,
            Some(1) => Self::Queries,
            Some(_) => Self::Shared,
        }
    }
}

impl Entry {
    pub(super) fn solve(problem: &Problem, measure: Measure, limit: Duration) -> Result<Self> {
        let solver = Solver::new().with_time_limit(limit).with_threads(1);
        let attempt = || -> Result<(Tradeoff, Duration, Duration)> {
            let (answer, time) = timed(|| solver.tradeoff(problem, measure));
            let Answer { document, check_time, .. } = answer?;
            Ok((document, time - check_time, check_time))
        };
        let (curve, finding, checking) = attempt()?;
        let mut least = (finding, checking);
        for _ in 0..REMEASUREMENTS {
            if least.1 > least.0 {
                let (_, finding, checking) = attempt()?;
                least = (least.0.min(finding), least.1.min(checking));
            }
        }
        let codes = || curve.upper.iter().map(|corner| &corner.code);
        let proofs = curve.certificates.iter().map(|proven| Converse::of_proof(&proven.proof));
        Ok(Self {
            problem: spelt(problem),
            upper: curve.upper_curve(),
            lower: curve.lower.clone(),
            converse: proofs.max().unwrap_or(Converse::Patterns),
            has_vector_code: codes().any(|code| is_vector_code(&code.code)),
            has_other_field: codes().any(|code| *code.code.field() != Gf::BINARY),
            finding,
            checking,
            is_slower_to_check: least.1 > least.0,
        })
    }

    pub(super) fn is_exact(&self) -> bool {
        self.upper == self.lower
    }
}

/// The problem as `ldic` takes it.
pub(super) fn spelt(problem: &Problem) -> String {
    match problem.sizes() {
        Some(sizes) => format!("{problem} --sizes {}", sizes.iter().join(",")),
        None => problem.to_string(),
    }
}

/// Whether its symbols link two parts of one message, which time sharing of scalar codes never does.
fn is_vector_code(code: &LinearCode) -> bool {
    let mut linked: Vec<BTreeSet<_>> = Vec::new();
    for terms in code.symbols() {
        let mut parts: BTreeSet<_> = terms.iter().map(|term| (term.message, term.part)).collect();
        let met = linked.extract_if(.., |other| !other.is_disjoint(&parts)).collect_vec();
        parts.extend(met.into_iter().flatten());
        linked.push(parts);
    }
    linked.iter().any(|parts| !parts.iter().map(|part| part.0).all_unique())
}

#[cfg(test)]
mod tests {
    use ldic_code::Joint;
    use ldic_core::Rational;
    use ldic_graph::Receiver;

    use super::*;

    #[test]
    fn time_sharing_is_no_vector_code() {
        let has_vector_code = |text: &str, sizes: [u64; 3]| {
            let problem = text.parse::<Problem>().unwrap().with_sizes(sizes).unwrap();
            Entry::solve(&problem, Measure::Max, Duration::MAX).unwrap().has_vector_code
        };
        assert!(!has_vector_code("cycle:3", [1, 1, 1]) && !has_vector_code("cycle:3", [3, 2, 1]));
        // At locality 1 scalar codes need rate 3, and two parts give 5/2.
        assert!(has_vector_code("(1|2),(1|3),(2|3),(2,3|1)", [1, 1, 1]));
    }

    #[test]
    fn a_proof_is_as_strong_as_its_largest_group() {
        let kind = |groups: &[&[usize]]| {
            let count = |group: &&[usize]| Step {
                weight: Rational::ONE,
                inequality: Inequality::Count {
                    symbols: vec![group.iter().copied().map(Receiver::new).collect()],
                    given: Joint::default(),
                },
            };
            let steps = groups.iter().map(count).collect();
            Converse::of_proof(&Proof::Entropy { receivers: Vec::new(), steps })
        };
        assert_eq!(kind(&[&[]]), Converse::Broadcast);
        assert_eq!(kind(&[&[], &[0], &[1]]), Converse::Queries);
        assert_eq!(kind(&[&[0, 1], &[2]]), Converse::Shared);
    }
}
