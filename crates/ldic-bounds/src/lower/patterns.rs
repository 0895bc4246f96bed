//! Level 1: the query-pattern program.
//!
//! The columns are acyclic sets and prices, and there is a row for each pattern of readers. Both
//! grow as `2ⁿ`, so past a few receivers only those that turn out to matter are generated.

use ldic_code::{Budget, Certificate, Line, Proof, Rational};
use ldic_graph::{Digraph, Search};
use ldic_lp::{Program, Simplex};

use super::subproblem::{Mask, Subproblem};
use super::{Converse, acyclic_step};

/// The most members that [`pattern_bound`] takes.
pub const MAX_PATTERN_RECEIVERS: usize = 14;

/// Up to this many members, the whole program is written out at once.
const WRITTEN_OUT: usize = 6;

/// The best line that sums of acyclic-set inequalities give at this budget.
pub fn pattern_bound(
    digraph: &Digraph,
    members: &[usize],
    budget: &Budget,
    search: &Search,
) -> Option<Converse> {
    let subproblem = (1..=MAX_PATTERN_RECEIVERS)
        .contains(&members.len())
        .then(|| Subproblem::new(digraph, members))?;
    let (everyone, acyclic, limits) =
        (subproblem.everyone(), subproblem.acyclic_sets(), subproblem.limits(budget));
    let first = |mask: &Mask| subproblem.order() <= WRITTEN_OUT || mask.count_ones() == 1;
    let mut patterns: Vec<_> = (1..everyone).filter(first).chain([everyone]).collect();
    let mut sets: Vec<_> =
        (1..=everyone).filter(|set| first(set) && acyclic[*set as usize]).collect();
    loop {
        let mut simplex = Simplex::new(Program::new(vec![Rational::ONE; patterns.len()]));
        for (group, limit) in &limits {
            simplex.add_column(
                limit.clone(),
                entries(&patterns, |readers| -i64::from((readers & group).count_ones())),
            );
        }
        let mut written = 0;
        let pattern = loop {
            for &set in &sets[written..] {
                simplex.add_column(
                    -Rational::from(set.count_ones()),
                    entries(&patterns, |readers| (readers & set != 0).into()),
                );
            }
            written = sets.len();
            simplex.solve(search).ok()?;
            let pattern: Vec<_> = patterns
                .iter()
                .copied()
                .zip(simplex.prices())
                .filter(|entry| entry.1 > 0.0)
                .collect();
            let read = meeting(everyone, pattern.iter().copied());
            sets.extend(worst(everyone, |set| {
                if acyclic[set as usize] {
                    f64::from(set.count_ones()) - read[set as usize]
                } else {
                    0.0
                }
            }));
            if sets.len() == written {
                break pattern;
            }
        };
        let (prices, weights): (Vec<_>, Vec<_>) =
            simplex.solution().into_iter().partition(|entry| entry.0 < limits.len());
        let counted = meeting(
            everyone,
            weights.into_iter().map(|(column, weight)| (sets[column - limits.len()], weight)),
        );
        let paid = |readers: Mask| {
            prices
                .iter()
                .map(|&(group, price)| price * f64::from((readers & limits[group].0).count_ones()))
                .sum::<f64>()
        };
        let violated = worst(everyone, |readers| counted[readers as usize] - paid(readers) - 1.0);
        if violated.is_empty() {
            let (prices, weights): (Vec<_>, Vec<_>) = simplex
                .exact_solution(search)?
                .into_iter()
                .partition(|entry| entry.0 < limits.len());
            let weights: Vec<_> = weights
                .into_iter()
                .map(|(column, weight)| (sets[column - limits.len()], weight))
                .collect();
            let line = Line {
                constant: weights
                    .iter()
                    .map(|(set, weight)| weight * Rational::from(set.count_ones()))
                    .sum(),
                prices: subproblem
                    .prices(prices.into_iter().map(|(group, price)| (limits[group].0, price))),
            };
            let steps = weights
                .into_iter()
                .map(|(set, weight)| acyclic_step(weight, subproblem.named(set)))
                .collect();
            return Some(Converse {
                certificate: Certificate::new(line, Proof::Patterns(steps)),
                pattern,
            });
        }
        patterns.extend(violated);
    }
}

fn entries(patterns: &[Mask], entry: impl Fn(Mask) -> i64) -> Vec<(usize, i64)> {
    patterns
        .iter()
        .map(|&readers| entry(readers))
        .enumerate()
        .filter(|entry| entry.1 != 0)
        .collect()
}

/// For each mask, the total weight of the given masks that meet it.
fn meeting(everyone: Mask, weighted: impl Iterator<Item = (Mask, f64)>) -> Vec<f64> {
    let mut within = vec![0.0; everyone as usize + 1];
    weighted.for_each(|(mask, weight)| within[mask as usize] += weight);
    for bit in (0..everyone.count_ones()).map(|k| 1 << k) {
        (0..within.len())
            .filter(|mask| mask & bit != 0)
            .for_each(|mask| within[mask] += within[mask ^ bit]);
    }
    within.iter().rev().map(|outside| within[everyone as usize] - outside).collect()
}

/// The few dozen masks whose constraints are broken the most, for their size.
fn worst(everyone: Mask, excess: impl Fn(Mask) -> f64) -> Vec<Mask> {
    let mut broken: Vec<_> =
        (1..=everyone).map(|mask| (excess(mask), mask)).filter(|entry| entry.0 > 1e-8).collect();
    broken.sort_by(|a, b| {
        (b.0 / f64::from(b.1.count_ones())).total_cmp(&(a.0 / f64::from(a.1.count_ones())))
    });
    broken.into_iter().take(40).map(|entry| entry.1).collect()
}
