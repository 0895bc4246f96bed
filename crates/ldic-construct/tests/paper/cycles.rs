//! Theorems 6 and 7, and Lemma 7.

use itertools::{Itertools, iproduct};
use ldic_code::{Budget, Code};
use ldic_construct::Goal;
use ldic_core::Rational;

use crate::brute_force::{BinaryCodes, all_digraphs, girth};
use crate::{at_rate, design, each, gf, hidden_circulant, problem, reads};

#[test]
fn theorem_7_holds_in_both_directions() {
    let mut rng = fastrand::Rng::with_seed(7);
    for order in 2..=5 {
        let cycle = hidden_circulant(&mut rng, order, &[1]);
        let least =
            BinaryCodes::new(order).localities(&cycle, order - 1).map(|r| r.iter().sum()).min();
        assert_eq!(least, Some(2 * (order - 1)));
        for limits in (0..order).map(|_| 1..=order).multi_cartesian_product() {
            for field in [gf(2), gf(3)] {
                let code =
                    design(&cycle.to_problem(), &field, "cycle-localities", &each(&limits), None);
                let feasible = limits.iter().sum::<usize>() >= 2 * (order - 1);
                let shape = code.ok().map(|code| (code.length(), code.subpackets()));
                assert_eq!(shape, feasible.then_some((order - 1, 1)), "{limits:?}");
            }
        }
    }
}

#[test]
fn the_planner_meets_each_receivers_locality() {
    let code = design(&problem("cycle:5"), &gf(3), "", &each(&[1, 1, 1, 2, 3]), Some(1)).unwrap();
    assert_eq!((code.length(), reads(&code)), (4, vec![1, 1, 1, 2, 3]));
}

#[test]
fn theorem_6_holds_on_every_five_receiver_problem() {
    let (codes, mut counts) = (BinaryCodes::new(5), [0; 5]);
    for digraph in all_digraphs(5) {
        let (rank, goal) = (codes.minrank(&digraph), Goal::LeastRate(Budget::Unlimited));
        counts[rank - 1] += 1;
        let code = design(&digraph.to_problem(), &gf(2), "shortest-cycle", &goal, None);
        assert_eq!(code.is_ok(), rank == 4, "{}", digraph.to_problem());
        let Ok(code) = code else { continue };
        let cycle = girth(&digraph).unwrap();
        let expected = (4, (cycle - 1).min(2), 5 + cycle - 2);
        let figures = |reads: Vec<usize>| (4, *reads.iter().max().unwrap(), reads.iter().sum());
        assert_eq!((code.length(), figures(reads(&code))), (4, expected));
        let least = codes.localities(&digraph, 4).map(figures);
        assert_eq!(least.reduce(|a, b| (4, a.1.min(b.1), a.2.min(b.2))), Some(expected));
    }
    assert_eq!(counts, [1, 483, 5327, 3495, 302]);
}

#[test]
fn a_cycle_gets_the_best_locality_for_any_limit_on_subpackets() {
    for (order, most, scheme) in iproduct!(3..=8, 1..=8, ["", "cycle"]) {
        let cycle = problem(&format!("cycle:{order}"));
        let code = design(&cycle, &gf(2), scheme, &at_rate(order - 1), Some(most)).unwrap();
        let best = (1..=most).map(|m| Rational::from(2) - Rational::ratio(2 * m / order, m)).min();
        assert_eq!(Some(code.locality()), best, "N = {order}, M = {most}, scheme {scheme:?}");
    }
}
