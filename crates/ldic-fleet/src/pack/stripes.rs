//! From a code on the kinds to stripes on the content space.

use std::ops::Range;

use itertools::Itertools;
use ldic::ldic_graph::{Message, VertexSet};
use ldic::{Code, LinearCode, Rational};
use rustc_hash::FxHashMap;

use super::content::Content;
use crate::bundle::index::{Extent, Part, Stripe};
use crate::ranges::length;

/// About what a part and a symbol add to the index, in bytes.
const PART_COST: u64 = 8;
const SYMBOL_COST: u64 = 16;

/// A kind, and the number of one of its parts.
type PartOfKind = (usize, u32);

/// A stripe, with the kind of each part and the sites that read each symbol.
pub(super) struct Coded {
    pub(super) stripe: Stripe,
    pub(super) kinds: Vec<usize>,
    pub(super) readers: Vec<VertexSet>,
}

/// All the stripes of a bundle.
#[derive(Default)]
pub(super) struct Layout(pub(super) Vec<Coded>);

impl Layout {
    /// Symbols that share parts are one stripe. A stripe that would not pay for its place in the
    /// index is sent uncoded, and so is one that is too large. Symbols have no offsets yet.
    pub(super) fn of(code: &LinearCode, content: &Content) -> Self {
        let mut readers = vec![VertexSet::with_capacity(content.lacks.len()); code.length()];
        for (site, query) in content.receivers().zip(code.queries()) {
            query.iter().for_each(|symbol| readers[symbol.index()].insert(site));
        }
        let mut stripes =
            groups(code).into_iter().map(|own| Coded::new(code, &own, &readers)).collect_vec();
        stripes.retain(|own| own.stripe.is_within_limits() && own.cost() < own.plain_bytes());
        let mut left = content.kinds.iter().map(|kind| kind.content.clone()).collect_vec();
        for Coded { stripe, kinds, .. } in &mut stripes {
            for (part, &kind) in stripe.parts.iter_mut().zip(&*kinds) {
                part.content.start = left[kind].start;
                left[kind].start += part.content.length;
            }
        }
        let rests = left.into_iter().enumerate().filter(|rest| !rest.1.is_empty());
        stripes.extend(rests.map(|(kind, rest)| Coded::uncoded(kind, rest, content)));
        Self(stripes)
    }

    /// About the bytes that it takes in a bundle.
    pub(super) fn cost(&self) -> u64 {
        self.0.iter().map(Coded::cost).sum()
    }
}

impl Coded {
    /// The stripe of these symbols. Its parts have no addresses yet.
    fn new(code: &LinearCode, symbols: &[usize], readers: &[VertexSet]) -> Self {
        let bytes = |size: Rational| size.to_integer().expect("whole parts were asked for");
        let terms = symbols.iter().zip(0..=u16::MAX).flat_map(|(&symbol, number)| {
            let terms = code.symbols()[symbol].iter();
            terms.map(move |term| {
                ((term.message.index(), term.part), (number, term.coefficient as u8))
            })
        });
        let terms = terms.sorted_unstable().collect_vec();
        let mut extents = vec![Extent { start: 0, length: 0 }; symbols.len()];
        let part = |terms: &[(PartOfKind, (u16, u8))]| {
            let (kind, part) = terms[0].0;
            let length: u64 = bytes(code.part_size(Message::new(kind), part as usize));
            for (_, (symbol, _)) in terms {
                let extent = &mut extents[usize::from(*symbol)];
                extent.length = extent.length.max(length);
            }
            let terms = terms.iter().map(|term| term.1).collect();
            (Part { content: Extent { start: 0, length }, terms }, kind)
        };
        let (parts, kinds) = terms.chunk_by(|a, b| a.0 == b.0).map(part).unzip();
        let readers = symbols.iter().map(|&symbol| readers[symbol].clone()).collect();
        Self { stripe: Stripe { symbols: extents, parts }, kinds, readers }
    }

    fn uncoded(kind: usize, rest: Range<u64>, content: &Content) -> Self {
        let extent = Extent { start: rest.start, length: length(&rest) };
        let stripe = Stripe {
            symbols: vec![extent],
            parts: vec![Part { content: extent, terms: vec![(0, 1)] }],
        };
        Self { stripe, kinds: vec![kind], readers: vec![content.kinds[kind].wanters.clone()] }
    }

    fn plain_bytes(&self) -> u64 {
        self.stripe.parts.iter().map(|part| part.content.length).sum()
    }

    pub(super) fn index_cost(&self) -> u64 {
        PART_COST * self.stripe.parts.len() as u64 + SYMBOL_COST * self.readers.len() as u64
    }

    fn cost(&self) -> u64 {
        self.index_cost() + self.stripe.symbols.iter().map(|symbol| symbol.length).sum::<u64>()
    }
}

/// The sets of symbols that shared parts link.
fn groups(code: &LinearCode) -> Vec<Vec<usize>> {
    let (mut linked, mut first_with) =
        (petgraph::unionfind::UnionFind::new(code.length()), FxHashMap::default());
    for (symbol, terms) in code.symbols().iter().enumerate() {
        for term in terms {
            linked.union(*first_with.entry((term.message, term.part)).or_insert(symbol), symbol);
        }
    }
    let labels = linked.into_labeling();
    let symbols = (0..code.length()).sorted_by_key(|&symbol| labels[symbol]).collect_vec();
    symbols.chunk_by(|&a, &b| labels[a] == labels[b]).map(Vec::from).collect()
}
