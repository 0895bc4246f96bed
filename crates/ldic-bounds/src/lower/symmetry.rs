//! Symmetries of a subproblem.

use ldic_core::{Interrupted, Search};
use ldic_graph::Digraph;

use super::sources::Sources;
use crate::mask::{Mask, ones};

/// Permutations of the members and of the sources that together keep the demands and the sizes.
pub(super) struct Symmetry {
    members: Vec<usize>,
    sources: Vec<usize>,
}

/// What a symmetry acts on.
pub(super) trait Permute {
    fn permuted(&self, symmetry: &Symmetry) -> Self;
}

/// A mask by itself is a set of members.
impl Permute for Mask {
    fn permuted(&self, symmetry: &Symmetry) -> Self {
        image(*self, &symmetry.members)
    }
}

fn image(mask: Mask, permutation: &[usize]) -> Mask {
    ones(mask).map(|k| 1 << permutation[k]).sum()
}

impl Symmetry {
    /// Those generators of the symmetries of who knows something of whom that keep the rest too.
    /// With one message each they generate every symmetry, and otherwise a subgroup.
    pub(super) fn generators(sources: &Sources, search: &Search) -> Result<Vec<Self>, Interrupted> {
        let Sources { wants, knows, .. } = sources;
        let outline = Digraph::from_fn(wants.len(), |i, j| knows[i] & wants[j] != 0);
        let generators = outline.automorphisms(search)?.into_iter();
        Ok(generators.filter_map(|members| Self::extending(members, sources)).collect())
    }

    /// No two sources have the same wanters and knowers, so each has at most one image.
    fn extending(members: Vec<usize>, sources: &Sources) -> Option<Self> {
        let is_image = |from: usize, to: usize| {
            let keeps = |masks: &[Mask]| {
                members.iter().enumerate().all(|(i, &j)| masks[i] >> from & 1 == masks[j] >> to & 1)
            };
            sources.sizes[from] == sources.sizes[to]
                && keeps(&sources.wants)
                && keeps(&sources.knows)
        };
        let all = 0..sources.count();
        let images = all.clone().map(|from| all.clone().find(|&to| is_image(from, to)));
        Some(Self { sources: images.collect::<Option<_>>()?, members })
    }

    pub(super) fn of_sources(&self, mask: Mask) -> Mask {
        image(mask, &self.sources)
    }
}
