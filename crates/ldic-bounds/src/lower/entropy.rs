//! Levels 2 and 3: the entropy programs.
//!
//! The columns are prices and inequalities. There is a row for each pattern of readers, and one
//! for each unknown entropy, which must cancel. A solution of the program reduced by symmetry
//! becomes a plain certificate by spreading each weight evenly over its orbit.

use std::collections::BTreeMap;

use ldic_code::{Budget, Certificate, Line, Proof, Step};
use ldic_core::{Rational, Search};
use ldic_graph::Problem;
use ldic_lp::Program;

use super::blocks::{Blocks, Linear};
use super::orbits::{Orbits, orbit};
use super::prices::Prices;
use super::sources::Sources;
use super::subproblem::Subproblem;
use super::symmetry::{Permute, Symmetry};
use super::variable::{Fact, Variable};
use crate::mask::{Mask, ones};

/// The most that the messages and the members with queries of their own may be together.
const MOST_VARIABLES: usize = 12;

/// A coarse program has at most this many members, and this many messages.
const MOST_COARSE_MEMBERS: usize = 8;
const MOST_COARSE_MESSAGES: usize = 16;

/// A program has at most this many rows, since memory grows with their square.
const MOST_ROWS: usize = 6500;

/// Which random variables an entropy program has besides the messages.
///
/// Messages with the same wanters and knowers among the members count as one. Those messages and
/// the members whose queries are variables may be at most 12 together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Level {
    /// The whole broadcast. It bounds the rate with no limit on locality, for up to 12 members.
    Broadcast,
    /// What each receiver reads: level 2, for up to 6 members.
    Queries,
    /// What the receivers in this bit mask read, and the whole broadcast in place of the others.
    /// It is far smaller than level 2, and as strong when the others' budgets do not matter.
    SomeQueries(u32),
    /// Level 3: level 2 and, for each entry, a block with further families of symbols. A family
    /// is a list of bit masks over the members, and holds the symbols that all the receivers of
    /// some mask read.
    Shared(Vec<Vec<Vec<u32>>>),
    /// Another level, with two sets for each member in place of single messages: what it knows, and
    /// that with what it wants. It is several times smaller and seldom weaker, and takes up to 8
    /// members and 16 messages.
    Coarse(Box<Level>),
}

impl Level {
    fn without_coarseness(&self) -> &Self {
        if let Self::Coarse(level) = self { level.without_coarseness() } else { self }
    }
}

/// An entropy program, which can be solved at several budgets of one kind.
pub struct EntropyProgram {
    subproblem: Subproblem,
    sources: Sources,
    symmetries: Vec<Symmetry>,

    /// The unknown of each row after those of the patterns.
    unknowns: Vec<Variable>,
    inequalities: Vec<Linear>,
    is_priced: bool,
    program: Program,
}

impl EntropyProgram {
    /// `None` if the program would be too large or the deadline strikes. Later budgets must be of
    /// the same kind as `budget`.
    pub fn new(
        problem: &Problem,
        members: &[usize],
        level: &Level,
        budget: &Budget,
        search: &Search,
    ) -> Option<Self> {
        Self::with_free(problem, 0, members, level, budget, search)
    }

    /// The same, where the members in the mask `free` have no budget.
    pub(super) fn with_free(
        problem: &Problem,
        free: Mask,
        members: &[usize],
        level: &Level,
        budget: &Budget,
        search: &Search,
    ) -> Option<Self> {
        let beside = |watched: usize| MOST_VARIABLES.checked_sub(watched);
        let (most_members, most_messages) = match level {
            Level::Broadcast => (12, MOST_VARIABLES),
            Level::SomeQueries(watched) => (8, beside(watched.count_ones() as usize)?),
            Level::Queries | Level::Shared(_) => (6, beside(members.len())?),
            Level::Coarse(_) => (MOST_COARSE_MEMBERS, MOST_COARSE_MESSAGES),
        };
        let (is_coarse, level) = (matches!(level, Level::Coarse(_)), level.without_coarseness());
        let subproblem = Subproblem::new(problem, free, members, most_members, search)?;
        let sources = Sources::new(&subproblem, most_messages)?;
        let prices = Prices::new(
            &subproblem,
            if *level == Level::Broadcast { &Budget::Unlimited } else { budget },
        );
        let is_priced = !prices.groups.is_empty();
        let symmetries = match budget {
            Budget::Each(_) if is_priced => Vec::new(),
            _ => Symmetry::generators(&sources, search).ok()?,
        };
        let mut blocks = Blocks::new(&subproblem, &sources, &symmetries, is_coarse);
        fill(&mut blocks, level, members.len(), search)?;
        let Blocks { unknowns, inequalities, .. } = blocks;

        let mut orbits = Orbits::new();
        let fewest = if is_priced { 1 } else { subproblem.everyone() };
        let patterns: Vec<_> = (fewest..=subproblem.everyone())
            .map(|readers| (readers, orbits.number(&readers, &symmetries)))
            .collect();
        let first_unknown = orbits.leaders.len();
        let sizes = orbits.leaders.iter().map(|leader| Rational::from(leader.1));
        let rows: Vec<_> = sizes.chain(unknowns.leaders.iter().map(|_| Rational::ZERO)).collect();
        if rows.len() > MOST_ROWS {
            return None;
        }
        let mut program = Program::new(rows);
        let per_row = |entry: &dyn Fn(Mask) -> i64| {
            let mut sums = vec![0; first_unknown];
            patterns.iter().for_each(|&(readers, row)| sums[row] += entry(readers));
            sums.into_iter().enumerate().filter(|sum| sum.1 != 0).collect::<Vec<_>>()
        };
        let unit_weight = subproblem.unit_weight();
        for Linear { fact, constant, terms } in &inequalities {
            let mut entries = if matches!(fact, Fact::Shannon(..)) {
                Vec::new()
            } else {
                per_row(&|readers| fact.counts(readers).into())
            };
            entries.extend(
                terms.iter().map(|&(unknown, coefficient)| (first_unknown + unknown, -coefficient)),
            );
            program.add_column(Rational::from(-constant) / &unit_weight, entries);
        }
        for (group, cost) in &prices.groups {
            program.add_column(cost.clone(), per_row(&|readers| -prices.paid(readers & group)));
        }
        let unknowns = unknowns.leaders.into_iter().map(|leader| leader.0).collect();
        Some(Self { subproblem, sources, symmetries, unknowns, inequalities, is_priced, program })
    }

    /// The best line at this budget, or any that reaches `target` there.
    pub fn solve(
        &mut self,
        budget: &Budget,
        target: &Rational,
        search: &Search,
    ) -> Option<Certificate> {
        let prices =
            Prices::new(&self.subproblem, if self.is_priced { budget } else { &Budget::Unlimited });
        for (group, (_, cost)) in prices.groups.iter().enumerate() {
            self.program.set_cost(self.inequalities.len() + group, cost.clone());
        }
        let found = self.program.solve_sparsely(&-(target / &self.subproblem.unit), search).ok()?;
        Some(self.certificate(found.solution, &prices))
    }

    fn certificate(&self, solution: Vec<(usize, Rational)>, prices: &Prices) -> Certificate {
        let (mut amounts, mut facts) = (Vec::new(), Vec::new());
        let mut surplus = BTreeMap::<usize, Rational>::new();
        for (column, weight) in solution {
            let Some(Linear { fact, terms, .. }) = self.inequalities.get(column) else {
                amounts.extend(spread(
                    prices.groups[column - self.inequalities.len()].0,
                    weight,
                    &self.symmetries,
                ));
                continue;
            };
            terms.iter().for_each(|&(unknown, coefficient)| {
                *surplus.entry(unknown).or_default() += &weight * Rational::from(coefficient)
            });
            facts.push((fact.clone(), weight));
        }
        for (unknown, weight) in surplus.into_iter().filter(|entry| !entry.1.is_zero()) {
            let Variable { messages, groups } = self.unknowns[unknown].clone();
            let symbols = Variable::symbols(groups);
            facts.push((
                Fact::shannon(symbols.clone(), symbols, Variable::messages(messages)),
                weight,
            ));
        }
        let mut merged = BTreeMap::<Fact, Rational>::new();
        for (fact, weight) in
            facts.into_iter().flat_map(|(fact, weight)| spread(fact, weight, &self.symmetries))
        {
            *merged.entry(fact).or_default() += weight;
        }
        let Self { subproblem, sources, .. } = self;
        let line = Line {
            constant: merged
                .iter()
                .map(|(fact, weight)| weight * fact.constant(subproblem, sources))
                .sum(),
            prices: prices.of_line(subproblem, amounts),
        };
        let step = |(fact, weight): (Fact, _)| Step {
            weight,
            inequality: fact.inequality(subproblem, sources),
        };
        let (receivers, steps) =
            (subproblem.named(subproblem.everyone()), merged.into_iter().map(step).collect());
        Certificate::new(line, Proof::Entropy { receivers, steps })
    }
}

fn fill(blocks: &mut Blocks, level: &Level, order: usize, search: &Search) -> Option<()> {
    if *level == Level::Broadcast {
        return blocks.add_block(&[Variable::symbols(vec![0])]);
    }
    let groups: Vec<_> = match level {
        Level::SomeQueries(watched) => {
            ones(*watched).filter(|&k| k < order).map(|k| 1 << k).chain([0]).collect()
        }
        _ => (0..order).map(|k| 1 << k).collect(),
    };
    let queries: Vec<_> = groups.into_iter().map(|group| Variable::symbols(vec![group])).collect();
    blocks.add_chains();
    blocks.add_block(&queries)?;
    let Level::Shared(extras) = level else { return Some(()) };
    for families in extras {
        let in_range =
            families.len() <= 3 && families.iter().flatten().all(|group| group >> order == 0);
        (in_range && blocks.unknowns.leaders.len() <= MOST_ROWS && !search.is_over())
            .then_some(())?;
        blocks.add_block(
            &queries
                .iter()
                .cloned()
                .chain(families.iter().cloned().map(Variable::symbols))
                .collect::<Vec<_>>(),
        )?;
    }
    Some(())
}

/// The weight in equal shares over the item's orbit.
fn spread<T: Permute + Clone + Ord>(
    item: T,
    weight: Rational,
    symmetries: &[Symmetry],
) -> impl Iterator<Item = (T, Rational)> + use<T> {
    let orbit = orbit(item, symmetries);
    let share = weight / Rational::from(orbit.len());
    orbit.into_iter().map(move |image| (image, share.clone()))
}
