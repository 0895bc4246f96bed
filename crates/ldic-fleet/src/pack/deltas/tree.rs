//! Which delta each old release takes.
//!
//! Releases are vertices and deltas are arcs. The shortest bundle is a spanning tree into the
//! library, which is usually the chain of releases. A direct delta costs the bundle more and its
//! sites less, which is the trade-off between rate and locality.

use itertools::Itertools;

/// A release by its number, or the library.
pub(super) type Vertex = Option<usize>;

/// Where each release's delta leads. An arc that has no cost is not there, but the direct ones are.
pub(super) struct Tree<F> {
    cost: F,
    pub(super) parents: Vec<Vertex>,
    /// The releases, each after its parent.
    pub(super) order: Vec<usize>,
}

impl<F: Fn(usize, Vertex) -> Option<u64>> Tree<F> {
    /// Grows from the library by the cheapest arcs. Then a release that joined early moves to a later
    /// one wherever that is cheaper.
    pub(super) fn cheapest(releases: usize, cost: F) -> Self {
        let (mut parents, mut order) = (vec![None; releases], Vec::new());
        while let Some(next) = (0..releases)
            .filter(|release| !order.contains(release))
            .min_by_key(|&release| cost(release, parents[release]))
        {
            order.push(next);
            for release in (0..releases).filter(|release| !order.contains(release)) {
                if cost(release, Some(next))
                    .is_some_and(|new| Some(new) < cost(release, parents[release]))
                {
                    parents[release] = Some(next);
                }
            }
        }
        let mut tree = Self { cost, parents, order };
        while let Some((release, parent)) = tree.cheaper_arc() {
            tree.parents[release] = Some(parent);
        }
        tree.order =
            (0..releases).sorted_by_cached_key(|&release| tree.route(release).count()).collect();
        tree
    }

    /// A release, and those that it passes on its way to the library.
    pub(super) fn route(&self, release: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(release), |&later| self.parents[later])
    }

    fn cheaper_arc(&self) -> Option<(usize, usize)> {
        self.order.iter().copied().cartesian_product(self.order.iter().copied()).find(
            |&(release, parent)| {
                (self.cost)(release, Some(parent)).is_some_and(|cost| cost < self.arc(release))
                    && !self.route(parent).contains(&release)
            },
        )
    }

    fn arc(&self, release: usize) -> u64 {
        (self.cost)(release, self.parents[release]).unwrap_or(0)
    }

    pub(super) fn bytes(&self) -> u64 {
        self.order.iter().map(|&release| self.arc(release)).sum()
    }

    /// By how much all releases together read more than their budgets.
    fn excess(&self, budgets: &[u64]) -> u64 {
        let mut reads = vec![0; budgets.len()];
        for &release in &self.order {
            reads[release] =
                self.arc(release) + self.parents[release].map_or(0, |parent| reads[parent]);
        }
        reads.iter().zip(budgets).map(|(reads, budget)| reads.saturating_sub(*budget)).sum()
    }

    /// Adds the direct deltas that help most for their length until every release is within its
    /// budget, which its own direct delta must be. Then it takes back those that are needless.
    pub(super) fn shorten(&mut self, budgets: &[u64]) {
        let mut shortcuts = Vec::new();
        while let excess @ 1.. = self.excess(budgets) {
            let mut merit = |release: usize| {
                let (before, parent) = (self.arc(release), self.parents[release].take()?);
                let (gain, price) = (
                    excess.saturating_sub(self.excess(budgets)),
                    self.arc(release).saturating_sub(before),
                );
                self.parents[release] = Some(parent);
                Some((gain as f64 / (price + 1) as f64, release))
            };
            let Some((_, best)) =
                (0..budgets.len()).filter_map(&mut merit).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            shortcuts.push((best, self.parents[best].take()));
        }
        for (release, parent) in
            shortcuts.into_iter().sorted_by_key(|shortcut| !self.arc(shortcut.0))
        {
            self.parents[release] = parent;
            if self.excess(budgets) > 0 {
                self.parents[release] = None;
            }
        }
    }
}

#[test]
fn a_chain_gets_the_one_shortcut_that_its_budgets_need() {
    // A step costs 10, and a direct delta 2 more for each further release that it spans.
    let cost = |release: usize, to: Vertex| match to {
        None => Some(10 + 2 * (4 - release as u64)),
        Some(to) => (to == release + 1).then_some(10),
    };
    let mut tree = Tree::cheapest(5, cost);
    assert_eq!(
        (&tree.parents[..], tree.bytes()),
        (&[Some(1), Some(2), Some(3), Some(4), None][..], 50)
    );
    tree.shorten(&[36, 32, 28, 24, 20]);
    assert_eq!(
        (&tree.parents[..], tree.bytes()),
        (&[Some(1), Some(2), None, Some(4), None][..], 54)
    );
}

#[test]
fn the_oldest_release_joins_the_chain_even_if_its_direct_delta_is_the_shortest() {
    let cost = |release, to| match (release, to) {
        (0, None) => Some(100),
        (1, None) => Some(101),
        (0, Some(1)) => Some(5),
        _ => None,
    };
    let tree = Tree::cheapest(2, cost);
    assert_eq!((tree.bytes(), tree.order), (106, vec![1, 0]));
}
