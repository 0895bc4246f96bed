//! Lower bounds through the front door, against rates and curves that are known otherwise.

use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use ldic::ldic_graph::Digraph;
use ldic::{Measure, Problem, Quantity, Solver};

/// With no deadline, so that no result depends on the machine.
fn solver() -> Solver {
    Solver::new().with_time_limit(Duration::MAX)
}

/// The problem with so many isolated receivers more, in a random numbering.
fn shuffled(text: &str, isolated: usize) -> Problem {
    let joined = text.parse::<Problem>().unwrap().digraph().unwrap();
    let mut names = (0..joined.order() + isolated).collect_vec();
    Rng::with_seed(7).shuffle(&mut names);
    let arcs = joined.arcs().map(|(from, to)| (names[from], names[to]));
    Digraph::from_arcs(names.len(), arcs).unwrap().to_problem()
}

/// From Blasiak, Kleinberg and Lubetzky. Each is above the largest acyclic set.
#[test]
fn rates_are_proved_past_16_receivers() {
    for (problem, rate) in [
        ("undirected-cycle:21", "21/2"),
        ("neighbours:17:7:7", "17/8"),
        ("neighbours:23:2:2", "23/3"),
        ("circulant:20:1,10,19", "10"),
    ] {
        let bounds = solver().bounds(&shuffled(problem, 0), &[Quantity::Rate]).unwrap().document;
        assert_eq!(bounds.bounds[&Quantity::Rate].lower.to_string(), rate, "{problem}");
    }
}

/// The curves are Theorem 4's, moved up.
#[test]
fn isolated_receivers_leave_a_curve_exact() {
    for (problem, corners) in [("cycle:3", "1 33, 4/3 32"), ("cycle:4", "1 34, 3/2 33")] {
        let curve = solver().tradeoff(&shuffled(problem, 30), Measure::Max).unwrap().document;
        let lower = curve
            .lower
            .corners()
            .iter()
            .map(|corner| format!("{} {}", corner.locality, corner.rate));
        assert_eq!((lower.format(", ").to_string(), curve.exact), (corners.into(), true));
    }
}
