//! The graph algorithms against brute force on seeded random digraphs.

use std::collections::BTreeSet;

use fastrand::Rng;
use itertools::Itertools;
use ldic_core::{Interrupted, Search};
use ldic_graph::{Digraph, vertex_set};

fn digraphs(most: usize) -> impl Iterator<Item = Digraph> {
    let mut rng = Rng::with_seed(1);
    (0..300).map(move |_| {
        let density = rng.f64();
        Digraph::from_fn(rng.usize(1..=most), |_, _| rng.f64() < density)
    })
}

#[test]
fn cycles_and_acyclic_sets_match_brute_force() {
    for digraph in digraphs(6) {
        let order = digraph.order();
        let closed = |ring: &Vec<usize>| {
            ring.iter().circular_tuple_windows().all(|(&a, &b)| digraph.has_arc(a, b))
        };
        let girth =
            (2..=order).find(|&length| (0..order).permutations(length).any(|ring| closed(&ring)));
        let cycle = digraph.shortest_cycle();
        assert_eq!(cycle.as_ref().map(Vec::len), girth);
        assert!(cycle.iter().all(closed));
        assert_eq!(digraph.is_acyclic(&digraph.vertices()), girth.is_none());
        let components = digraph.components();
        let place = |v| components.iter().position(|component| component.contains(&v));
        assert!(digraph.arcs().all(|(from, to)| place(from) >= place(to)));
    }
}

#[test]
fn heavy_independent_sets_match_brute_force() {
    let mut rng = Rng::with_seed(2);
    for digraph in digraphs(11) {
        let graph = digraph.interference();
        let weights: Vec<_> = (0..graph.order()).map(|_| rng.u128(0..6)).collect();
        let threshold = rng.u128(0..12);
        let positive = || (0..graph.order()).filter(|&v| weights[v] > 0);
        let expected: BTreeSet<_> = positive()
            .powerset()
            .filter(|set| {
                graph.is_independent(set)
                    && set.iter().map(|&v| weights[v]).sum::<u128>() > threshold
            })
            .filter(|set| positive().all(|v| set.iter().any(|&u| u == v || graph.has_edge(u, v))))
            .collect();
        let mut found = BTreeSet::new();
        let visit = |set: &[usize], _| {
            assert!(found.insert(vertex_set(0, set.iter().copied()).ones().collect_vec()));
            threshold
        };
        graph.heavy_independent_sets(&weights, threshold, &Search::default(), visit).unwrap();
        assert_eq!(found, expected);
    }
}

#[test]
fn a_large_independent_set_needs_no_large_stack() {
    let graph = Digraph::from_fn(1500, |_, _| true).interference();
    let sizes = move || {
        let mut sizes = Vec::new();
        let visit = |set: &[usize], weight| {
            sizes.push(set.len());
            weight
        };
        graph.heavy_independent_sets(&[1; 1500], 0, &Search::default(), visit).map(|()| sizes)
    };
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(sizes).unwrap();
    assert_eq!(thread.join().unwrap(), Ok(vec![1500]));
}

#[test]
fn automorphisms_generate_the_whole_group() {
    for digraph in digraphs(5) {
        let order = digraph.order();
        let expected: BTreeSet<_> =
            (0..order).permutations(order).filter(|image| digraph.is_automorphism(image)).collect();
        let generators = digraph.automorphisms(&Search::default()).unwrap();
        let mut group = BTreeSet::new();
        let mut pending = vec![(0..order).collect_vec()];
        while let Some(element) = pending.pop() {
            if group.insert(element.clone()) {
                pending
                    .extend(generators.iter().map(|g| element.iter().map(|&v| g[v]).collect_vec()));
            }
        }
        assert_eq!(group, expected);
    }
}

#[test]
fn automorphisms_of_a_long_ring_are_found_under_any_numbering() {
    let mut names = (0..61usize).collect_vec();
    Rng::with_seed(4).shuffle(&mut names);
    let ring = Digraph::from_fn(61, |i, j| [1, 60].contains(&names[i].abs_diff(names[j])));
    let generators = ring.automorphisms(&Search::default()).unwrap();
    let mut orbit = BTreeSet::from([0]);
    for _ in 0..61 {
        orbit.extend(orbit.clone().iter().flat_map(|&v| generators.iter().map(move |g| g[v])));
    }
    assert!(orbit.len() == 61 && generators.iter().all(|image| ring.is_automorphism(image)));
}

#[test]
fn circular_symmetry_is_found_under_any_numbering() {
    let mut rng = Rng::with_seed(3);
    for order in (2..=14).cycle().take(130) {
        let offsets: Vec<_> = (0..order).map(|_| rng.bool()).collect();
        let mut place = (0..order).collect_vec();
        rng.shuffle(&mut place);
        let digraph =
            Digraph::from_fn(order, |i, j| offsets[(order + place[j] - place[i]) % order]);
        let ring = digraph.circular_order(&Search::default()).unwrap().unwrap();
        let mut image = vec![0; order];
        ring.iter().circular_tuple_windows().for_each(|(&a, &b)| image[a] = b);
        assert!(digraph.is_automorphism(&image));
    }
    let cube = Digraph::from_fn(8, |i, j| (i ^ j).is_power_of_two());
    assert_eq!(cube.circular_order(&Search::default()), Ok(None));
}

#[test]
fn the_search_for_circular_symmetry_counts_its_steps() {
    // A pentagon numbered 0, 1, 3, 2, 4 on the way round: four vertices are left to place.
    let place = [0, 1, 3, 2, 4usize];
    let pentagon = Digraph::from_fn(5, |i, j| matches!(place[i].abs_diff(place[j]), 1 | 4));
    let within = |steps| pentagon.circular_order_within(steps, &Search::default());
    assert_eq!(within(3), Err(Interrupted));
    assert_eq!(within(4), Ok(Some(vec![0, 1, 3, 2, 4])));
}

#[test]
fn the_heaviest_set_of_a_long_ladder_matches_its_recurrence() {
    let mut rng = Rng::with_seed(4);
    let rungs = 150;
    let graph = Digraph::from_fn(2 * rungs, |i, j| i.abs_diff(j) != 2 && i ^ j != 1).interference();
    let weights: Vec<_> = (0..2 * rungs).map(|_| rng.u128(1..100)).collect();
    let step = |[none, left, right]: [u128; 3], rung: &[u128]| {
        [none.max(left).max(right), none.max(right) + rung[0], none.max(left) + rung[1]]
    };
    let expected = weights.chunks(2).fold([0; 3], step).into_iter().max();
    let mut heaviest = None;
    let raise = |set: &[usize], weight| {
        assert!(graph.is_independent(set));
        heaviest = Some(set.iter().map(|&vertex| weights[vertex]).sum());
        weight
    };
    graph.heavy_independent_sets(&weights, 0, &Search::default(), raise).unwrap();
    assert_eq!(heaviest, expected);
}
