//! Plans for large problems: rounding or colouring, and then packing the cliques into rings.

use std::collections::BTreeMap;

use fastrand::Rng;
use ldic_bounds::good_colouring;
use ldic_code::{Budget, Rational, Subcode};
use ldic_field::Field;
use ldic_graph::{Search, vertex_set};
use ldic_search::rings::{Ring, pack_rings};
use rayon::prelude::*;

use super::allowance::Allowance;
use super::master::Master;
use super::plan::{Plan, best};
use super::pool::{deliver, excess};
use super::workshop::Workshop;
use crate::Goal;
use crate::rings::path_code;
use crate::schemes::{COLOURING, RINGS};

/// Restarts come in batches of this size, and end after this many batches without gain.
const BATCH: u64 = 4;
const PATIENCE: usize = 4;

/// A plan whose new subcodes are not in the pool yet, so that threads can work side by side.
struct Draft<F: Field> {
    parts: usize,
    kept: Vec<(usize, usize)>,
    new: Vec<(Subcode<F>, usize)>,
}

impl<F: Field> Workshop<'_, F> {
    fn uses_scheme(&self, name: &str) -> bool {
        self.schemes.iter().any(|scheme| scheme.name() == name)
    }

    fn uses_cliques(&self) -> bool {
        self.uses_scheme(COLOURING) || self.uses_scheme(RINGS)
    }

    /// Rounds the master's solution at several numbers of parts, the most first.
    pub(super) fn rounded_plans(
        &mut self,
        master: &Master,
        budget: &Budget,
        most: usize,
        search: &Search,
    ) -> Vec<Plan> {
        let step = budget_step(budget, most.min(8));
        let mut counts: Vec<_> = [64, 60, 63, 48, 24, 12, 6, 1]
            .into_iter()
            .map(|share| (most * share / 64 / step * step).max(1))
            .collect();
        counts.dedup();
        let round = |(index, &parts): (usize, &usize)| {
            if index > 0 && search.is_over() {
                return None;
            }
            let mut master = master.clone();
            master.demand(&vec![parts; self.pool.order], master.allowance.clone().for_parts(parts));
            let plan = self.dive(master, parts, &search.share(0.7));
            Some((index, self.with_rings(&plan, Vec::new(), budget, search)))
        };
        let mut drafts: Vec<_> = counts.iter().enumerate().par_bridge().filter_map(round).collect();
        drafts.sort_by_key(|draft| draft.0);
        drafts.into_iter().map(|draft| self.adopt(draft.1)).collect()
    }

    /// Restarts a cover by cliques and rings until it stops improving or its rate is `enough`.
    pub(super) fn packed_plan(
        &mut self,
        budget: &Budget,
        most: usize,
        enough: &Rational,
        search: &Search,
    ) -> Option<Plan> {
        let (goal, parts) = (Goal::LeastRate(budget.clone()), budget_step(budget, most.min(8)));
        let (mut found, mut failures) = (self.coloured_plan(budget, most, search), 0);
        for batch in 0.. {
            let draft = |stream: u64| {
                let search = search.fork(batch * BATCH + stream);
                (batch + stream == 0 || !search.is_over())
                    .then(|| self.first_draft(parts, budget, 1 << batch.min(8), &search))
            };
            let drafts: Vec<_> = (0..BATCH).into_par_iter().filter_map(draft).collect();
            let before = found.as_ref().map(Plan::rate);
            found = best(
                found.into_iter().chain(drafts.into_iter().map(|draft| self.adopt(draft))),
                &goal,
            );
            let rate = found.as_ref()?.rate();
            failures = if Some(&rate) == before.as_ref() { failures + 1 } else { 0 };
            if failures == PATIENCE || rate <= *enough || search.is_over() {
                break;
            }
        }
        found
    }

    /// The fractional colouring with rings, if it takes at most `most` parts.
    fn coloured_plan(&mut self, budget: &Budget, most: usize, search: &Search) -> Option<Plan> {
        let task = self.uses_scheme(COLOURING).then_some(self.task)?;
        let share = |(weight, class): &(Rational, Vec<usize>)| {
            Some((self.pool.add(Subcode::clique(task.field(), class), COLOURING)?, weight.clone()))
        };
        let shares: Vec<_> = task.colouring(search).classes.iter().filter_map(share).collect();
        let plan = Plan::of_mixture(&self.pool, &shares, most)?;
        let draft = self.with_rings(&plan, Vec::new(), budget, &search.share(0.5));
        Some(self.adopt(draft))
    }

    fn first_draft(
        &self,
        parts: usize,
        budget: &Budget,
        effort: usize,
        search: &Search,
    ) -> Draft<F> {
        if self.uses_cliques() {
            let classes = good_colouring(
                self.task.interference(),
                20_000 * effort * self.pool.order.min(1000),
                &search.share(0.4),
            );
            return self.with_rings(
                &Plan::new(&self.pool, parts, Vec::new()),
                classes,
                budget,
                search,
            );
        }
        // One scheme alone: its subcodes, greedily by what they save for each receiver.
        let mut numbers: Vec<_> = (self.pool.order..self.pool.len()).collect();
        Rng::with_seed(search.seed()).shuffle(&mut numbers);
        let subcodes = &self.pool.subcodes;
        numbers.sort_by_cached_key(|&number| {
            Rational::ratio(
                subcodes[number].length(),
                subcodes[number].shares().map(|share| share.1).sum::<usize>(),
            )
        });
        let (mut missing, mut allowance) = (
            vec![parts; self.pool.order],
            Allowance::new(budget, self.pool.order).for_parts(parts),
        );
        let mut kept = Vec::new();
        for number in numbers {
            while subcodes[number].shares().all(|(vertex, parts, _)| parts <= missing[vertex])
                && allowance.spend(excess(&subcodes[number]))
            {
                deliver(&subcodes[number], 1, &mut missing);
                kept.push((number, 1));
            }
        }
        Draft { parts, kept, new: Vec::new() }
    }

    /// Fills what the plan leaves out with these classes, and packs all cliques into rings as far
    /// as the budget allows.
    fn with_rings(
        &self,
        plan: &Plan,
        classes: Vec<Vec<usize>>,
        budget: &Budget,
        search: &Search,
    ) -> Draft<F> {
        let (field, parts) = (self.task.field(), plan.parts);
        let mut allowance = Allowance::new(budget, self.pool.order).for_parts(parts);
        let (single, kept): (Vec<_>, Vec<_>) =
            plan.uses.iter().partition(|entry| self.pool.subcodes[entry.0].length() == 1);
        let mut missing = vec![parts; self.pool.order];
        for subcode in kept
            .iter()
            .flat_map(|&(number, count)| std::iter::repeat_n(&self.pool.subcodes[number], count))
        {
            allowance.spend(excess(subcode));
            deliver(subcode, 1, &mut missing);
        }
        let offered = single.into_iter().map(|(number, count): (usize, usize)| {
            (self.pool.subcodes[number].shares().map(|share| share.0).collect(), count)
        });
        let mut cliques =
            trimmed(offered.chain(classes.into_iter().map(|class| (class, parts))), &mut missing);
        cliques.extend(self.leftover_cliques(missing));
        Rng::with_seed(search.seed()).shuffle(&mut cliques);

        let mut new = Vec::new();
        if self.uses_scheme(RINGS) && !matches!(allowance, Allowance::Nothing) {
            for (ring, count) in pack_rings(self.task.digraph(), &mut cliques, search) {
                let paths = affordable_paths(&ring, count, &mut allowance);
                let unused = count - paths.values().sum::<usize>();
                cliques.extend(ring.cliques().iter().map(|clique| (clique.clone(), unused)));
                new.extend(
                    paths.into_iter().map(|(first, count)| (path_code(field, &ring, first), count)),
                );
            }
        }
        new.extend(
            cliques
                .into_iter()
                .filter(|left| left.1 > 0)
                .map(|(clique, count)| (Subcode::clique(field, &clique), count)),
        );
        Draft { parts, kept, new }
    }

    /// Greedy cliques for the parts that are still missing, the neediest receivers first.
    fn leftover_cliques(&self, mut missing: Vec<usize>) -> Vec<(Vec<usize>, usize)> {
        let (graph, mut cliques) = (self.task.interference(), Vec::new());
        let largest = if self.uses_cliques() { usize::MAX } else { 1 };
        let mut needy =
            vertex_set(missing.len(), (0..missing.len()).filter(|&vertex| missing[vertex] > 0));
        while !needy.is_clear() {
            let (mut joinable, mut clique) = (needy.clone(), Vec::new());
            while let Some(next) = joinable
                .ones()
                .max_by_key(|&vertex| missing[vertex])
                .filter(|_| clique.len() < largest)
            {
                joinable.difference_with(graph.neighbours(next));
                joinable.remove(next);
                clique.push(next);
            }
            let count = clique
                .iter()
                .map(|&vertex| missing[vertex])
                .min()
                .unwrap_or(0)
                .div_ceil(clique.len().min(4));
            for &vertex in &clique {
                missing[vertex] -= count;
                needy.set(vertex, missing[vertex] > 0);
            }
            cliques.push((clique, count));
        }
        cliques
    }

    fn adopt(&mut self, Draft { parts, mut kept, new }: Draft<F>) -> Plan {
        for (subcode, count) in new {
            let scheme = if subcode.length() == 1 { COLOURING } else { RINGS };
            kept.extend(self.pool.add(subcode, scheme).map(|number| (number, count)));
        }
        Plan::new(&self.pool, parts, kept)
    }
}

/// The number of parts, up to `most`, that loses the least of the budget to rounding.
fn budget_step(budget: &Budget, most: usize) -> usize {
    let limit = match budget {
        Budget::Max(limit) => Some(limit),
        Budget::Each(limits) => limits.iter().max_by_key(|limit| limit.denominator()),
        _ => None,
    };
    let loss = |limit: &Rational, parts: usize| {
        limit - (limit * Rational::from(parts)).floor() / Rational::from(parts)
    };
    limit.and_then(|limit| (1..=most).min_by_key(|&parts| loss(limit, parts))).unwrap_or(1)
}

/// The cliques in turn, without the members that have all their parts by then.
fn trimmed(
    offered: impl Iterator<Item = (Vec<usize>, usize)>,
    missing: &mut [usize],
) -> Vec<(Vec<usize>, usize)> {
    let mut cliques = BTreeMap::new();
    for (mut members, mut count) in offered {
        while count > 0 {
            members.retain(|&member| missing[member] > 0);
            let Some(uses) = members.iter().map(|&member| missing[member].min(count)).min() else {
                break;
            };
            members.iter().for_each(|&member| missing[member] -= uses);
            *cliques.entry(members.clone()).or_insert(0) += uses;
            count -= uses;
        }
    }
    cliques.into_iter().collect()
}

/// Pays for up to `count` path codes of the ring, and returns how many start at each clique.
/// The two ends of a path read nothing extra, so they go where the allowance is tightest.
fn affordable_paths(
    ring: &Ring,
    count: usize,
    allowance: &mut Allowance,
) -> BTreeMap<usize, usize> {
    let (cliques, mut paths) = (ring.cliques(), BTreeMap::new());
    let before = |clique: usize| (clique + cliques.len() - 1) % cliques.len();
    for _ in 0..count {
        let room = |clique: usize| {
            cliques[clique]
                .iter()
                .filter_map(|&member| allowance.limits().get(allowance.limit_of(member)?))
                .min()
        };
        let first = (0..cliques.len())
            .min_by_key(|&clique| {
                (room(clique).min(room(before(clique))), room(clique).max(room(before(clique))))
            })
            .unwrap_or(0);
        let mut extra = BTreeMap::new();
        ring.slots()
            .filter(|slot| slot.1 != first && slot.1 != before(first))
            .for_each(|slot| *extra.entry(slot.0).or_insert(0) += 1);
        if !allowance.spend(extra.into_iter()) {
            break;
        }
        *paths.entry(first).or_insert(0) += 1;
    }
    paths
}
