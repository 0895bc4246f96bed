//! The linear programs, and the certificates that come out of them.

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::lower::{EntropyProgram, Level, cycle_bound, pattern_bound};
use ldic_bounds::lp::{Program, Simplex, Unsolved};
use ldic_code::{Budget, Rational};
use ldic_graph::{Problem, Search};

#[test]
fn exact_solutions_and_prices_prove_each_other_and_bound_the_integer_program() {
    let (mut rng, search, mut solved) = (Rng::with_seed(1), Search::default(), 0);
    for _ in 0..300 {
        let (rows, columns) = (rng.usize(1..5), rng.usize(1..5));
        // The last row keeps every variable at most 4, so that all whole points can be tried.
        let limits = (0..rows).map(|_| rng.i64(-3..9)).chain([4]).collect_vec();
        let matrix = (0..columns)
            .map(|_| (0..rows).map(|_| rng.i64(-3..5)).chain([1]).collect_vec())
            .collect_vec();
        let costs = (0..columns).map(|_| rng.i64(-5..5)).collect_vec();
        let mut program = Program::new(limits.iter().map(|&limit| limit.into()).collect());
        for (column, &cost) in matrix.iter().zip(&costs) {
            program.add_column(cost.into(), column.iter().copied().enumerate().collect());
        }
        let dot =
            |x: &[i64], of: &dyn Fn(usize) -> i64| (0..columns).map(|j| x[j] * of(j)).sum::<i64>();
        let points = (0..columns).map(|_| 0..=4).multi_cartesian_product();
        let best = points
            .filter(|x| (0..=rows).all(|i| dot(x, &|j| matrix[j][i]) <= limits[i]))
            .map(|x| dot(&x, &|j| costs[j]))
            .min();
        let found = program.solve_in_integers(&search).ok();
        assert_eq!(found.map(|x| x.iter().map(|&(j, count)| costs[j] * count as i64).sum()), best);

        let mut simplex = Simplex::new(program.clone());
        if let Err(reason) = simplex.solve(&search) {
            assert_eq!((reason, best), (Unsolved::Infeasible, None));
            continue;
        }
        let (cost, prices) = (
            program.cost_of(&simplex.exact_solution(&search).unwrap()),
            simplex.exact_prices(&search).unwrap(),
        );
        let priced = |vector: &[i64]| {
            vector
                .iter()
                .zip(&prices)
                .map(|(&entry, price)| Rational::from(entry) * price)
                .sum::<Rational>()
        };
        assert!(
            matrix
                .iter()
                .zip(&costs)
                .all(|(column, &cost)| !(priced(column) + Rational::from(cost)).is_negative())
        );
        assert_eq!(cost, -priced(&limits));
        assert!(best.is_none_or(|best| cost <= best.into()));
        solved += 1;
    }
    assert!(solved > 150);
}

/// The checked bound at a maximum locality: by patterns, or at an entropy level.
fn bound(problem: &str, level: Option<Level>, locality: &str) -> String {
    let (problem, search) = (problem.parse::<Problem>().unwrap(), Search::default());
    let (digraph, budget) = (problem.digraph().unwrap(), Budget::Max(locality.parse().unwrap()));
    let members = (0..digraph.order()).collect_vec();
    let converse = match level {
        Some(level) => EntropyProgram::new(&digraph, &members, &level, &budget, &search)
            .unwrap()
            .solve(&budget, &members.len().into(), &search),
        None => pattern_bound(&digraph, &members, &budget, &search),
    };
    let certificate = converse.unwrap().certificate;
    assert_eq!(ldic_verify::certificate(&problem, &certificate, &search), Ok(()));
    certificate.line.at(&budget).to_string()
}

#[test]
fn patterns_prove_theorem_4() {
    for order in 3..=12usize {
        let expected = Rational::ratio(order * (4 * order - 9), 4 * (order - 2));
        assert_eq!(bound(&format!("cycle:{order}"), None, "5/4"), expected.to_string());
    }
    let (problem, search) = ("cycle:200".parse::<Problem>().unwrap(), Search::default());
    let certificate = cycle_bound(&problem.digraph().unwrap(), &(0..200).collect_vec()).unwrap();
    assert_eq!(ldic_verify::certificate(&problem, &certificate, &search), Ok(()));
    assert_eq!(certificate.line.at(&Budget::Average(Rational::ratio(199, 100))), 199.into());
}

#[test]
fn entropies_of_the_broadcast_give_the_known_rates() {
    for (problem, rate) in [
        ("undirected-cycle:5", "5/2"),
        ("undirected-cycle:7", "7/2"),
        ("circulant:7:2,3,4,5", "7/3"),
        ("IheA@GUAo", "5"),
    ] {
        assert_eq!(bound(problem, Some(Level::Broadcast), "9"), rate);
    }
    assert_eq!(bound("undirected-cycle:5", None, "9"), "2");
}

#[test]
fn shared_symbols_lift_the_entropy_bound() {
    let problem = "(1|5),(2|4),(3|1,2),(4|1,3),(5|2,3)";
    assert_eq!(bound(problem, Some(Level::Queries), "9/7"), "24/7");
    assert_eq!(bound(problem, Some(Level::Shared(vec![vec![vec![0b11]]])), "9/7"), "25/7");
}
