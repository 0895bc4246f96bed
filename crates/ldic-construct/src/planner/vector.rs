//! Vector codes, guided by the lower bound.
//!
//! Where a lower-bound program is tight, its solution says who would read what in a code that met
//! it, and the denominators give the number of subpackets. A SAT solver looks for that code.
//!
//! A corner of the curve is often a mixture of simpler, lopsided codes. To find those, the program
//! is solved again at the time-sharing program's tolls, which makes it the pricing step of column
//! generation.

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::lower::{EntropyProgram, Level};
use ldic_code::{Budget, Rational};
use ldic_field::Field;
use ldic_graph::Search;
use ldic_search::decoding::decoding_with_queries;

use super::master::{Aim, Master};

use super::workshop::Workshop;

/// The name credited with these codes.
const VECTOR_SEARCH: &str = "vector-search";

const MOST_PARTS: usize = 8;
const GUESSES: u64 = 8;
const CONFLICTS: usize = 3000;

/// How many patterns in a row may fail at one budget.
const PATIENCE: usize = 4;

/// The readers of each symbol, as bit masks, for a number of parts.
type Queries = (usize, Vec<u32>);

impl<F: Field> Workshop<'_, F> {
    /// Adds codes that narrow the gap at these budgets.
    pub(super) fn search_vector_codes(&mut self, budgets: &[Budget], search: &Search) {
        let (digraph, order) = (self.task.digraph(), self.task.order());
        let (mut tried, mut rng) = (Vec::new(), Rng::with_seed(search.seed()));
        let hints = std::mem::take(&mut self.prover.hints);
        let each = Budget::Each(vec![Rational::ONE; order]);
        let program =
            EntropyProgram::new(digraph, &(0..order).collect_vec(), &Level::Queries, &each, search);
        for budget in budgets {
            let bound = self.prover.at(budget);
            let tight = hints
                .iter()
                .filter(|hint| hint.0 == *budget && hint.1.certificate.line.at(budget) == bound);
            let mut patterns: Vec<_> = tight.map(|hint| hint.1.pattern.clone()).collect();
            let mut master = Master::new(&self.pool, &Aim::Rate(budget.clone()));
            let mut failures = 0;
            while failures < PATIENCE
                && master.simplex.solve(search).is_ok_and(|rate| rate > bound.to_f64() + 1e-9)
                && let Some(prices) = master.prices(0)
                && let toll = prices
                    .toll
                    .iter()
                    .map(|toll| {
                        (toll + 0.01) * (1.0 + 0.1 * (1 + failures) as f64 * (rng.f64() - 0.5))
                    })
                    .collect_vec()
                && let Some(pattern) =
                    patterns.pop().or_else(|| program.as_ref()?.cheapest_pattern(&toll, search))
            {
                let queries = self.queries(&pattern).filter(|queries| !tried.contains(queries));
                let found =
                    queries.as_ref().is_some_and(|queries| self.add_code_with(queries, search));
                failures = if found { 0 } else { failures + 1 };
                tried.extend(queries);
                master.sync(&self.pool);
            }
        }
    }

    fn queries(&self, pattern: &[(u32, f64)]) -> Option<Queries> {
        let is_whole = |&parts: &usize| {
            pattern.iter().all(|entry| (entry.1 * parts as f64 + 0.03).fract() < 0.06)
        };
        let parts = (1..=MOST_PARTS.min(self.most_parts())).find(is_whole)?;
        let symbols = |&(readers, share): &(u32, f64)| {
            std::iter::repeat_n(readers, (share * parts as f64).round() as usize)
        };
        Some((parts, pattern.iter().flat_map(symbols).collect()))
    }

    /// Whether the pool gained a code with these queries.
    fn add_code_with(&mut self, (parts, readers): &Queries, search: &Search) -> bool {
        let (digraph, known) = (self.task.digraph(), self.pool.len());
        let found = (0..GUESSES).find_map(|guess| {
            decoding_with_queries(digraph, *parts, readers, CONFLICTS, &search.fork(guess))
        });
        let subcode = found.and_then(|decoding| decoding.subcode(digraph, self.task.field()));
        subcode.and_then(|subcode| self.pool.add(subcode, VECTOR_SEARCH)) == Some(known)
    }
}
