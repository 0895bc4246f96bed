//! Levels 2 and 3: the entropy programs.
//!
//! The columns are prices and inequalities. There is a row for each pattern of readers, and one
//! for each unknown entropy, which must cancel. A solution of the program reduced by symmetry
//! becomes a plain certificate by spreading each weight evenly over its orbit.

use std::collections::BTreeMap;

use ldic_code::{Budget, Certificate, Line, Proof, Rational, Step};
use ldic_graph::{Digraph, Receiver, Search};
use ldic_lp::Program;

use super::Converse;
use super::blocks::{Blocks, Linear};
use super::orbits::{Orbits, orbit};
use super::subproblem::{Mask, Subproblem, ones};
use super::variable::{Fact, Variable};

/// A program has at most this many rows, since memory grows with their square.
const MOST_ROWS: usize = 4500;

/// Which random variables an entropy program has besides the messages.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
}

/// An entropy program, which can be solved at several budgets of one kind.
pub struct EntropyProgram {
    subproblem: Subproblem,
    symmetries: Vec<Vec<usize>>,
    /// Each pattern of readers with its row.
    patterns: Vec<(Mask, usize)>,
    /// The unknown of each row after those of the patterns.
    unknowns: Vec<Variable>,
    inequalities: Vec<Linear>,
    program: Program,
}

impl EntropyProgram {
    /// `None` if the program would be too large or the deadline strikes. Later budgets must be of
    /// the same kind as `budget`.
    pub fn new(
        digraph: &Digraph,
        members: &[usize],
        level: &Level,
        budget: &Budget,
        search: &Search,
    ) -> Option<Self> {
        let largest = match level {
            Level::Broadcast => 12,
            Level::SomeQueries(watched) => 8.min(12 - watched.count_ones().min(12) as usize),
            Level::Queries | Level::Shared(_) => 6,
        };
        let subproblem =
            (1..=largest).contains(&members.len()).then(|| Subproblem::new(digraph, members))?;
        let limits =
            if *level == Level::Broadcast { Vec::new() } else { subproblem.limits(budget) };
        let symmetries = match budget {
            Budget::Each(_) if !limits.is_empty() => Vec::new(),
            _ => digraph.induced(members).automorphisms(search).ok()?,
        };
        let mut blocks = Blocks::new(&subproblem, &symmetries);
        fill(&mut blocks, level, members.len(), search)?;
        let Blocks { unknowns, inequalities, .. } = blocks;

        let mut orbits = Orbits::new();
        let fewest = if limits.is_empty() { subproblem.everyone() } else { 1 };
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
        for Linear { fact, constant, terms } in &inequalities {
            let mut entries = if matches!(fact, Fact::Shannon(..)) {
                Vec::new()
            } else {
                per_row(&|readers| fact.counts(readers).into())
            };
            entries.extend(
                terms.iter().map(|&(unknown, coefficient)| (first_unknown + unknown, -coefficient)),
            );
            program.add_column((-constant).into(), entries);
        }
        for (group, limit) in limits {
            program
                .add_column(limit, per_row(&|readers| -i64::from((readers & group).count_ones())));
        }
        let unknowns = unknowns.leaders.into_iter().map(|leader| leader.0).collect();
        Some(Self { subproblem, symmetries, patterns, unknowns, inequalities, program })
    }

    /// The best line at this budget, or any that reaches `target` there.
    pub fn solve(
        &mut self,
        budget: &Budget,
        target: &Rational,
        search: &Search,
    ) -> Option<Converse> {
        let limits =
            if self.patterns.len() > 1 { self.subproblem.limits(budget) } else { Vec::new() };
        for (group, (_, limit)) in limits.iter().enumerate() {
            self.program.set_cost(self.inequalities.len() + group, limit.clone());
        }
        let found = self.program.solve_sparsely(&-target.clone(), search).ok()?;
        let pattern = self.pattern(&found.prices);
        Some(Converse { certificate: self.certificate(found.solution, &limits), pattern })
    }

    /// A hint: the pattern with the least rate plus tolls that the inequalities allow, where each
    /// member pays its `toll` for each symbol that it reads. The program must have been built for
    /// a budget with a limit for each receiver.
    pub fn cheapest_pattern(&self, toll: &[f64], search: &Search) -> Option<Vec<(u32, f64)>> {
        const UNIT: u32 = 100_000;
        let mut program = self.program.clone();
        for member in 0..self.subproblem.order() {
            program.set_cost(self.inequalities.len() + member, self.subproblem.order().into());
        }
        for &(readers, row) in &self.patterns {
            let cost = 1.0 + ones(readers).map(|member| toll[member]).sum::<f64>();
            program.set_limit(row, Rational::ratio((cost * f64::from(UNIT)) as u64, UNIT));
        }
        Some(self.pattern(&program.solve_sparsely(&-Rational::from(UNIT), search).ok()?.prices))
    }

    fn pattern(&self, prices: &[f64]) -> Vec<(Mask, f64)> {
        let shares = self.patterns.iter().map(|&(readers, row)| (readers, prices[row]));
        shares.filter(|entry| entry.1 > 2e-3).collect()
    }

    fn certificate(
        &self,
        solution: Vec<(usize, Rational)>,
        limits: &[(Mask, Rational)],
    ) -> Certificate {
        let (mut constant, mut prices, mut facts) = (Rational::ZERO, Vec::new(), Vec::new());
        let mut surplus = BTreeMap::<usize, Rational>::new();
        for (column, weight) in solution {
            let Some(Linear { fact, constant: own, terms }) = self.inequalities.get(column) else {
                prices.extend(spread(
                    limits[column - self.inequalities.len()].0,
                    weight,
                    &self.symmetries,
                ));
                continue;
            };
            constant += &weight * Rational::from(*own);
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
        let steps = merged
            .into_iter()
            .map(|(fact, weight)| Step { weight, inequality: fact.inequality(&self.subproblem) })
            .collect();
        let receivers = self.subproblem.members.iter().copied().map(Receiver::new).collect();
        Certificate::new(
            Line { constant, prices: self.subproblem.prices(prices) },
            Proof::Entropy { receivers, steps },
        )
    }
}

fn fill(blocks: &mut Blocks, level: &Level, order: usize, search: &Search) -> Option<()> {
    if *level == Level::Broadcast {
        blocks.add_block(&[Variable::symbols(vec![0])]);
        return Some(());
    }
    let groups: Vec<_> = match level {
        Level::SomeQueries(watched) => {
            ones(*watched).filter(|&k| k < order).map(|k| 1 << k).chain([0]).collect()
        }
        _ => (0..order).map(|k| 1 << k).collect(),
    };
    let queries: Vec<_> = groups.into_iter().map(|group| Variable::symbols(vec![group])).collect();
    blocks.add_acyclic_sets();
    blocks.add_block(&queries);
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
        );
    }
    Some(())
}

/// The weight in equal shares over the item's orbit.
fn spread<T: super::variable::Permute + Clone + Ord>(
    item: T,
    weight: Rational,
    symmetries: &[Vec<usize>],
) -> impl Iterator<Item = (T, Rational)> + use<T> {
    let orbit = orbit(item, symmetries);
    let share = weight / Rational::from(orbit.len());
    orbit.into_iter().map(move |image| (image, share.clone()))
}
