//! Level 1 where the subsets are too many to tabulate.
//!
//! Each round solves the program on a few hundred acyclic sets and patterns of readers, and local
//! searches then look for more of both. The result of any round gives a line: an exact search finds
//! the most that it counts a symbol, and all is divided by that.

mod kept;
mod sum;
mod tabu;

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::{Budget, Certificate};
use ldic_core::{Rational, Search};
use ldic_graph::Digraph;
use ldic_lp::{Basis, Program, Simplex};

use self::kept::Kept;
use self::sum::Sum;
use self::tabu::Landscape;
use super::quotient::Quotient;
use crate::mask::{WideMask, ones};

const TOLERANCE: f64 = 1e-7;

/// The share of the time for the rounds. The exact search has the rest.
const GENERATING: f64 = 0.85;

/// The query-pattern program of a subproblem, in the paper's case, with the rows and columns that
/// it has generated so far. They serve it again at other budgets.
pub struct PatternProgram {
    whole: usize,
    members: Vec<usize>,
    digraph: Quotient,
    patterns: Kept,
    acyclic_sets: Kept,
    /// The columns of prices that the last optimum used.
    priced: Vec<usize>,
}

/// Members that share a price, and what one of it costs at the budget.
type Group = (WideMask, Rational);

/// The optimum on the rows and columns of one round.
struct Round {
    value: f64,
    simplex: Simplex,
    /// The acyclic sets that were its columns.
    columns: Vec<WideMask>,
    sum: Sum<f64>,
    /// How much each pattern reads.
    amounts: Vec<(WideMask, f64)>,
}

impl PatternProgram {
    /// The most members that it takes.
    pub const MAX_RECEIVERS: usize = WideMask::BITS as usize;

    /// `None` unless there are from 1 to [`MAX_RECEIVERS`](Self::MAX_RECEIVERS) members, which
    /// are in increasing order.
    pub fn new(digraph: &Digraph, members: &[usize]) -> Option<Self> {
        let order =
            Some(members.len()).filter(|count| (1..=Self::MAX_RECEIVERS).contains(count))?;
        let singles = members.iter().map(|&member| vec![member]).collect_vec();
        let induced = Quotient::new(digraph, &singles, vec![Rational::ONE; order]);
        let mut acyclic_sets = Kept::new(order);
        acyclic_sets.add(
            (0..order).map(|k| induced.acyclic(induced.beyond(induced.everyone(), k)) | 1 << k),
        );
        Some(Self {
            whole: digraph.order(),
            members: members.to_vec(),
            digraph: induced,
            patterns: Kept::new(order),
            acyclic_sets,
            priced: Vec::new(),
        })
    }

    /// A hint: these receivers read one symbol of a good code. Without hints, the first rounds only
    /// find out that such codes exist.
    pub fn suggest(&mut self, readers: impl IntoIterator<Item = usize>) {
        let places =
            readers.into_iter().filter_map(|reader| self.members.binary_search(&reader).ok());
        let pattern = places.fold(0, |pattern, place| pattern | 1 << place);
        self.patterns.add((pattern != 0).then_some(pattern));
    }

    /// The best line at this budget after at most this many rounds, or any that reaches `target`
    /// there. `None` if none can be confirmed before the deadline.
    pub fn solve(
        &mut self,
        budget: &Budget,
        target: &Rational,
        rounds: usize,
        search: &Search,
    ) -> Option<Certificate> {
        let (groups, generating) = (self.groups(budget), search.share(GENERATING));
        let (mut rng, mut best) = (Rng::with_seed(search.seed()), None);
        for _ in 0..rounds {
            let Some(round) = self.round(&groups, &generating) else { break };
            let (most, has_new_rows) = self.add_patterns(&round, &mut rng);
            let is_enough = round.value > target.to_f64() - TOLERANCE;
            let has_new_columns = !is_enough && self.add_acyclic_sets(&round, &mut rng);
            if best.as_ref().is_none_or(|(value, _)| round.value / most > *value) {
                best = Some((round.value / most, round.sum.clone()));
            }
            if has_new_rows || has_new_columns {
                continue;
            }
            let exact = round.simplex.exact_solution(search);
            let exact = exact.map(|solution| self.sum(solution, &groups, &round.columns));
            let sum = exact.filter(|sum| is_enough || sum.is_plain());
            let sum = sum.unwrap_or_else(|| round.sum.rounded());
            let Ok(overcounted) = sum.overcounted(&generating) else { break };
            if !self.patterns.add(overcounted.iter().map(|found| found.0)) {
                return Some(self.certificate(&sum, &overcounted));
            }
            best = Some((round.value / worst(&overcounted).to_f64(), round.sum));
        }
        let sum = best?.1.rounded();
        Some(self.certificate(&sum, &sum.overcounted(search).ok()?))
    }

    fn certificate(
        &self,
        sum: &Sum<Rational>,
        overcounted: &[(WideMask, Rational)],
    ) -> Certificate {
        sum.certificate(&worst(overcounted), &self.members, self.whole)
    }

    fn groups(&self, budget: &Budget) -> Vec<Group> {
        let members = self.members.iter().enumerate();
        match budget {
            Budget::Max(limit) => members.map(|(k, _)| (1 << k, limit.clone())).collect(),
            Budget::Each(limits) => members
                .filter_map(|(k, &member)| Some((1 << k, limits.get(member)?.clone())))
                .collect(),
            Budget::Average(limit) => {
                let spare = (limit - Rational::ONE) * Rational::from(self.whole);
                vec![(self.digraph.everyone(), spare + Rational::from(self.members.len()))]
            }
            Budget::Unlimited => Vec::new(),
        }
    }

    /// Solves the program from the last basis, and notes what the optimum rests on.
    fn round(&mut self, groups: &[Group], search: &Search) -> Option<Round> {
        search.check().ok()?;
        let (rows, columns) = (self.patterns.sets.clone(), self.acyclic_sets.sets.clone());
        let entries = |entry: &dyn Fn(WideMask) -> i64| {
            rows.iter().map(|&row| entry(row)).enumerate().filter(|cell| cell.1 != 0).collect()
        };
        let mut program = Program::new(vec![Rational::ONE; rows.len()]);
        for (group, cost) in groups {
            program
                .add_column(cost.clone(), entries(&|row| -i64::from((row & group).count_ones())));
        }
        for set in &columns {
            let size = Rational::from(set.count_ones());
            program.add_column(-size, entries(&|row| (row & set != 0).into()));
        }
        let priced = self.priced.iter().copied().filter(|&group| group < groups.len());
        let used = priced.chain(self.acyclic_sets.in_use().map(|set| groups.len() + set));
        let basis = Basis::new(used.collect(), self.patterns.in_use().collect());
        let mut simplex = Simplex::from_basis(program, basis, search).ok()?;
        let value = -simplex.solve(search).ok()?;
        let Basis { columns: used, rows: tight, .. } = simplex.basis();
        self.patterns.record(tight);
        self.acyclic_sets.record(used.iter().filter_map(|column| column.checked_sub(groups.len())));
        self.priced = used.into_iter().filter(|&column| column < groups.len()).collect();
        let amounts = rows.into_iter().zip(simplex.prices()).filter(|read| read.1 > 0.0).collect();
        let sum = self.sum(simplex.solution(), groups, &columns);
        Some(Round { value, simplex, columns, sum, amounts })
    }

    fn sum<T: Clone + Default>(
        &self,
        solution: Vec<(usize, T)>,
        groups: &[Group],
        columns: &[WideMask],
    ) -> Sum<T> {
        let mut sum = Sum { sets: Vec::new(), prices: vec![T::default(); self.members.len()] };
        for (column, amount) in solution {
            match groups.get(column) {
                Some(group) => ones(group.0).for_each(|k| sum.prices[k] = amount.clone()),
                None => sum.sets.push((columns[column - groups.len()], amount)),
            }
        }
        sum
    }

    /// Adds patterns that the sum counts too often. Returns the highest count that it met, and
    /// whether any was new.
    fn add_patterns(&mut self, Round { sum, amounts, .. }: &Round, rng: &mut Rng) -> (f64, bool) {
        let bonuses = sum.prices.iter().map(|price| -price).collect();
        let landscape = Landscape { bonuses, masks: sum.sets.clone(), allows: &|_| true };
        let peaks = landscape.peaks(&self.starts(amounts, rng), rng);
        let most = peaks.first().map_or(1.0, |peak| peak.0.max(1.0));
        (most, self.patterns.add(above(peaks, 1.0)))
    }

    /// Adds acyclic sets that read too little, and tells whether any was new.
    fn add_acyclic_sets(&mut self, Round { sum, amounts, .. }: &Round, rng: &mut Rng) -> bool {
        let landscape = Landscape {
            bonuses: vec![1.0; self.members.len()],
            masks: amounts.iter().map(|&(readers, amount)| (readers, -amount)).collect(),
            allows: &|set| self.digraph.core(set) == 0,
        };
        let peaks = landscape.peaks(&self.starts(&sum.sets, rng), rng);
        self.acyclic_sets.add(above(peaks, 0.0))
    }

    /// Where walks start: at each single member, and at some of the sets that the optimum uses.
    fn starts(&self, used: &[(WideMask, f64)], rng: &mut Rng) -> Vec<WideMask> {
        let order = self.members.len();
        let chosen = rng.choose_multiple(used.iter().map(|entry| entry.0), order);
        (0..order).map(|member| 1 << member).chain(chosen).collect()
    }
}

fn above(peaks: Vec<(f64, WideMask)>, limit: f64) -> impl Iterator<Item = WideMask> {
    peaks.into_iter().filter(move |peak| peak.0 > limit + TOLERANCE).map(|peak| peak.1)
}

fn worst(overcounted: &[(WideMask, Rational)]) -> Rational {
    overcounted.last().map_or(Rational::ONE, |found| found.1.clone())
}
