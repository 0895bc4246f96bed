//! Modules against their definition, on seeded digraphs that are made by substitution.

use fastrand::Rng;
use itertools::Itertools;
use ldic_graph::Digraph;

/// A random digraph on the places, with another in each place, in a random numbering.
fn substituted(rng: &mut Rng) -> Digraph {
    let (order, places, density) = (rng.usize(1..=8), rng.usize(1..=8), rng.f64());
    let place = (0..order).map(|_| rng.usize(..places)).collect_vec();
    let outer = Digraph::from_fn(places, |_, _| rng.f64() < density);
    Digraph::from_fn(order, |a, b| match place[a] == place[b] {
        true => rng.bool(),
        false => outer.has_arc(place[a], place[b]),
    })
}

fn largest_strong_modules(digraph: &Digraph) -> Vec<Vec<usize>> {
    let vertices = || 0..digraph.order();
    let is_module = |set: &Vec<usize>| {
        let view = |from| set.iter().map(move |&to| [(from, to), (to, from)]);
        let arcs = |pairs: [(_, _); 2]| pairs.map(|(a, b)| digraph.has_arc(a, b));
        vertices()
            .filter(|outsider| !set.contains(outsider))
            .all(|outsider| view(outsider).map(arcs).all_equal())
    };
    let is_proper = |set: &Vec<usize>| (1..digraph.order().max(2)).contains(&set.len());
    let modules = vertices().powerset().filter(is_proper).filter(is_module).collect_vec();
    let shared = |a: &[usize], b: &[usize]| a.iter().filter(|vertex| b.contains(vertex)).count();
    let overlap = |a: &[usize], b: &[usize]| (1..a.len().min(b.len())).contains(&shared(a, b));
    let strong = modules.iter().filter(|a| !modules.iter().any(|b| overlap(a, b))).collect_vec();
    let is_largest = |a: &[usize]| !strong.iter().any(|b| b.len() > a.len() && shared(a, b) > 0);
    strong
        .iter()
        .filter(|module| is_largest(module))
        .map(|module| module.to_vec())
        .sorted()
        .collect()
}

#[test]
fn modules_match_brute_force() {
    let (mut rng, mut split) = (Rng::with_seed(1), 0);
    for _ in 0..600 {
        let digraph = substituted(&mut rng);
        let expected = largest_strong_modules(&digraph);
        let Some(found) = digraph.substitution() else {
            assert_eq!(expected.len(), digraph.order(), "{}", digraph.to_problem());
            continue;
        };
        assert_eq!(found.modules, expected, "{}", digraph.to_problem());
        for ((a, from), (b, to)) in
            expected.iter().enumerate().cartesian_product(expected.iter().enumerate())
        {
            let agrees = |(&i, &j)| digraph.has_arc(i, j) == found.quotient.has_arc(a, b);
            assert!(a == b || from.iter().cartesian_product(to).all(agrees));
        }
        split += 1;
    }
    assert!(split > 200, "only {split} digraphs had modules");
}
