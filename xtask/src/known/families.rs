//! The problems whose best rate, with no limit on locality, is known from the literature.

use itertools::{Itertools, iproduct};
use ldic_core::Rational;
use ldic_graph::{Digraph, Problem};

/// Every ring problem of at most this many receivers is a factor of the products.
const LARGEST_RING_FACTOR: usize = 7;

const BLASIAK: &str = "Blasiak, Kleinberg, Lubetzky";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Family {
    Ring,
    CycleComplement,
    Ladder,
    Named,
    Product,
    ColourPairs,
}

#[derive(Clone)]
pub(super) struct Member {
    pub(super) name: String,
    pub(super) digraph: Digraph,
    pub(super) rate: Rational,
}

impl Family {
    /// Its problems, their rate, and who found it.
    pub(super) fn description(self) -> [&'static str; 3] {
        match self {
            Self::Ring => [
                "`neighbours:N:U:D` with `U ≤ D` and `U + D ≤ N − 2`",
                "`(N − D + U)/(U + 1)`",
                "Maleki, Cadambe, Jafar",
            ],
            Self::CycleComplement => ["the complement of the `N`-cycle", "`N/⌊N/2⌋`", BLASIAK],
            Self::Ladder => ["`circulant:N:1,N/2,N−1` for even `N ≥ 6`", "`N/2`", BLASIAK],
            Self::Named => ["the Petersen, Grötzsch and Chvátal graphs", "5, 11/2, 6", BLASIAK],
            Self::Product => [
                "lexicographic products `G[H]` of cliques, cycles, their complements and rings",
                "the product of the rates",
                "Arbabjolfaei, Kim",
            ],
            Self::ColourPairs => [
                "a receiver `(a, b)` for two of `m` colours, which lacks only the `(b, ·)`",
                "2",
                "Shanmugam, Dimakis, Langberg",
            ],
        }
    }

    /// Those with at most so many receivers, from the smallest.
    pub(super) fn members(self, most: usize) -> Vec<Member> {
        let mut members: Vec<_> = match self {
            Self::Ring => (2..=most).flat_map(rings).collect(),
            Self::CycleComplement => (4..=most).map(cycle_complement).collect(),
            Self::Ladder => (6..=most).step_by(2).map(ladder).collect(),
            Self::Named => vec![spelt("petersen".into(), 5.into()), grotzsch(), chvatal()],
            Self::Product => products(most),
            Self::ColourPairs => {
                (2..).take_while(|m| m * (m - 1) <= most).map(colour_pairs).collect()
            }
        };
        members.retain(|member| member.digraph.order() <= most);
        members.sort_by_key(|member| member.digraph.order());
        members
    }
}

fn spelt(name: String, rate: Rational) -> Member {
    let problem: Problem = name.parse().expect("the parameters are in range");
    Member { digraph: problem.digraph().expect("the family is one of digraphs"), name, rate }
}

fn ring(order: usize, (behind, ahead): (usize, usize)) -> Member {
    let rate = Rational::ratio(order - ahead + behind, behind + 1);
    spelt(format!("neighbours:{order}:{behind}:{ahead}"), rate)
}

/// The numbers behind and ahead for which the formula holds.
fn reaches(order: usize) -> impl Iterator<Item = (usize, usize)> {
    iproduct!(0..order, 0..order)
        .filter(move |(behind, ahead)| behind <= ahead && behind + ahead + 2 <= order)
}

fn rings(order: usize) -> impl Iterator<Item = Member> {
    reaches(order).map(move |reach| ring(order, reach))
}

fn cycle_complement(order: usize) -> Member {
    spelt(format!("circulant:{order}:2..{}", order - 2), Rational::ratio(order, order / 2))
}

fn ladder(order: usize) -> Member {
    spelt(format!("circulant:{order}:1,{},{}", order / 2, order - 1), (order / 2).into())
}

fn undirected(name: &str, order: usize, edges: &[(usize, usize)], rate: Rational) -> Member {
    let digraph =
        Digraph::from_fn(order, |a, b| edges.contains(&(a, b)) || edges.contains(&(b, a)));
    Member { name: name.into(), digraph, rate }
}

/// Mycielski's step from the 5-cycle: a shadow of each vertex, and a hub that joins the shadows.
fn grotzsch() -> Member {
    let at = |i: usize| [(i, (i + 1) % 5), (i + 5, (i + 1) % 5), (i + 5, (i + 4) % 5), (i + 5, 10)];
    undirected("Grötzsch", 11, &(0..5).flat_map(at).collect_vec(), Rational::ratio(11, 2))
}

/// A cycle through eleven vertices, its chords, and the twelfth vertex.
fn chvatal() -> Member {
    let cycle = [0, 1, 2, 3, 4, 5, 10, 8, 7, 11, 9, 0].into_iter().tuple_windows();
    let chords = [(0, 4), (1, 5), (1, 7), (2, 8), (3, 7), (3, 9), (4, 8), (5, 11), (9, 10)];
    let last = [0, 2, 10, 11].map(|neighbour| (6, neighbour));
    undirected("Chvátal", 12, &cycle.chain(chords).chain(last).collect_vec(), 6.into())
}

fn colour_pairs(colours: usize) -> Member {
    let pairs = iproduct!(0..colours, 0..colours).filter(|(a, b)| a != b).collect_vec();
    let digraph = Digraph::from_fn(pairs.len(), |i, j| i != j && pairs[i].1 != pairs[j].0);
    Member { name: format!("pairs of {colours} colours"), digraph, rate: 2.into() }
}

/// The clique, the directed and undirected cycles, their complements, and the other small rings.
fn factors(order: usize) -> impl Iterator<Item = Member> {
    let is_factor = move |&reach: &(usize, usize)| {
        let is_cycle = [(0, 1), (1, 1), (0, order - 2)].contains(&reach);
        reach != (0, 0) && (is_cycle || order <= LARGEST_RING_FACTOR)
    };
    let rings = reaches(order).filter(is_factor).map(move |reach| ring(order, reach));
    let clique = spelt(format!("complete:{order}"), Rational::ONE);
    // The 5-cycle is its own complement.
    rings.chain([clique]).chain((order == 4 || order > 5).then(|| cycle_complement(order)))
}

fn products(most: usize) -> Vec<Member> {
    let factors = (2..=most / 2).flat_map(factors).collect_vec();
    iproduct!(&factors, &factors)
        .filter(|(outer, inner)| outer.digraph.order() * inner.digraph.order() <= most)
        .map(|(outer, inner)| product(outer, inner))
        .collect()
}

/// A copy of `inner` in place of each receiver of `outer`.
fn product(outer: &Member, inner: &Member) -> Member {
    let size = inner.digraph.order();
    let knows = |i: usize, j: usize| match (i / size, j / size) {
        (first, other) if first == other => inner.digraph.has_arc(i % size, j % size),
        (first, other) => outer.digraph.has_arc(first, other),
    };
    Member {
        name: format!("{}[{}]", outer.name, inner.name),
        digraph: Digraph::from_fn(outer.digraph.order() * size, knows),
        rate: &outer.rate * &inner.rate,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_named_graphs_have_their_degrees_and_no_triangle() {
        let degrees = |Member { digraph, .. }: &Member| {
            assert!(digraph.arcs().all(|(a, b)| digraph.knows(a).is_disjoint(digraph.knows(b))));
            (0..digraph.order()).map(|vertex| digraph.knows(vertex).count_ones(..)).join("")
        };
        let found = Family::Named.members(12).iter().map(degrees).collect_vec();
        assert_eq!(found, ["3333333333", "44444333335", "444444444444"]);
    }
}
