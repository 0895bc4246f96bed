//! Certified curves and best rates against the paper and independently computed values.

use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::{Budget, Code, CodeDocument, Curve, Measure, Quantity, Tradeoff};
use ldic_construct::{Goal, Planner, Request};
use ldic_core::{Rational, Search};
use ldic_field::Gf;
use ldic_graph::{Digraph, Problem};

fn verified(problem: &Problem, measure: Measure, field: Option<&Gf>) -> Tradeoff {
    let found = planner(field).tradeoff(problem, measure, &Search::default()).unwrap();
    assert_eq!(ldic_verify::tradeoff(&found, &Search::default()), Ok(()), "{problem}");
    found
}

fn corners(curve: &Curve) -> String {
    curve.corners().iter().map(|corner| format!("({}, {})", corner.locality, corner.rate)).join(" ")
}

/// The corners of a curve that must be exact.
fn exact(problem: &str, measure: Measure) -> String {
    let found = verified(&problem.parse().unwrap(), measure, None);
    assert!(
        found.exact,
        "{problem}: {} above {}",
        corners(&found.upper_curve()),
        corners(&found.lower)
    );
    corners(&found.lower)
}

fn design(problem: &Problem, order: u64, request: &Request, search: &Search) -> CodeDocument {
    let design =
        Planner::new(Gf::new(order).unwrap()).design(problem, request, search).unwrap().into();
    assert_eq!(ldic_verify::code_document(&design, &Search::default()), Ok(()), "{problem}");
    design
}

fn within(budget: Budget) -> Request {
    Request::new(Goal::LeastRate(budget))
}

#[test]
fn cycles_follow_theorem_4_for_all_codes() {
    for measure in [Measure::Max, Measure::Average] {
        assert_eq!(exact("cycle:2", measure), "(1, 1)");
        for order in (3..=17usize).chain([40, 101]) {
            let expected = format!(
                "(1, {order}) ({}, {})",
                Rational::ratio(2 * (order - 1), order),
                order - 1
            );
            assert_eq!(exact(&format!("cycle:{order}"), measure), expected);
        }
    }
}

#[test]
fn the_reference_curves_come_out() {
    for (problem, expected) in [
        ("(1|-),(2|4),(3|2),(4|3)", "(1, 4) (4/3, 3)"),
        ("(1|-),(2|5),(3|1,2),(4|1,2),(5|1,4)", "(1, 5) (9/7, 4)"),
        ("(1|5),(2|1),(3|1,2,4,5),(4|1,2,3,5),(5|2,4)", "(1, 4) (4/3, 3)"),
        ("(1|3,4,5),(2|3,4,5),(3|1,2),(4|1,3,5),(5|2,3,4)", "(1, 5/2) (4/3, 2)"),
        ("(1|5),(2|4),(3|1,2),(4|1,3),(5|2,3)", "(1, 5) (4/3, 10/3) (3/2, 3)"),
        ("(1|5),(2|4),(3|1,2),(4|1,3,5),(5|2,3,4)", "(1, 4) (4/3, 3)"),
        // For these three the reference has a gap, and vector codes reach its lower curve.
        ("(1|2,3),(2|3,4),(3|4,5),(4|1,5),(5|1,2)", "(1, 5) (5/4, 25/8) (13/10, 3)"),
        ("(1|3,4),(2|3),(3|1,5),(4|2,5),(5|1,2)", "(1, 4) (15/11, 34/11) (10/7, 3)"),
        ("(1|3,4),(2|3),(3|4,5),(4|2,5),(5|1,2)", "(1, 5) (9/7, 23/7) (4/3, 19/6) (10/7, 3)"),
    ] {
        assert_eq!(exact(problem, Measure::Max), expected);
    }
}

#[test]
fn every_problem_with_up_to_four_receivers_is_exact_under_any_numbering() {
    for (order, classes) in [(1, 1), (2, 3), (3, 16), (4, 218)] {
        let pairs = (0..order).permutations(2).collect_vec();
        let mut curves = std::collections::HashMap::new();
        for arcs in pairs.iter().powerset() {
            let renumbered = |to: Vec<usize>| {
                arcs.iter().map(|arc| (to[arc[0]], to[arc[1]])).sorted().collect_vec()
            };
            let canonical = (0..order).permutations(order).map(renumbered).min();
            let problem = Digraph::from_arcs(order, arcs.iter().map(|arc| (arc[0], arc[1])))
                .unwrap()
                .to_problem();
            let curve = exact(&problem.to_string(), Measure::Max);
            assert_eq!(*curves.entry(canonical).or_insert(curve.clone()), curve, "{problem}");
        }
        assert_eq!(curves.len(), classes);
    }
}

#[test]
fn curves_ignore_the_numbering_and_stay_below_every_code() {
    let mut rng = Rng::with_seed(11);
    for round in 0..24 {
        let digraph = Digraph::from_fn(5, |_, _| rng.f64() < 0.4);
        let mut names = (0..5).collect_vec();
        rng.shuffle(&mut names);
        let measure = [Measure::Max, Measure::Average][round % 2];
        let [curve, renumbered] = [&digraph, &digraph.induced(&names)]
            .map(|digraph| verified(&digraph.to_problem(), measure, None));
        assert_eq!(
            (curve.upper_curve(), &curve.lower),
            (renumbered.upper_curve(), &renumbered.lower)
        );

        let limits = (0..5).map(|_| Rational::ratio(rng.u32(4..=9), 4)).collect_vec();
        let code = design(
            &digraph.to_problem(),
            [2, 3, 4][round % 3],
            &within(Budget::Each(limits)),
            &Search::default(),
        )
        .code;
        assert!(curve.lower.at(&measure.of(&code.localities())).unwrap() <= code.rate());
        assert!(
            curve
                .certificates
                .iter()
                .all(|proof| proof.line.at(&Budget::Each(code.localities())) <= code.rate())
        );
    }
}

#[test]
fn another_field_is_used_only_when_none_is_given() {
    let problem =
        "(1|2,3,4,5),(2|1,3,4,5),(3|1,2,4,6),(4|1,5,6),(5|2,3,6),(6|1,2,3,4)".parse().unwrap();
    let least = |field| {
        // The curve's lower end takes long to settle, and is not what this is about.
        let search = Search::default().with_time_limit(Duration::from_secs(4));
        let mut found = planner(field).tradeoff(&problem, Measure::Max, &search).unwrap();
        assert_eq!(ldic_verify::tradeoff(&found, &Search::default()), Ok(()));
        found.upper.pop().unwrap()
    };
    assert_eq!(least(None).rate, 2.into());
    assert_eq!(*least(Some(&Gf::BINARY)).code.code.field(), Gf::BINARY);
}

#[test]
fn locality_one_reaches_the_fractional_chromatic_number() {
    let join = Digraph::from_fn(10, |i, j| i / 5 == j / 5 && [2, 3].contains(&((i + 10 - j) % 5)))
        .to_problem();
    for (problem, rate) in
        [("undirected-cycle:5".parse().unwrap(), Rational::ratio(5, 2)), (join, 5.into())]
    {
        for order in [2, 3] {
            let found =
                design(&problem, order, &within(Budget::Max(Rational::ONE)), &Search::default());
            assert_eq!(
                (found.code.rate(), found.code.subpackets(), found.lower_bound),
                (rate.clone(), 2, Some(rate.clone()))
            );
        }
    }
}

#[test]
fn the_best_rates_are_the_known_ones() {
    for (problem, rate) in [
        ("undirected-cycle:5", "5/2"),
        ("undirected-cycle:7", "7/2"),
        ("circulant:7:2,3,4,5", "7/3"),
        ("petersen", "5"),
    ] {
        let found = Planner::default()
            .bounds(&problem.parse().unwrap(), Quantity::ALL, &Search::default())
            .unwrap();
        assert_eq!(ldic_verify::bounds(&found, &Search::default()), Ok(()));
        let bound = &found.bounds[&Quantity::Rate];
        assert_eq!([bound.lower.to_string(), bound.upper.to_string()], [rate; 2]);
    }
}

#[test]
fn large_problems_get_valid_codes_and_true_bounds_however_soon_the_search_ends() {
    let budgets = [
        Budget::Max(Rational::ONE),
        Budget::Max(Rational::ratio(3, 2)),
        Budget::Average(Rational::ratio(6, 5)),
        Budget::Unlimited,
    ];
    for (index, family) in [
        "random:9:0.4:1",
        "random:20:0.3:1",
        "random:40:0.7:2",
        "random:120:0.1:3",
        "random:500:0.01:4",
    ]
    .into_iter()
    .enumerate()
    {
        let problem = family.parse().unwrap();
        for limit in [0, 150] {
            let search = || Search::new(1).with_time_limit(Duration::from_millis(limit));
            for budget in &budgets {
                let mut request = within(budget.clone());
                request.max_subpackets = Some(6);
                let code = design(&problem, [2, 3][index % 2], &request, &search()).code;
                assert!(code.meets(budget) && code.subpackets() <= 6);
            }
            let curve = planner(None).tradeoff(&problem, Measure::Max, &search()).unwrap();
            assert_eq!(ldic_verify::tradeoff(&curve, &Search::default()), Ok(()));
            let numbers = Planner::default().bounds(&problem, Quantity::ALL, &search()).unwrap();
            assert_eq!(ldic_verify::bounds(&numbers, &Search::default()), Ok(()));
        }
    }
}

#[test]
fn the_same_seed_gives_the_same_code_on_any_number_of_threads() {
    for (family, locality) in
        [("random:7:0.4:2", "5/4"), ("random:40:0.5:1", "1"), ("random:450:0.004:1", "2")]
    {
        let run = |threads| {
            let request = within(Budget::Max(locality.parse().unwrap()));
            design(&family.parse().unwrap(), 2, &request, &Search::new(5).with_threads(threads))
        };
        assert!(run(1) == run(3), "{family}");
    }
}

fn planner(field: Option<&Gf>) -> Planner<Gf> {
    field.map_or(Planner::default().with_other_fields(), |field| {
        Planner::default().over(field.clone())
    })
}
