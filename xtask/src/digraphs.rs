//! Every small digraph up to isomorphism, by orderly generation.
//!
//! A digraph is a mask with a bit for each arc, and stands for its class when no renumbering gives
//! a larger mask. Clearing the lowest bit of such a mask gives another, so they form a tree.

use itertools::Itertools;
use ldic_graph::Digraph;

/// The arcs of a larger digraph do not fit in a mask, and there are 882 million on seven vertices.
pub(crate) const MAX_ORDER: u8 = 6;

/// One digraph from each isomorphism class of one order.
pub(crate) struct Digraphs {
    order: usize,
    pub(crate) masks: Vec<u32>,
}

impl Digraphs {
    pub(crate) fn all(order: u8) -> Self {
        assert!(order <= MAX_ORDER);
        let order = usize::from(order);
        let renumberings = (0..order).permutations(order).collect_vec();
        let images = |(from, to): (usize, usize)| {
            renumberings.iter().map(|new| bit(order, new[from], new[to])).collect()
        };
        let arcs = (0..order).cartesian_product(0..order).filter(|(from, to)| from != to);
        let mut masks = Vec::new();
        grow(0, &vec![0; renumberings.len()], &arcs.map(images).collect_vec(), &mut masks);
        masks.sort_unstable_by_key(|&mask| (mask.count_ones(), mask));
        Self { order, masks }
    }

    pub(crate) fn digraph(&self, mask: u32) -> Digraph {
        Digraph::from_fn(self.order, |from, to| from != to && mask & bit(self.order, from, to) != 0)
    }
}

fn bit(order: usize, from: usize, to: usize) -> u32 {
    1 << (from * (order - 1) + to - usize::from(to > from))
}

/// `images` holds the mask under each renumbering, and `arcs` the same for each bit below its lowest.
fn grow(mask: u32, images: &[u32], arcs: &[Vec<u32>], found: &mut Vec<u32>) {
    found.push(mask);
    for (index, arc) in arcs.iter().enumerate() {
        let child = mask | 1 << index;
        let images = images.iter().zip(arc).map(|(image, arc)| image | arc);
        if images.clone().all(|image| image <= child) {
            grow(child, &images.collect_vec(), &arcs[..index], found);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counts_are_those_of_nauty() {
        let counts = (1..=MAX_ORDER).map(|order| Digraphs::all(order).masks.len());
        assert_eq!(counts.collect_vec(), [1, 3, 16, 218, 9_608, 1_540_944]);
    }

    #[test]
    fn renumbering_them_gives_every_labelled_digraph() {
        let all = Digraphs::all(4);
        let labelled = all.masks.iter().cartesian_product((0..4).permutations(4));
        let arcs =
            labelled.map(|(&mask, new)| all.digraph(mask).induced(&new).arcs().collect_vec());
        assert_eq!(arcs.unique().count(), 1 << 12);
    }
}
