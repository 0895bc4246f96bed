//! Level 1: chains, and who reads what.

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::lower::{MAX_PATTERN_RECEIVERS, PatternProgram, pattern_bound};
use ldic_code::Certificate;
use ldic_core::Search;
use ldic_field::Field;

use super::attempts::{in_turn, needs_prices, with_built};
use crate::task::{Cost, Gap, Prover, Task};

/// Large general demands have their patterns tabulated on this many subproblems, of this many receivers.
const SUBPROBLEMS: usize = 8;
const SUBPROBLEM_RECEIVERS: usize = 11;

/// Generation takes a subproblem of this many receivers.
const MOST_MEMBERS: usize = 40;

/// The rounds of generation at one budget, in a task's first round and in later ones.
const GENERATIONS: [usize; 2] = [150, 600];

#[derive(PartialEq)]
struct Generations(usize);

pub(crate) struct Patterns;

impl<F: Field> Prover<F> for Patterns {
    fn name(&self) -> &'static str {
        "patterns"
    }

    fn summary(&self) -> &'static str {
        "sums of chains over who reads what, from tables of all subsets"
    }

    fn cost(&self, task: &Task<F>) -> Option<Cost> {
        (!is_generated(task)).then_some(Cost::Slight)
    }

    fn certificates(&self, task: &Task<F>, gap: &Gap, search: &Search) -> Vec<Certificate> {
        let (problem, mut rng) = (&task.demands().problem, Rng::with_seed(search.seed()));
        let subproblems = match problem.receiver_count() {
            receivers @ ..=MAX_PATTERN_RECEIVERS => vec![(0..receivers).collect()],
            receivers => (0..SUBPROBLEMS)
                .map_while(|_| {
                    around(task.chain(search), SUBPROBLEM_RECEIVERS, receivers, &mut rng)
                })
                .collect(),
        };
        in_turn(subproblems, task, gap, search, |members| {
            pattern_bound(problem, members, &gap.budget, search)
        })
    }
}

pub(crate) struct GeneratedPatterns;

impl<F: Field> Prover<F> for GeneratedPatterns {
    fn name(&self) -> &'static str {
        "generated-patterns"
    }

    fn summary(&self) -> &'static str {
        "the same from rows and columns that local searches find"
    }

    fn cost(&self, task: &Task<F>) -> Option<Cost> {
        is_generated(task).then_some(Cost::Moderate)
    }

    fn certificates(&self, task: &Task<F>, gap: &Gap, search: &Search) -> Vec<Certificate> {
        let rounds = Generations(GENERATIONS[usize::from(task.effort().round > 0)]);
        let build = || {
            let mut rng = Rng::with_seed(search.seed());
            PatternProgram::new(
                task.digraph(),
                &around(task.chain(search), MOST_MEMBERS, task.order(), &mut rng)?,
            )
        };
        in_turn(
            needs_prices(task, gap).then_some(rounds),
            task,
            gap,
            search,
            |&Generations(rounds)| {
                with_built((), task, gap, search, build, |program| {
                    gap.readers().into_iter().for_each(|readers| program.suggest(readers));
                    program.solve(&gap.budget, &gap.rate, rounds, search)
                })
            },
        )
    }

    fn approximates(&self) -> bool {
        true
    }
}

fn is_generated<F: Field>(task: &Task<F>) -> bool {
    task.is_unicast() && task.order() > MAX_PATTERN_RECEIVERS
}

/// A random subproblem of this size that holds the chain. Only one that is larger can prove more.
fn around(chain: &[usize], size: usize, receivers: usize, rng: &mut Rng) -> Option<Vec<usize>> {
    let others = std::iter::repeat_with(|| rng.usize(..receivers));
    let members = chain.iter().copied().chain(others).unique().take(size.min(receivers));
    (chain.len() < size).then(|| members.sorted().collect())
}
