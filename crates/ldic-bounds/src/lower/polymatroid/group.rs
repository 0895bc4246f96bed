//! The automorphisms of a digraph, as they move its modules.

use itertools::Itertools;
use ldic_core::{Interrupted, Search};
use ldic_graph::Digraph;
use rustc_hash::FxHashSet;

use crate::mask::{WideMask, ones};

/// A larger group gives way to a subgroup, since the work grows with the size of an orbit.
const MOST_ELEMENTS: usize = 256;

pub(super) struct Element {
    /// The image of each module.
    modules: Vec<usize>,
    /// An automorphism of the digraph that moves them so.
    pub(super) images: Vec<usize>,
}

impl Element {
    pub(super) fn image(&self, set: WideMask) -> WideMask {
        ones(set).map(|module| 1 << self.modules[module]).sum()
    }

    fn then(&self, next: &Self) -> Self {
        let composed = |first: &[usize], next: &[usize]| first.iter().map(|&k| next[k]).collect();
        Self {
            modules: composed(&self.modules, &next.modules),
            images: composed(&self.images, &next.images),
        }
    }
}

pub(super) struct Group {
    /// The first is the identity.
    pub(super) elements: Vec<Element>,
}

impl Group {
    /// Every automorphism must map modules onto modules.
    pub(super) fn new(
        digraph: &Digraph,
        modules: &[Vec<usize>],
        search: &Search,
    ) -> Result<Self, Interrupted> {
        let mut module_of = vec![0; digraph.order()];
        for (number, members) in modules.iter().enumerate() {
            members.iter().for_each(|&member| module_of[member] = number);
        }
        let element = |images: Vec<usize>| Element {
            modules: modules.iter().map(|members| module_of[images[members[0]]]).collect(),
            images,
        };
        let identity = || element((0..digraph.order()).collect());
        let (mut generators, mut elements) = (Vec::new(), vec![identity()]);
        // The last generators move the most vertices.
        for generator in digraph.automorphisms(search)?.into_iter().rev().map(element) {
            search.check()?;
            generators.push(generator);
            match generated(identity(), &generators) {
                Some(larger) => elements = larger,
                None => _ = generators.pop(),
            }
        }
        Ok(Self { elements })
    }

    pub(super) fn orbit_of_vertex(&self, module: usize) -> impl Iterator<Item = usize> {
        self.elements.iter().map(move |element| element.modules[module])
    }
}

/// `None` if there are too many.
fn generated(identity: Element, generators: &[Element]) -> Option<Vec<Element>> {
    let mut seen = FxHashSet::from_iter([identity.modules.clone()]);
    let mut elements = vec![identity];
    for next in 0..MOST_ELEMENTS {
        let products = generators.iter().map(|generator| elements[next].then(generator));
        let new = products.filter(|product| seen.insert(product.modules.clone())).collect_vec();
        elements.extend(new);
        if next + 1 == elements.len() {
            return Some(elements);
        }
    }
    None
}
