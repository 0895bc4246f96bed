//! The checker's pruned walk over patterns of readers, against trying every pattern.

use fastrand::Rng;
use ldic_code::{Certificate, FractionalClique, Inequality, Line, Proof, Step};
use ldic_core::{Rational, Search};
use ldic_graph::{Digraph, Receiver};

const ORDER: usize = 6;

fn members(set: u32) -> Vec<usize> {
    (0..ORDER).filter(|vertex| set >> vertex & 1 == 1).collect()
}

fn accepts(digraph: &Digraph, line: Line, proof: Proof) -> bool {
    let certificate = Certificate::new(line, proof);
    ldic_verify::certificate(&digraph.to_problem(), &certificate, &Search::default()).is_ok()
}

#[test]
fn a_sum_is_accepted_just_when_no_pattern_is_overcounted() {
    let (mut random, digraph) = (Rng::with_seed(10), Digraph::from_fn(ORDER, |i, j| i < j));
    let mut accepted = 0;
    for _ in 0..2000 {
        // Weights and prices are in quarters.
        let sets: Vec<_> = (0..5).map(|_| (random.u32(1..1 << ORDER), random.u32(..4))).collect();
        let prices: Vec<_> = (0..ORDER).map(|_| random.u32(..8)).collect();
        let holds = (0..1 << ORDER).all(|readers| {
            let counted: u32 =
                sets.iter().filter(|set| set.0 & readers != 0).map(|set| set.1).sum();
            counted <= 4 + members(readers).iter().map(|&reader| prices[reader]).sum::<u32>()
        });
        let line = Line {
            constant: Rational::ratio(
                sets.iter().map(|set| set.0.count_ones() * set.1).sum::<u32>(),
                4,
            ),
            prices: prices.iter().map(|&price| Rational::ratio(price, 4)).collect(),
        };
        let step = |&(set, weight): &(u32, u32)| Step {
            weight: Rational::ratio(weight, 4),
            inequality: Inequality::Acyclic(members(set).into_iter().map(Receiver::new).collect()),
        };
        let steps: Vec<_> = sets.iter().map(step).collect();
        let receivers = (0..ORDER).map(Receiver::new).collect();
        assert_eq!(accepts(&digraph, line.clone(), Proof::Patterns(steps.clone())), holds);
        assert_eq!(accepts(&digraph, line, Proof::Entropy { receivers, steps }), holds);
        accepted += usize::from(holds);
    }
    assert!((500..1500).contains(&accepted), "only one kind was tried: {accepted} of 2000 hold");
}

#[test]
fn the_least_excess_is_found_among_many_readers() {
    // Each reader is in one of 40 sets, and all of them together gain exactly 1.
    let digraph = Digraph::from_arcs(40, []).unwrap();
    let tiny = Rational::ratio(1, 3u128.pow(75));
    for (excess, holds) in [(Rational::ZERO, true), (tiny, false)] {
        let weight = Rational::ratio(3, 40) + excess;
        let prices = vec![Rational::ratio(2, 40); 40];
        let line = Line { constant: &weight * Rational::from(40), prices };
        let step = |k| Step {
            weight: weight.clone(),
            inequality: Inequality::Acyclic(vec![Receiver::new(k)]),
        };
        assert_eq!(accepts(&digraph, line, Proof::Patterns((0..40).map(step).collect())), holds);
    }
}

#[test]
fn a_fractional_clique_is_accepted_just_when_no_independent_set_is_too_heavy() {
    let mut random = Rng::with_seed(11);
    let mut accepted = 0;
    for _ in 0..1000 {
        let digraph = Digraph::from_fn(ORDER, |_, _| random.bool());
        let sixths: Vec<_> = (0..ORDER).map(|_| random.u32(..5)).collect();
        let holds = (0..1 << ORDER).map(members).all(|set| {
            let all_know =
                set.iter().all(|&i| set.iter().all(|&j| i == j || digraph.has_arc(i, j)));
            !all_know || set.iter().map(|&vertex| sixths[vertex]).sum::<u32>() <= 6
        });
        let clique =
            FractionalClique { weights: sixths.iter().map(|&k| Rational::ratio(k, 6)).collect() };
        let line = clique.line(&digraph.interference());
        assert_eq!(line.start(), Rational::ratio(sixths.iter().sum::<u32>(), 6));
        assert_eq!(accepts(&digraph, line, Proof::FractionalClique(clique)), holds);
        accepted += usize::from(holds);
    }
    assert!((250..750).contains(&accepted), "only one kind was tried: {accepted} of 1000 hold");
}
