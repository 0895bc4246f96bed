//! The solvers against `good_lp`, on random and on degenerate programs.

use fastrand::Rng;
use good_lp::{Expression, ResolutionError, Solution, SolverModel, variable, variables};
use itertools::{Itertools, izip};
use ldic_core::{Rational, Search};
use ldic_lp::{Program, Simplex, Unsolved};

/// A cost, and an entry for each row.
type Column = (i64, Vec<i64>);

/// A program written out in full.
#[derive(Clone, Debug)]
struct Dense {
    columns: Vec<Column>,
    limits: Vec<i64>,
}

fn dot(entries: &[i64], values: &[Rational]) -> Rational {
    izip!(entries, values).map(|(&entry, value)| Rational::from(entry) * value).sum()
}

fn sparse(column: &[i64]) -> Vec<(usize, i64)> {
    column.iter().copied().enumerate().filter(|entry| entry.1 != 0).collect()
}

fn pick(rng: &mut Rng, choices: &[i64], count: usize) -> Vec<i64> {
    (0..count).map(|_| choices[rng.usize(..choices.len())]).collect()
}

/// What the numbers of a random program are drawn from.
struct Family {
    costs: &'static [i64],
    entries: &'static [i64],
    limits: &'static [i64],
}

const GENERAL: Family = Family {
    costs: &[-9, -4, -1, 0, 2, 5, 7],
    entries: &[-7, -3, -1, 0, 0, 1, 2, 4, 5, 11],
    limits: &[-5, -1, 3, 8, 13, 20],
};
const TIED: Family = Family { costs: &[-1, 0, 1], entries: &[-1, 0, 0, 1, 1], limits: &[0, 0, 1] };
const COVERING: Family = Family { costs: &[1], entries: &[-1, 0, 0], limits: &[-1] };
const PACKING: Family = Family { costs: &[-1], entries: &[0, 0, 1], limits: &[1] };
const FAMILIES: [Family; 4] = [GENERAL, TIED, COVERING, PACKING];

impl Family {
    fn column(&self, rng: &mut Rng, rows: usize) -> Column {
        (pick(rng, self.costs, 1)[0], pick(rng, self.entries, rows))
    }

    fn program(&self, rng: &mut Rng, rows: usize, columns: usize) -> Dense {
        let columns = (0..columns).map(|_| self.column(rng, rows)).collect();
        Dense { columns, limits: pick(rng, self.limits, rows) }
    }
}

/// Programs with fewer than `size` rows and columns, each followed by a degenerate variant.
fn programs(seed: u64, count: usize, size: usize) -> Vec<Dense> {
    let mut rng = Rng::with_seed(seed);
    let pair = |family: &Family| {
        let (rows, columns) = (rng.usize(..size), rng.usize(..size));
        let program = family.program(&mut rng, rows, columns);
        [program.clone(), program.degenerate(&mut rng)]
    };
    FAMILIES.iter().cycle().take(count / 2).flat_map(pair).collect()
}

impl Dense {
    fn add_row(&mut self, limit: i64, entry: impl Fn(&[i64]) -> i64) {
        self.limits.push(limit);
        self.columns.iter_mut().for_each(|(_, column)| column.push(entry(column)));
    }

    fn with_sum_at_most(mut self, limit: i64) -> Self {
        self.add_row(limit, |_| 1);
        self
    }

    /// With a zero row and column, a repeated row and column, and a row turned into an equation.
    fn degenerate(mut self, rng: &mut Rng) -> Self {
        self.add_row(0, |_| 0);
        for sign in [1, -1] {
            let row = rng.usize(..self.limits.len());
            self.add_row(sign * self.limits[row], |column| sign * column[row]);
        }
        self.columns.push((0, vec![0; self.limits.len()]));
        self.columns.push(self.columns[rng.usize(..self.columns.len())].clone());
        self
    }

    fn program(&self) -> Program {
        let mut program = Program::new(self.limits.iter().map(|&limit| limit.into()).collect());
        for (cost, column) in &self.columns {
            program.add_column((*cost).into(), sparse(column));
        }
        program
    }

    /// The least cost according to `good_lp`.
    fn optimum(&self, whole: bool) -> Result<f64, Unsolved> {
        let mut problem = variables!();
        let kind = if whole { variable().integer() } else { variable() };
        let unknowns = problem.add_vector(kind.min(0), self.columns.len());
        let sum = |of: &dyn Fn(&Column) -> i64| -> Expression {
            let terms = izip!(&self.columns, &unknowns).filter(|term| of(term.0) != 0);
            terms.map(|(column, &unknown)| of(column) as f64 * unknown).sum()
        };
        let cost = sum(&|column| column.0);
        let constraint = |(row, &limit): (usize, _)| sum(&|column| column.1[row]).leq(limit as f64);
        let constraints = self.limits.iter().enumerate().map(constraint);
        match problem.minimise(&cost).using(good_lp::microlp).with_all(constraints).solve() {
            Ok(solution) => Ok(solution.eval(&cost)),
            Err(ResolutionError::Infeasible) => Err(Unsolved::Infeasible),
            Err(ResolutionError::Unbounded) => Err(Unsolved::Unbounded),
            Err(other) => panic!("good_lp failed with {other} on {self:?}"),
        }
    }

    /// The cost of a point, if it meets every constraint.
    fn cost(&self, point: &[(usize, Rational)]) -> Option<Rational> {
        let sum = |of: &dyn Fn(&Column) -> i64| -> Rational {
            point.iter().map(|(at, value)| Rational::from(of(&self.columns[*at])) * value).sum()
        };
        let met = |row: usize| sum(&|column| column.1[row]) <= self.limits[row].into();
        let feasible = (0..self.limits.len()).all(met) && !point.iter().any(|x| x.1.is_negative());
        feasible.then(|| sum(&|column| column.0))
    }

    /// Holds a solver's point, or its reason to have none, against `good_lp`.
    fn check(&self, found: Result<Vec<(usize, Rational)>, Unsolved>, whole: bool) -> Outcome {
        let cost = found.map(|point| self.cost(&point).expect("the point is feasible").to_f64());
        match (cost, self.optimum(whole)) {
            (Ok(cost), Ok(least)) => assert!((cost - least).abs() < 1e-6, "{cost} for {least}"),
            (cost, least) => assert_eq!(cost, least, "{self:?}"),
        }
        cost.map(drop)
    }

    /// Also checks that the prices prove the point optimal, exactly.
    fn check_simplex(&self, simplex: &mut Simplex) -> Outcome {
        let search = Search::default();
        let found = simplex.solve(&search).map(|estimate| {
            let point = simplex.exact_solution(&search).unwrap();
            let prices = simplex.exact_prices(&search).unwrap();
            let bound = -dot(&self.limits, &prices);
            assert!(!prices.iter().any(Rational::is_negative));
            assert!(
                self.columns.iter().all(|(cost, column)| -dot(column, &prices) <= (*cost).into())
            );
            assert!((estimate - bound.to_f64()).abs() < 1e-6);
            assert_eq!(self.cost(&point), Some(bound));
            point
        });
        self.check(found, false)
    }

    fn check_sparsely(&self) -> Outcome {
        let found = self.program().solve_sparsely(&i64::MIN.into(), &Search::default());
        self.check(found.map(|found| found.solution), false)
    }

    fn solved_in_integers(&self) -> Result<Vec<(usize, Rational)>, Unsolved> {
        let counts = self.program().solve_in_integers(usize::MAX, &Search::default())?;
        Ok(counts.into_iter().map(|(column, count)| (column, count.into())).collect())
    }
}

type Outcome = Result<(), Unsolved>;

const EVERY_OUTCOME: [Outcome; 3] = [Ok(()), Err(Unsolved::Infeasible), Err(Unsolved::Unbounded)];

/// Fails unless the cases were varied enough to end in each of these ways.
fn assert_reached(outcomes: impl IntoIterator<Item = Outcome>, expected: &[Outcome]) {
    let outcomes = outcomes.into_iter().collect_vec();
    assert!(expected.iter().all(|outcome| outcomes.contains(outcome)), "{outcomes:?}");
}

#[test]
fn the_simplex_method_finds_the_optimum_or_why_there_is_none() {
    let programs = [programs(1, 2000, 8), programs(2, 200, 40)].concat();
    let solve = |dense: &Dense| dense.check_simplex(&mut Simplex::new(dense.program()));
    assert_reached(programs.iter().map(solve), &EVERY_OUTCOME);
}

#[test]
fn a_warm_start_finds_the_optimum_of_the_changed_program() {
    let (mut rng, mut outcomes) = (Rng::with_seed(3), Vec::new());
    for family in FAMILIES.iter().cycle().take(60) {
        let rows = rng.usize(1..15);
        let mut dense = family.program(&mut rng, rows, rows).degenerate(&mut rng);
        let mut simplex = Simplex::new(dense.program());
        for _ in 0..40 {
            outcomes.push(dense.check_simplex(&mut simplex));
            let (row, column) = (rng.usize(..dense.limits.len()), rng.usize(..dense.columns.len()));
            match rng.u8(..3) {
                0 => {
                    let (cost, entries) = family.column(&mut rng, dense.limits.len());
                    assert_eq!(
                        simplex.add_column(cost.into(), sparse(&entries)),
                        dense.columns.len()
                    );
                    dense.columns.push((cost, entries));
                }
                1 => {
                    dense.limits[row] += rng.i64(-1..=2);
                    simplex.set_limit(row, dense.limits[row].into());
                }
                _ => {
                    dense.columns[column].0 += rng.i64(-1..=2);
                    simplex.set_cost(column, dense.columns[column].0.into());
                }
            }
        }
    }
    assert_reached(outcomes, &EVERY_OUTCOME);
}

/// The textbook rule for pivots goes in circles on it. Here it is scaled to whole numbers.
#[test]
fn beales_program_does_not_cycle() {
    let columns =
        [(-75, [25, 50, 0]), (15000, [-6000, -9000, 0]), (-2, [-4, -2, 1]), (600, [900, 300, 0])];
    let beale = Dense {
        columns: columns.map(|(cost, column)| (cost, column.into())).into(),
        limits: vec![0, 0, 1],
    };
    assert_eq!(beale.check_simplex(&mut Simplex::new(beale.program())), Ok(()));
}

/// Programs with too many rows for the simplex method alone, and a few entries in each column.
/// Each is followed by a bounded and an unbounded variant, in which zero is feasible.
fn large_programs() -> Vec<Dense> {
    let mut rng = Rng::with_seed(4);
    let large = |family: &Family| {
        let (rows, columns) = (rng.usize(151..200), rng.usize(100..400));
        let mut program = family.program(&mut rng, rows, columns);
        for (index, (_, column)) in program.columns.iter_mut().enumerate() {
            column.iter_mut().for_each(|entry| *entry *= i64::from(rng.usize(..rows) < 6));
            column[index % rows] = family.limits[family.limits.len() - 1].signum();
        }
        let mut easy = program.clone().degenerate(&mut rng);
        easy.limits.iter_mut().for_each(|limit| *limit = limit.abs());
        let mut unbounded = easy.clone();
        let (cost, column) = &easy.columns[0];
        unbounded.columns.push((-cost - 1, column.iter().map(|entry| -entry).collect()));
        [program, easy.with_sum_at_most(200), unbounded]
    };
    FAMILIES.iter().cycle().take(8).flat_map(large).collect()
}

#[test]
fn sparse_solutions_are_optimal() {
    for programs in [programs(5, 200, 12), large_programs()] {
        assert_reached(programs.iter().map(Dense::check_sparsely), &EVERY_OUTCOME);
    }
}

#[test]
fn a_sparse_solution_is_as_cheap_as_was_asked_for() {
    let mut solved = 0;
    for dense in large_programs() {
        let Ok(least) = dense.optimum(false) else { continue };
        let enough = Rational::from(least.ceil() as i64 + 1);
        let found = dense.program().solve_sparsely(&enough, &Search::default()).unwrap();
        assert!(dense.cost(&found.solution).unwrap() <= enough);
        solved += 1;
    }
    assert!(solved > 10);
}

#[test]
fn whole_solutions_are_optimal() {
    let ray = Dense { columns: vec![(-1, vec![2]), (0, vec![-3])], limits: vec![1] };
    let programs =
        programs(6, 400, 10).into_iter().map(|dense| dense.with_sum_at_most(4)).chain([ray]);
    let solve = |dense: Dense| dense.check(dense.solved_in_integers(), true);
    assert_reached(programs.map(solve), &EVERY_OUTCOME);
}

/// `good_lp` runs the same branch and bound as this crate, so brute force is a second opinion.
#[test]
fn no_whole_point_is_cheaper_than_the_whole_solution() {
    for dense in programs(7, 300, 5).into_iter().map(|dense| dense.with_sum_at_most(4)) {
        let picks =
            (0..=4).flat_map(|count| (0..dense.columns.len()).combinations_with_replacement(count));
        let point =
            |picks: Vec<usize>| picks.into_iter().map(|at| (at, Rational::ONE)).collect_vec();
        let least = picks.filter_map(|picks| dense.cost(&point(picks))).min();
        let found = dense.solved_in_integers().map(|point| dense.cost(&point).unwrap());
        assert_eq!(found, least.ok_or(Unsolved::Infeasible));
    }
}

#[test]
fn entries_in_one_row_add_up() {
    for rows in [1, 200] {
        let (mut program, search) = (Program::new(vec![6.into(); rows]), Search::default());
        program.add_column((-1).into(), vec![(0, 5), (rows - 1, 0), (0, -2)]);
        assert_eq!(program.solve_in_integers(100, &search), Ok(vec![(0, 2)]));
        let found = program.solve_sparsely(&(-9).into(), &search).unwrap();
        assert_eq!(found.solution, [(0, 2.into())]);
    }
}

#[test]
#[should_panic = "a column has an entry in row 2, but there are 2 rows"]
fn a_column_beyond_the_rows_is_refused_when_it_is_added() {
    Simplex::new(Program::new(vec![Rational::ONE; 2])).add_column(Rational::ONE, vec![(2, 1)]);
}
