//! Flat lines, from the entropies of the whole broadcast.

use ldic_bounds::lower::{Level, MAX_POLYMATROID_RECEIVERS, polymatroid_bound};
use ldic_code::Certificate;
use ldic_core::Search;
use ldic_field::Field;

use super::attempts::{in_turn, is_left_to_cliques};
use super::entropy::by_entropies;
use crate::task::{Cost, Gap, Prover, Task};

/// Up to this many receivers, a program can have an unknown for every set.
const LARGEST_WHOLE: usize = 12;

/// The pairs of chosen sets in a first look, and in later rounds past that size.
const PAIRS: [usize; 2] = [150_000, 1_000_000];

#[derive(PartialEq)]
struct Pairs(usize);

pub(crate) struct ChosenSets;

impl<F: Field> Prover<F> for ChosenSets {
    fn name(&self) -> &'static str {
        "chosen-sets"
    }

    fn summary(&self) -> &'static str {
        "Shannon's inequalities for the broadcast, on a growing family of sets"
    }

    fn cost(&self, task: &Task<F>) -> Option<Cost> {
        // Past that size, a first look is quicker than the patterns are.
        let is_first = task.order() > LARGEST_WHOLE && task.effort().round == 0;
        let applies = task.is_unicast() && task.order() <= MAX_POLYMATROID_RECEIVERS;
        applies.then_some(if is_first { Cost::Slight } else { Cost::Moderate })
    }

    fn certificates(&self, task: &Task<F>, gap: &Gap, search: &Search) -> Vec<Certificate> {
        let pairs = PAIRS[usize::from(task.order() > LARGEST_WHOLE && task.effort().round > 0)];
        let (pairs, flat) =
            ((!is_left_to_cliques(task, gap)).then_some(Pairs(pairs)), gap.for_flat_line());
        in_turn(pairs, task, &flat, search, |&Pairs(most)| {
            polymatroid_bound(task.digraph(), &flat.rate, most, search)
        })
    }
}

pub(crate) struct AllSets;

impl<F: Field> Prover<F> for AllSets {
    fn name(&self) -> &'static str {
        "broadcast"
    }

    fn summary(&self) -> &'static str {
        "the same on all sets, for any demands"
    }

    fn cost(&self, task: &Task<F>) -> Option<Cost> {
        (task.demands().receivers() <= LARGEST_WHOLE).then_some(Cost::Moderate)
    }

    fn certificates(&self, task: &Task<F>, gap: &Gap, search: &Search) -> Vec<Certificate> {
        let program = (Level::Broadcast, (0..task.demands().receivers()).collect());
        by_entropies(
            (!is_left_to_cliques(task, gap)).then_some(program),
            task,
            &gap.for_flat_line(),
            search,
        )
    }
}
