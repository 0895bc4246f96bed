//! Vector codes, guided by the lower bound.
//!
//! Where a lower-bound program is tight, its solution says who would read what in a code that met
//! it, and the denominators give the number of subpackets. A SAT solver looks for that code.

use ldic_bounds::decoding::decoding_with_queries;
use ldic_field::Field;
use ldic_graph::Search;

use super::workshop::Workshop;

/// The name credited with these codes.
const VECTOR_SEARCH: &str = "vector-search";

const MOST_PARTS: usize = 8;
const GUESSES: u64 = 6;
const CONFLICTS: usize = 5000;

impl<F: Field> Workshop<'_, F> {
    /// Tries the patterns that the prover has gathered where `has_gap` holds for the budget.
    pub(super) fn search_vector_codes(
        &mut self,
        has_gap: impl Fn(&ldic_code::Budget) -> bool,
        search: &Search,
    ) {
        let (digraph, field) = (self.task.digraph(), self.task.field());
        for (budget, converse) in std::mem::take(&mut self.prover.hints) {
            if !has_gap(&budget) || converse.certificate.line.at(&budget) < self.prover.at(&budget)
            {
                continue;
            }
            let is_whole = |&parts: &usize| {
                converse.pattern.iter().all(|entry| (entry.1 * parts as f64 + 0.02).fract() < 0.04)
            };
            let Some(parts) = (2..=MOST_PARTS.min(self.most_parts())).find(is_whole) else {
                continue;
            };
            let readers: Vec<_> = converse
                .pattern
                .iter()
                .flat_map(|&(readers, share)| {
                    std::iter::repeat_n(readers, (share * parts as f64).round() as usize)
                })
                .collect();
            let found = (0..GUESSES).find_map(|guess| {
                decoding_with_queries(digraph, parts, &readers, CONFLICTS, &search.fork(guess))
            });
            if let Some(subcode) = found.and_then(|decoding| decoding.subcode(digraph, field)) {
                self.pool.add(subcode, VECTOR_SEARCH);
            }
        }
    }
}
