//! From the time-sharing program to plans with a given number of subpackets.
//!
//! Diving rounds the program's solution a few columns at a time. Where that falls short of the
//! program's own bound, a small problem goes on to an integer program.

use ldic_code::{Budget, Rational};
use ldic_field::Field;
use ldic_graph::Search;
use ldic_lp::Program;

use super::allowance::Allowance;
use super::master::{Aim, Master, Mixture};
use super::plan::Plan;
use super::pool::{UNCODED, deliver, excess};
use super::workshop::Workshop;
use crate::schemes::COLOURING;
use crate::task::PRACTICAL_SUBPACKETS;

/// Integer programs are tried up to this many receivers, on this many of the best columns.
const LARGEST_BRANCHED: usize = 64;
const MOST_COLUMNS: usize = 1500;

const PLAIN: [&str; 4] = [UNCODED, COLOURING, "cycle", "cycle-cover"];

impl<F: Field> Workshop<'_, F> {
    /// A plan with the mixture's rate within the budget, with as few parts as can be found, if
    /// that is at most `most`. `master` is the program for that budget.
    pub(super) fn exact_plan(
        &self,
        master: &Master,
        mixture: &Mixture,
        budget: &Budget,
        most: usize,
        search: &Search,
    ) -> Option<Plan> {
        let plan = Plan::of_mixture(&self.pool, &mixture.shares, most);
        let rate = &mixture.point.rate;
        let step = rate.denominator().to_integer()?;
        let fewer = (step..plan.as_ref().map_or(most + 1, |plan| plan.parts))
            .step_by(step)
            .take(PRACTICAL_SUBPACKETS);
        let search = search.share(0.5);
        let mut tries = fewer.take_while(|_| !search.is_over());
        tries
            .find_map(|parts| {
                self.integer_plan(
                    master,
                    budget,
                    parts,
                    (rate * Rational::from(parts)).to_integer()?,
                    &search.share(0.3),
                )
            })
            .or(plan)
    }

    /// A plan as good that uses only cliques and cycle codes, if there is one, as those are the
    /// easiest to read and the quickest to run.
    pub(super) fn plainest(&self, plan: Plan, budget: &Budget, search: &Search) -> Plan {
        let is_plain = |number: usize| PLAIN.contains(&self.pool.schemes[number]);
        if self.task.has_one_scheme()
            || !self.task.is_small()
            || plan.uses.iter().all(|entry| is_plain(entry.0))
        {
            return plan;
        }
        let budget =
            if *budget == Budget::Unlimited { &Budget::Max(plan.locality()) } else { budget };
        let master = Master::of_some(&self.pool, &Aim::Rate(budget.clone()), is_plain);
        self.integer_plan(&master, budget, plan.parts, plan.length, &search.share(0.1))
            .unwrap_or(plan)
    }

    /// The plan of least rate with at most `most` parts that beats `best`, or else `best`.
    /// `master` is the program for the budget, and `bound` its cost.
    pub(super) fn capped_plan(
        &self,
        master: &Master,
        bound: f64,
        budget: &Budget,
        most: usize,
        mut best: Plan,
        search: &Search,
    ) -> Plan {
        let hope =
            |parts: usize| Rational::ratio((bound * parts as f64 - 1e-6).ceil() as u64, parts);
        let mut counts: Vec<_> = (1..=most.min(PRACTICAL_SUBPACKETS))
            .chain(most.saturating_sub(PRACTICAL_SUBPACKETS).max(PRACTICAL_SUBPACKETS) + 1..=most)
            .collect();
        counts.sort_by_cached_key(|&parts| (hope(parts), parts));
        for parts in counts.into_iter().take_while(|_| !search.is_over()) {
            let level = best.rate() * Rational::from(parts);
            let longest =
                if parts < best.parts { level.floor() } else { level.ceil() - Rational::ONE };
            if let Some(longest) = longest
                .to_integer()
                .filter(|&longest| hope(parts) <= Rational::ratio(longest, parts))
            {
                best = self
                    .integer_plan(master, budget, parts, longest, &search.share(0.4))
                    .unwrap_or(best);
            }
        }
        best
    }

    /// The plan of least locality at this rate with at most `most` parts that beats `best`, or
    /// else `best`. `bound` is the least locality of any mixture.
    pub(super) fn capped_locality_plan(
        &self,
        rate: &Rational,
        bound: &Rational,
        most: usize,
        mut best: Option<Plan>,
        search: &Search,
    ) -> Option<Plan> {
        let master = Master::new(&self.pool, &Aim::Rate(Budget::Max(2.into())));
        for parts in (1..=most.min(4 * PRACTICAL_SUBPACKETS)).take_while(|_| !search.is_over()) {
            let scale = Rational::from(parts);
            let longest = (rate * &scale)
                .floor()
                .min(&scale * Rational::from(self.pool.order))
                .to_integer()?;
            let least: usize = (bound * &scale).ceil().to_integer()?;
            // Each success tightens the budget, until no plan with these parts meets it.
            loop {
                let reads = best.as_ref().map_or(Some(longest), |plan| {
                    ((plan.locality() * &scale).ceil() - Rational::ONE).to_integer()
                })?;
                let budget = Budget::Max(Rational::ratio(reads, parts));
                let Some(plan) = (reads >= least)
                    .then(|| {
                        self.integer_plan(&master, &budget, parts, longest, &search.share(0.3))
                    })
                    .flatten()
                else {
                    break;
                };
                best = Some(plan);
            }
        }
        best
    }

    /// The shortest plan found with exactly this many parts, if it has at most `longest` symbols.
    /// `master` is a program for a budget of the same kind.
    pub(super) fn integer_plan(
        &self,
        master: &Master,
        budget: &Budget,
        parts: usize,
        longest: usize,
        search: &Search,
    ) -> Option<Plan> {
        let allowance = Allowance::new(budget, self.pool.order).for_parts(parts);
        let same_kind =
            std::mem::discriminant(&allowance) == std::mem::discriminant(&master.allowance);
        let mut master = if same_kind {
            master.clone()
        } else {
            Master::new(&self.pool, &Aim::Rate(budget.clone()))
        };
        master.demand(&vec![parts; self.pool.order], allowance);
        let bound = master.simplex.solve(search).ok()?;
        let shortest =
            Some((bound - 1e-6).ceil() as usize).filter(|&shortest| shortest <= longest)?;
        let mut plan = self.dive(master.clone(), parts, search);
        if plan.length > shortest && self.pool.order <= LARGEST_BRANCHED {
            let room = longest.min(plan.length - 1) as f64 - bound;
            plan = self
                .branch(&master, parts, room, search)
                .filter(|found| found.length < plan.length)
                .unwrap_or(plan);
        }
        (plan.length <= longest).then_some(plan)
    }

    /// Rounds the solution of a master that asks for this many parts.
    pub(super) fn dive(&self, mut master: Master, parts: usize, search: &Search) -> Plan {
        let (mut missing, mut allowance, mut uses) =
            (vec![parts; self.pool.order], master.allowance.clone(), Vec::new());
        loop {
            let solved = master.simplex.solve(search).is_ok();
            let mut solution = master.simplex.solution();
            solution.sort_by(|a, b| b.1.total_cmp(&a.1));
            // Whole uses are kept. With none left, the largest fractions are rounded up.
            let whole = solution.first().is_some_and(|largest| largest.1 > 1.0 - 1e-6);
            let rounded = if whole || !solved { solution.len() } else { 1 + solution.len() / 40 };
            for &(column, value) in solution.iter().take(rounded) {
                let Some(number) = master.number(column) else { continue };
                let subcode = &self.pool.subcodes[number];
                let wanted = if solved {
                    ((value + 1e-6) as usize).max(usize::from(!whole))
                } else {
                    (value + 0.3) as usize
                };
                let mut count = 0;
                while count < wanted {
                    let useful: usize =
                        subcode.shares().map(|(vertex, parts, _)| parts.min(missing[vertex])).sum();
                    if useful < subcode.length() || !allowance.spend(excess(subcode)) {
                        master.simplex.set_cost(
                            column,
                            (2 * self.pool.order * (parts + subcode.length())).into(),
                        );
                        break;
                    }
                    deliver(subcode, 1, &mut missing);
                    count += 1;
                }
                uses.push((number, count));
            }
            if !solved || solution.is_empty() {
                return Plan::new(&self.pool, parts, uses);
            }
            master.demand(&missing, allowance.clone());
        }
    }

    /// Solves the integer program on the columns that cost at most `room` beyond the solved master.
    fn branch(&self, master: &Master, parts: usize, room: f64, search: &Search) -> Option<Plan> {
        let reduced = master.simplex.reduced_costs();
        let mut numbers: Vec<_> = (0..reduced.len())
            .filter_map(|column| Some((master.number(column)?, reduced[column])))
            .collect();
        numbers.retain(|&(number, cost)| number >= self.pool.order && cost <= room + 1e-6);
        numbers.sort_by(|a, b| a.1.total_cmp(&b.1));
        let numbers: Vec<_> = (0..self.pool.order)
            .chain(numbers.into_iter().take(MOST_COLUMNS).map(|entry| entry.0))
            .collect();
        let demands = std::iter::repeat_n(-Rational::from(parts), self.pool.order);
        let mut program =
            Program::new(demands.chain(master.allowance.limits().iter().cloned()).collect());
        for &number in &numbers {
            let (cost, entries) = master.column(&self.pool.subcodes[number])?;
            program.add_column(cost, entries);
        }
        let counts = program.solve_in_integers(5000, search).ok()?;
        Some(Plan::new(
            &self.pool,
            parts,
            counts.into_iter().map(|(column, count)| (numbers[column], count)).collect(),
        ))
    }
}
