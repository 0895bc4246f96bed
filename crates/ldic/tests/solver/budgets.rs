//! A looser budget never gives a worse code.

use fastrand::Rng;
use itertools::Itertools;
use ldic::{Budget, Code, Goal, Rational, Request};

use crate::{design, number, problem, solver, within};

#[test]
fn a_budget_that_a_float_has_spelt_is_as_good_as_its_neighbours() {
    let problem = problem("circulant:5:1,2");
    // The curve has corners (1, 5), (5/4, 25/8) and (13/10, 3).
    for locality in ["1.33333333", "1.3333333333333333", "1.3333333333333335"] {
        assert_eq!(design(&problem, within(locality)).code.rate(), 3.into());
    }
    let nearest = design(&problem, Goal::LeastLocality(number("3.3333333333333335")));
    assert_eq!(nearest.code.locality(), number("11/9"));
}

/// By Theorem 4's proof, `k` coded generations of `M` give the 5-cycle rate `5 − k/M` at locality
/// `1 + (k − ⌊2k/5⌋)/M`, and nothing does better with `M` subpackets.
#[test]
fn a_cycle_gets_the_best_code_that_4096_subpackets_allow() {
    let (cycle, mut rng) = (problem("cycle:5"), Rng::with_seed(1));
    let extra = |coded: usize| coded - 2 * coded / 5;
    let millionths = [999_000, 999_999].into_iter().chain((0..6).map(|_| rng.usize(1..1_000_000)));
    for step in millionths.collect_vec() {
        let coded = |parts: usize| (parts * (1_000_000 - step)).div_ceil(1_000_000);
        let least =
            (1..=4096).map(|parts| Rational::ratio(parts + extra(coded(parts)), parts)).min();
        let rate = Rational::ratio(4_000_000 + step, 1_000_000);
        assert_eq!(
            Some(design(&cycle, Goal::LeastLocality(rate)).code.locality()),
            least,
            "{step}"
        );

        let coded = |parts: usize| {
            (0..=parts).rfind(|&coded| extra(coded) * 2_000_000 <= parts * step).unwrap()
        };
        let least = (1..=4096).map(|parts| Rational::ratio(5 * parts - coded(parts), parts)).min();
        let budget = Budget::Max(Rational::ratio(2_000_000 + step, 2_000_000));
        assert_eq!(Some(design(&cycle, Goal::LeastRate(budget)).code.rate()), least, "{step}");
    }
}

#[test]
fn rates_fall_as_budgets_grow() {
    let budgets =
        ["1", "1.001", "1.1", "1.10000001", "1.2499999999", "5/4", "1.4142135623", "2", "1e30"];
    for family in ["cycle:7", "random:5:0.4:3", "random:6:0.5:2", "circulant:6:1,3", "cycle:40"] {
        let problem = problem(family);
        for limit in [Budget::Max, Budget::Average] {
            let rate = |text| design(&problem, Goal::LeastRate(limit(number(text)))).code.rate();
            let rates = budgets.map(rate);
            assert!(rates.iter().rev().is_sorted(), "{family}: {rates:?}");
        }
    }
}

#[test]
fn a_budget_too_long_to_write_back_is_refused() {
    let request = Request::new(within(&format!("1.{}", "37".repeat(4500))));
    let error = solver().design(&problem("cycle:3"), &request).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("digits"), "{error}");
}
