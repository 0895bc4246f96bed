//! MAIS, colourings and min-rank against brute force and known values.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::{acyclic_set, chromatic_number, fractional_chromatic_number, mais, minrank};
use ldic_core::{Rational, Search};
use ldic_field::{Field, Gf, Matrix};
use ldic_graph::{Digraph, Graph, Problem, vertex_set};

fn random_digraphs(count: usize, orders: RangeInclusive<usize>) -> impl Iterator<Item = Digraph> {
    let mut rng = Rng::with_seed(7);
    (0..count).map(move |_| {
        let density = rng.f64();
        Digraph::from_fn(rng.usize(orders.clone()), |_, _| rng.f64() < density)
    })
}

fn digraph(text: &str) -> Digraph {
    text.parse::<Problem>().unwrap().digraph().unwrap()
}

fn graph(order: usize, adjacent: impl Fn(usize, usize) -> bool) -> Graph {
    Digraph::from_fn(order, |i, j| !adjacent(i, j) && !adjacent(j, i)).interference()
}

/// One digraph of each isomorphism class, from the orbits of all the arc sets.
fn unlabelled(order: usize, undirected: bool) -> Vec<Digraph> {
    let pairs =
        (0..order).permutations(2).filter(|pair| !undirected || pair[0] < pair[1]).collect_vec();
    let bit = |i, j| {
        pairs.iter().position(|pair| *pair == [i, j] || undirected && *pair == [j, i]).unwrap()
    };
    let moves = (0..order)
        .permutations(order)
        .map(|to| pairs.iter().map(|pair| bit(to[pair[0]], to[pair[1]])).collect_vec())
        .collect_vec();
    let mut seen = vec![false; 1 << pairs.len()];
    let mut found = Vec::new();
    for arcs in 0..seen.len() {
        if !seen[arcs] {
            for to in &moves {
                seen[to
                    .iter()
                    .enumerate()
                    .map(|(from, to)| (arcs >> from & 1) << to)
                    .sum::<usize>()] = true;
            }
            found.push(Digraph::from_fn(order, |i, j| arcs >> bit(i, j) & 1 == 1));
        }
    }
    found
}

fn checked_minrank(digraph: &Digraph, field: &Gf) -> usize {
    let found = minrank(digraph, field, &Search::default());
    assert!(found.matrix.fits(digraph, field), "{}", digraph.to_problem());
    assert_eq!(
        (found.matrix.rank(field), found.lower),
        (found.upper, found.upper),
        "{}",
        digraph.to_problem()
    );
    assert!(digraph.is_acyclic(&vertex_set(digraph.order(), found.acyclic)));
    found.upper
}

#[test]
fn binary_minranks_match_the_census() {
    let counts = |order, undirected| {
        let ranks = unlabelled(order, undirected)
            .iter()
            .map(|digraph| checked_minrank(digraph, &Gf::BINARY))
            .counts();
        (1..=order).map(|rank| ranks.get(&rank).copied().unwrap_or(0)).collect_vec()
    };
    assert_eq!(counts(3, false), [1, 9, 6]);
    assert_eq!(counts(4, false), [1, 56, 130, 31]);
    assert_eq!(counts(5, false), [1, 483, 5327, 3495, 302]);
    assert_eq!(counts(5, true), [1, 12, 16, 4, 1]);
    assert_eq!(counts(6, true), [1, 34, 84, 31, 5, 1]);
    assert_eq!(counts(7, true), [1, 87, 579, 318, 52, 6, 1]);
}

#[test]
fn minrank_matches_trying_every_fitting_matrix() {
    for (order, most_arcs) in [(2, 13), (3, 9), (4, 7)] {
        let field = Gf::new(order).unwrap();
        for digraph in
            random_digraphs(120, 2..=7).filter(|digraph| digraph.arcs().count() <= most_arcs)
        {
            let (size, arcs) = (digraph.order(), digraph.arcs().collect_vec());
            let rank = |values: Vec<u16>| {
                let entry = |i, j| {
                    arcs.iter()
                        .position(|&arc| arc == (i, j))
                        .map_or(u16::from(i == j), |arc| values[arc])
                };
                let rows = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
                Matrix::from_rows(field.clone(), rows).unwrap().rank()
            };
            let least =
                arcs.iter().map(|_| field.elements(4)).multi_cartesian_product().map(rank).min();
            assert_eq!(Some(checked_minrank(&digraph, &field)), least, "{}", digraph.to_problem());
        }
    }
}

#[test]
fn minrank_depends_on_the_field_but_not_on_the_direction_of_arcs() {
    let special = digraph("(1|2,3,4,5),(2|1,3,4,5),(3|1,2,4,6),(4|1,5,6),(5|2,3,6),(6|1,2,3,4)");
    assert_eq!([2, 3].map(|order| checked_minrank(&special, &Gf::new(order).unwrap())), [3, 2]);
    assert_eq!(checked_minrank(&digraph("undirected-cycle:5"), &Gf::new(256).unwrap()), 3);
    for (order, sizes) in [(2, 8..=16), (3, 6..=9)] {
        let field = Gf::new(order).unwrap();
        for digraph in random_digraphs(40, sizes) {
            assert_eq!(
                checked_minrank(&digraph, &field),
                checked_minrank(&digraph.transposed(), &field)
            );
        }
    }
    assert_eq!(checked_minrank(&digraph("cycle:1000"), &Gf::new(5).unwrap()), 999);
}

#[test]
fn mais_matches_trying_every_set() {
    for digraph in random_digraphs(150, 1..=11).chain(random_digraphs(3, 17..=17)) {
        let order = digraph.order();
        let acyclic =
            |set: &Vec<usize>| digraph.is_acyclic(&vertex_set(order, set.iter().copied()));
        let largest = (1..=order)
            .take_while(|&size| (0..order).combinations(size).any(|set| acyclic(&set)))
            .count();
        let found = mais(&digraph, &Search::default());
        assert!(acyclic(&found.set));
        assert_eq!((found.set.len(), found.upper), (largest, largest));
    }
    for large in ["random:200:0.02:1", "random:90:0.5:1", "circulant:600:1,2,3"].map(digraph) {
        assert!(
            large.is_acyclic(&vertex_set(large.order(), acyclic_set(&large, &Search::default())))
        );
    }
    assert_eq!(mais(&digraph("circulant:70:1,2,3"), &Search::default()).set.len(), 67);
}

#[test]
fn the_chromatic_number_matches_trying_every_colouring() {
    for graph in random_digraphs(100, 1..=8).map(|digraph| digraph.interference()) {
        let order = graph.order();
        let classes = (1..1usize << order)
            .filter(|set| {
                graph.is_independent(&(0..order).filter(|v| set >> v & 1 == 1).collect_vec())
            })
            .collect_vec();
        let grow = |covered: &HashSet<usize>| {
            Some(
                covered
                    .iter()
                    .flat_map(|set| classes.iter().map(move |class| set | class))
                    .collect(),
            )
        };
        let fewest = std::iter::successors(Some(HashSet::from([0])), grow)
            .position(|covered| covered.contains(&((1 << order) - 1)));
        let found = chromatic_number(&graph, 0, &Search::default());
        assert!(found.classes.iter().all(|class| graph.is_independent(class)));
        assert_eq!(
            found.classes.concat().into_iter().sorted().collect_vec(),
            (0..order).collect_vec()
        );
        assert_eq!((Some(found.lower), Some(found.classes.len())), (fewest, fewest));
    }
    assert_eq!(chromatic_number(&mycielski(2), 0, &Search::default()).lower, 5);
}

/// The 5-cycle after some Mycielski steps.
fn mycielski(steps: usize) -> Graph {
    (0..steps).fold(graph(5, |i, j| (i + 1) % 5 == j), |old, _| {
        let n = old.order();
        graph(2 * n + 1, |i, j| if j == 2 * n { i >= n } else { i < n && old.has_edge(i, j % n) })
    })
}

/// Both ends, after checking the colouring, and the clique by brute force where that is quick.
fn fractional(graph: &Graph, search: &Search) -> (Rational, Rational) {
    let found = fractional_chromatic_number(graph, search);
    assert!(found.classes.iter().all(|class| graph.is_independent(&class.1)));
    for vertex in 0..graph.order() {
        assert!(
            found
                .classes
                .iter()
                .filter(|class| class.1.contains(&vertex))
                .map(|class| &class.0)
                .sum::<Rational>()
                >= Rational::ONE
        );
    }
    for set in (0..graph.order()).powerset().take(1 << 12).filter(|set| graph.is_independent(set)) {
        assert!(
            set.iter().map(|&vertex| &found.clique.weights[vertex]).sum::<Rational>()
                <= Rational::ONE
        );
    }
    (found.clique.value(), found.value())
}

#[test]
fn fractional_chromatic_numbers_match_the_formulas() {
    let check = |graph: Graph, expected: &str| {
        let (lower, upper) = fractional(&graph, &Search::default());
        assert_eq!([lower.to_string(), upper.to_string()], [expected; 2]);
    };
    for (steps, expected) in
        ["5/2", "29/10", "941/290", "969581/272890", "1014556267661/264588959090"]
            .into_iter()
            .enumerate()
    {
        check(mycielski(steps), expected);
    }
    let triples = (0..1usize << 7).filter(|set| set.count_ones() == 3).collect_vec();
    check(graph(35, |i, j| triples[i] & triples[j] == 0), "7/3");
    check(graph(10, |i, j| i / 5 != j / 5 || (i + 1) % 5 == j % 5), "5");
    check(graph(12, |i, j| if i < 5 { (i + 1) % 5 == j } else { j == 5 + (i - 4) % 7 }), "5/2");
    check(graph(101, |i, j| (i + 1) % 101 == j), "101/50");
}

#[test]
fn the_fractional_colouring_and_clique_meet() {
    for digraph in random_digraphs(150, 1..=12).chain(random_digraphs(10, 30..=45)) {
        let (lower, upper) = fractional(&digraph.interference(), &Search::default());
        assert_eq!(lower, upper);
    }
}

#[test]
fn a_search_that_is_cut_short_gives_true_intervals() {
    let search = Search::default().with_time_limit(Duration::ZERO);
    let (lower, upper) = fractional(&mycielski(2), &search);
    assert!(lower < Rational::ratio(941, 290) && Rational::ratio(941, 290) < upper);
    for digraph in random_digraphs(30, 10..=20) {
        let (rank, acyclic) = (minrank(&digraph, &Gf::BINARY, &search), mais(&digraph, &search));
        assert!(
            rank.matrix.fits(&digraph, &Gf::BINARY) && rank.matrix.rank(&Gf::BINARY) <= rank.upper
        );
        assert!((rank.lower..=rank.upper).contains(&checked_minrank(&digraph, &Gf::BINARY)));
        assert!(
            (acyclic.set.len()..=acyclic.upper).contains(&mais(&digraph, &Search::default()).upper)
        );
    }
}
