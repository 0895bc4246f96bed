//! The solvers against brute force.

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::Rational;
use ldic_graph::Search;
use ldic_lp::{Program, Simplex, Unsolved};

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
        let found = program.solve_in_integers(usize::MAX, &search).ok();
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
