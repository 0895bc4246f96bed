//! Greedy groups of messages in which nobody reads more than it gets.
//!
//! In a group of *capacity* `L`, every receiver that wants one of the messages wants or knows each
//! of them, and wants at most `L`. So `L` MDS symbols serve the group, and at capacity 1, one sum.

use fastrand::Rng;
use itertools::Itertools;
use ldic_core::Search;
use ldic_graph::VertexSet;

use crate::subsets::members;

/// What is to be sent: a message or one demand for it, by those who want it and those who know it.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub(super) wanters: &'a [usize],
    pub(super) knowers: &'a VertexSet,
}

/// Items that go together, and the most that any receiver wants of them.
pub(super) struct Group {
    pub(super) items: Vec<usize>,
    pub(super) length: usize,
    pub(super) weight: f64,
}

/// Groups with their numbers of uses.
type Cover = Vec<(Group, usize)>;

/// A capacity, and the most items of a group with that capacity.
pub(super) type Shape = (usize, usize);

/// The choice of each member looks at this many candidates over the number of items, and at least
/// at so many.
const LOOKS: (usize, usize) = (1 << 22, 24);

/// A price changes by `STEP` for each instalment that its item is behind, beyond `BACKLOG`.
const STEP: f64 = 0.1;
const BACKLOG: f64 = 0.8;

/// The least density of a group; the last instalment lowers it until everything is sent.
const DENSITIES: [f64; 4] = [1.0, 0.9, 0.7, 0.0];

/// At first an item weighs this power of its amount, since a large one is hard to match at the end.
const BULK: f64 = 0.2;

/// Once the groups of a pass have this many terms, the rest are sums. A code with more would take
/// too long to check.
const MOST_TERMS: usize = 1 << 20;

/// The items in order of falling weight, with what each receiver wants and knows as rows of bits.
pub(super) struct Grouper<'a> {
    items: &'a [Item<'a>],
    ranked: Vec<usize>,
    /// By rank: what each receiver does not want, and what it wants or knows.
    unwanted: Vec<VertexSet>,
    harmless: Vec<VertexSet>,
    /// By rank, side by side for the cache: each item's weight, and the words of its knowers.
    weights: Vec<f64>,
    knowers: Vec<usize>,
    /// The ranks that may still be used.
    open: VertexSet,
}

impl<'a> Grouper<'a> {
    /// Items with no weight are left out.
    pub(super) fn new(items: &'a [Item], weights: &[f64]) -> Self {
        let receivers = items.first().map_or(0, |item| item.knowers.len());
        let weighty = weights.iter().positions(|&weight| weight > 0.0);
        let ranked = weighty.sorted_by(|&a, &b| weights[b].total_cmp(&weights[a])).collect_vec();
        let mut open = VertexSet::with_capacity(ranked.len());
        let mut harmless = vec![open.clone(); receivers];
        open.insert_range(..);
        let mut unwanted = vec![open.clone(); receivers];
        for (rank, &item) in ranked.iter().enumerate() {
            let Item { wanters, knowers } = items[item];
            wanters.iter().for_each(|&receiver| unwanted[receiver].remove(rank));
            wanters
                .iter()
                .copied()
                .chain(knowers.ones())
                .for_each(|receiver| harmless[receiver].insert(rank));
        }
        let weights = ranked.iter().map(|&item| weights[item]).collect();
        let knowers =
            ranked.iter().flat_map(|&item| items[item].knowers.as_slice()).copied().collect();
        Self { items, weights, knowers, ranked, unwanted, harmless, open }
    }

    /// The number of items.
    pub(super) fn len(&self) -> usize {
        self.ranked.len()
    }

    /// A heavy group of at most `most` items around the one of this rank.
    pub(super) fn grow(&self, seed: usize, capacity: usize, most: usize) -> Group {
        const BITS: usize = usize::BITS as usize;

        // The heaviest items go first, so the words before the first open one are passed over.
        let (receivers, first) = (self.unwanted.len(), self.open.minimum().unwrap_or(0) / BITS);
        let (mut candidates, mut wants) =
            (self.open.as_slice()[first..].to_vec(), vec![0; receivers]);
        let keep = |candidates: &mut [usize], row: &VertexSet| {
            candidates
                .iter_mut()
                .zip(&row.as_slice()[first..])
                .for_each(|(candidate, word)| *candidate &= word);
        };
        // Those who could want a further member.
        let mut able = ldic_graph::vertex_set(receivers, 0..receivers);
        let mut group = Group { items: Vec::new(), length: 0, weight: 0.0 };
        let mut next = Some(seed);
        while let Some(rank) = next.filter(|_| group.items.len() < most) {
            let Item { wanters, knowers } = self.items[self.ranked[rank]];
            let mut still_able = knowers.clone();
            for &receiver in wanters {
                if wants[receiver] == 0 {
                    keep(&mut candidates, &self.harmless[receiver]);
                }
                wants[receiver] += 1;
                still_able.set(receiver, wants[receiver] < capacity);
                group.length = group.length.max(wants[receiver]);
            }
            able.difference(&still_able)
                .for_each(|receiver| keep(&mut candidates, &self.unwanted[receiver]));
            able.intersect_with(&still_able);
            candidates[rank / BITS - first] &= !(1 << (rank % BITS));
            group.items.push(self.ranked[rank]);
            group.weight += self.weights[rank];
            let words = (first..).zip(&candidates).filter(|word| *word.1 != 0);
            let ranks = words.flat_map(|(at, &word)| members(word).map(move |bit| at * BITS + bit));
            let looked = ranks.take((LOOKS.0 / self.len()).max(LOOKS.1));
            let appeals = looked.map(|rank| (self.appeal(rank, &able), rank));
            next = appeals.min_by(|a, b| b.0.total_cmp(&a.0)).map(|best| best.1);
        }
        group
    }

    /// A member is the better the heavier it is, and the more receivers it leaves able to join.
    fn appeal(&self, rank: usize, able: &VertexSet) -> f64 {
        let able = able.as_slice();
        let staying =
            self.knowers[rank * able.len()..].iter().zip(able).map(|(a, b)| (a & b).count_ones());
        self.weights[rank] * f64::from(1 + staying.sum::<u32>())
    }

    /// The densest group of any shape. Large groups are slow to grow, so a shape after the first is
    /// tried ever more seldom while it loses.
    fn densest(&self, seed: usize, shapes: &[Shape], losses: &mut [usize]) -> Option<Group> {
        let is_due = |shape: &usize| {
            *shape == 0 || losses[*shape].is_multiple_of(1 + losses[*shape].isqrt())
        };
        let grown = (0..shapes.len())
            .filter(is_due)
            .map(|shape| (shape, self.grow(seed, shapes[shape].0, shapes[shape].1)));
        let (winner, group) = grown.min_by(|a, b| b.1.density().total_cmp(&a.1.density()))?;
        losses.iter_mut().for_each(|count| *count += 1);
        losses[winner] = 0;
        Some(group)
    }

    /// Takes groups of at least this density out of the amounts, the heaviest items first. Each is
    /// used until one of its members runs out.
    fn peel(
        &mut self,
        amounts: &mut [usize],
        mut shapes: &[Shape],
        density: f64,
        search: &Search,
    ) -> Cover {
        let mut ranks = vec![0; self.items.len()];
        self.ranked.iter().enumerate().for_each(|(rank, &item)| ranks[item] = rank);
        let (mut groups, mut losses, mut terms) = (Vec::new(), vec![0; shapes.len()], 0);
        for seed in 0..self.len() {
            while self.open[seed]
                && !search.is_over()
                && let Some(group) = self.densest(seed, shapes, &mut losses)
                && group.density() >= density
            {
                let count = group.items.iter().map(|&item| amounts[item]).min().unwrap_or(0);
                for &item in &group.items {
                    amounts[item] -= count;
                    self.open.set(ranks[item], amounts[item] > 0);
                }
                terms += group.length * group.items.len();
                if terms > MOST_TERMS {
                    shapes = &shapes[..1];
                }
                groups.push((group, count));
            }
        }
        groups
    }
}

impl Group {
    /// The weight for each symbol.
    fn density(&self) -> f64 {
        self.weight / self.length as f64
    }
}

/// The shortest cover of these amounts that about so many passes over the items find.
///
/// After a pass, each item weighs its share of the symbols that carried it, so the weights come near
/// to a program's prices. The remaining passes send the amounts in instalments.
pub(super) fn cover(
    items: &[Item],
    amounts: &[usize],
    shapes: &[Shape],
    passes: usize,
    search: &Search,
) -> Cover {
    let mut rng = Rng::with_seed(search.seed());
    let hardness = |(item, &amount): (&Item, &usize)| {
        let ignorant = 1.0 - item.knowers.count_ones(..) as f64 / (item.knowers.len() + 1) as f64;
        item.wanters.len() as f64 * ignorant * (amount as f64).powf(BULK) * (1.0 + 1e-3 * rng.f64())
    };
    let mut weights = items.iter().zip(amounts).map(hardness).collect_vec();
    let (mut covers, whole_passes) = (Vec::new(), passes.div_ceil(4));
    for _ in 0..whole_passes {
        let groups = Grouper::new(items, &weights).peel(&mut amounts.to_vec(), shapes, 0.0, search);
        let mut shares = vec![0.0; items.len()];
        for (group, count) in &groups {
            for &item in &group.items {
                shares[item] +=
                    *count as f64 / amounts[item] as f64 * weights[item] / group.density();
            }
        }
        covers.push(groups);
        weights = shares;
    }
    let most = amounts.iter().copied().max().unwrap_or(0);
    let instalments = Some((passes - whole_passes).min(most)).filter(|&count| count > 1);
    covers.extend(
        instalments.map(|count| in_instalments(items, amounts, shapes, weights, count, search)),
    );
    let saved = |cover: &Cover| -> usize {
        cover.iter().map(|(group, count)| count * (group.items.len() - group.length)).sum()
    };
    covers.into_iter().rev().max_by_key(saved).unwrap_or_default()
}

/// Until the last instalment, only groups that are worth their symbols are sent. What is left over
/// waits for better partners, and grows dearer.
fn in_instalments(
    items: &[Item],
    amounts: &[usize],
    shapes: &[Shape],
    mut prices: Vec<f64>,
    count: usize,
    search: &Search,
) -> Cover {
    let (mut due, mut groups) = (vec![0; items.len()], Vec::new());
    for instalment in 1..=count {
        for (due, amount) in due.iter_mut().zip(amounts) {
            *due += amount * instalment / count - amount * (instalment - 1) / count;
        }
        let weights =
            prices.iter().zip(&due).map(|(price, &due)| price * due.min(1) as f64).collect_vec();
        let mut grouper = Grouper::new(items, &weights);
        for &density in if instalment < count { &DENSITIES[..1] } else { &DENSITIES } {
            groups.extend(grouper.peel(&mut due, shapes, density, search));
        }
        for ((price, &due), &amount) in prices.iter_mut().zip(&due).zip(amounts) {
            let behind = (due * count) as f64 / amount.max(1) as f64;
            *price *= 1.0 + STEP * (behind.min(2.0) - BACKLOG);
        }
    }
    groups
}
