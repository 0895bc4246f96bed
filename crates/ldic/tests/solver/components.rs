//! Problems made of parts. The expected curves are sums of Theorem 4's and of the reference curve
//! of `circulant:5:1,2`.

use fastrand::Rng;
use itertools::Itertools;
use ldic::ldic_graph::Digraph;
use ldic::{Budget, Code, Goal, Measure, Problem, Quantity, Rational, Request, Stop};

use crate::{corners, design, number, problem, solver, within};

const ISOLATED: &str = "(1|-)";

/// So many copies of each problem, renumbered at random. If `chained`, the first receiver of each
/// knows a message of the one before.
fn union(parts: &[(usize, &str)], chained: bool) -> Problem {
    let (mut arcs, mut order) = (Vec::new(), 0);
    for text in parts.iter().flat_map(|&(copies, text)| vec![text; copies]) {
        let part = problem(text).digraph().unwrap();
        arcs.extend(part.arcs().map(|(from, to)| (order + from, order + to)));
        arcs.extend((chained && order > 0).then(|| (order, order - 1)));
        order += part.order();
    }
    let mut names = (0..order).collect_vec();
    Rng::with_seed(order as u64).shuffle(&mut names);
    let renamed = arcs.into_iter().map(|(from, to)| (names[from], names[to]));
    Digraph::from_arcs(order, renamed).unwrap().to_problem()
}

fn upper(parts: &[(usize, &str)], measure: Measure) -> String {
    corners(&solver().tradeoff(&union(parts, false), measure).unwrap().document.upper_curve())
}

#[test]
fn upper_curves_add_at_any_size() {
    let vector = "circulant:5:1,2";
    assert_eq!(
        upper(&[(1, vector), (30, ISOLATED)], Measure::Max),
        "(1, 35) (5/4, 265/8) (13/10, 33)"
    );
    assert_eq!(
        upper(&[(80, vector), (1, ISOLATED)], Measure::Max),
        "(1, 401) (5/4, 251) (13/10, 241)"
    );
    // At 4/3 a 4-cycle has saved 2/3 of its symbol.
    let cycles = [(90, "cycle:3"), (60, "cycle:4"), (2, ISOLATED)];
    assert_eq!(upper(&cycles, Measure::Max), "(1, 512) (4/3, 382) (3/2, 362)");
    // A 3-cycle saves its symbol for one more read, and a 4-cycle for two.
    assert_eq!(upper(&cycles, Measure::Average), "(1, 512) (301/256, 422) (361/256, 362)");
}

#[test]
fn every_goal_is_shared_out_among_components() {
    let cycles = union(&[(90, "cycle:3"), (60, "cycle:4"), (2, ISOLATED)], false);
    assert_eq!(design(&cycles, within("5/4")).code.rate(), number("829/2"));
    let average = Budget::Average(Rational::ratio(512 + 150, 512));
    assert_eq!(design(&cycles, Goal::LeastRate(average)).code.rate(), 392.into());
    assert_eq!(design(&cycles, Goal::LeastLocality(372.into())).code.locality(), number("17/12"));
    let shortest = design(&cycles, Goal::LeastRate(Budget::Unlimited));
    assert_eq!((shortest.code.rate(), shortest.code.locality()), (362.into(), number("3/2")));

    // Copies with different limits are planned apart: only the second may read more.
    let two = Digraph::from_fn(20, |i, j| i < 6 && j == i / 3 * 3 + (i + 1) % 3).to_problem();
    let limits = (0..20).map(|receiver| Rational::from(1 + u32::from(receiver == 4))).collect();
    assert_eq!(design(&two, Goal::LeastRate(Budget::Each(limits))).code.rate(), 19.into());
}

#[test]
fn a_limit_on_subpackets_holds_for_the_whole() {
    let mut request = Request::new(within("4/3"));
    request.max_subpackets = Some(3);
    let mixed = union(&[(100, "cycle:3"), (30, "undirected-cycle:5")], false);
    let code = solver().design(&mixed, &request).unwrap().document.code;
    // A 3-fold colouring of the pentagon's complement takes 8 colours.
    assert_eq!((code.subpackets(), code.rate()), (3, (200 + 80).into()));
}

#[test]
fn copies_of_an_exact_problem_are_exact() {
    for (parts, expected) in [
        ((5, "cycle:3"), "(1, 15) (4/3, 10)"),
        ((3, "undirected-cycle:5"), "(1, 15/2)"),
        ((100, "circulant:5:1,2"), "(1, 500) (5/4, 625/2) (13/10, 300)"),
    ] {
        let curve = solver().tradeoff(&union(&[parts], false), Measure::Max).unwrap().document;
        assert_eq!((corners(&curve.lower), curve.stopped), (expected.into(), Some(Stop::Proven)));
    }
}

#[test]
fn the_best_rate_adds_over_strong_components() {
    let parts =
        [(3, "undirected-cycle:5"), (2, "circulant:7:2,3,4,5"), (1, "cycle:4"), (3, ISOLATED)];
    for chained in [false, true] {
        let bounds = solver().bounds(&union(&parts, chained), &[Quantity::Rate]).unwrap().document;
        let rate = &bounds.bounds[&Quantity::Rate];
        assert_eq!([&rate.lower, &rate.upper], [&number("109/6"); 2]);
    }
}

#[test]
fn a_code_across_strong_components_is_still_found() {
    let across = "(1|-),(2|5),(3|1,2),(4|1,2),(5|1,4)";
    assert_eq!(upper(&[(4, across)], Measure::Max), "(1, 20) (9/7, 16)");
}
