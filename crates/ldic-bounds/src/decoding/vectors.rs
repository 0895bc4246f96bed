//! A choice of decoding vectors, and the code that follows from it.

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::Subcode;
use ldic_field::{Field, Gf, Span, SparseVector};
use ldic_graph::Digraph;

use crate::bits::ones;

/// Decoding vectors over a small field, for some parts of some receivers' messages.
#[derive(Clone, Debug)]
pub struct Decoding {
    /// The order of the field that the vectors were found over.
    pub(super) order: u32,
    pub(super) length: usize,
    /// The receiver of each vector.
    pub(super) slots: Vec<usize>,
    pub(super) vectors: Vec<SparseVector<Gf>>,
}

/// The field to search over for codes over `field`: itself while it has at most `largest`
/// elements, and otherwise GF(2), whose codes usually carry over.
pub fn search_field<F: Field>(field: &F, largest: u32) -> Gf {
    field
        .order()
        .filter(|&order| order <= largest)
        .and_then(|order| Gf::new(order.into()).ok())
        .unwrap_or(Gf::BINARY)
}

impl Decoding {
    /// From the receiver and the binary vector of each slot, on only these symbols.
    pub(super) fn binary(slots: impl IntoIterator<Item = (usize, u64)>, symbols: u64) -> Self {
        let entries = |vector: u64| {
            ones(symbols)
                .positions(|symbol| vector >> symbol & 1 == 1)
                .map(|place| (place, 1))
                .collect()
        };
        let (slots, vectors) = slots.into_iter().map(|slot| (slot.0, entries(slot.1))).unzip();
        Self { order: 2, length: symbols.count_ones() as usize, slots, vectors }
    }

    /// A scalar code over GF(2), from the entries of each receiver's vector.
    pub(crate) fn scalar<'a>(
        length: usize,
        vectors: impl Iterator<Item = (usize, &'a [usize])>,
    ) -> Self {
        let entries = |vector: &[usize]| {
            vector.iter().positions(|&value| value == 1).map(|at| (at, 1)).collect()
        };
        let (slots, vectors) =
            vectors.sorted().map(|(receiver, vector)| (receiver, entries(vector))).unzip();
        Self { order: 2, length, slots, vectors }
    }

    /// The code with these queries over `field`. If the vectors come from another field, their
    /// non-zero entries are tried as `±1`, which always works from GF(2) to its extensions.
    pub fn subcode<F: Field>(&self, digraph: &Digraph, field: &F) -> Option<Subcode<F>> {
        let (_, symbols) = self.realise(digraph, field)?;
        let reads = self
            .vectors
            .iter()
            .map(|vector| vector.iter().map(|entry| entry.0).collect())
            .collect();
        Subcode::new(self.slots.clone(), symbols, reads).ok()
    }

    /// The decoding vectors over `field`, and the symbols as vectors over the slots.
    #[expect(clippy::type_complexity, reason = "a pair of matrices")]
    pub fn realise<F: Field>(
        &self,
        digraph: &Digraph,
        field: &F,
    ) -> Option<(Vec<SparseVector<F>>, Vec<SparseVector<F>>)> {
        let native = field.order() == Some(self.order);
        let elements = field.elements(if native { self.order as usize } else { 0 });
        let attempts = if native || field.has_characteristic_two() { 1 } else { 48 };
        let mut rng = Rng::with_seed(0);
        (0..attempts).find_map(|attempt| {
            let mut entry = |place: usize, digit: u16| match elements.get(usize::from(digit)) {
                Some(&element) => element,
                None if place > 0 && (attempt == 0 || rng.bool()) => field.neg(field.one()),
                None => field.one(),
            };
            let lift = |vector: &SparseVector<Gf>| {
                vector
                    .iter()
                    .enumerate()
                    .map(|(place, &(symbol, digit))| (symbol, entry(place, digit)))
                    .collect()
            };
            let vectors: Vec<_> = self.vectors.iter().map(lift).collect();
            let symbols = self.encoder(digraph, field, &vectors)?;
            Some((vectors, symbols))
        })
    }

    fn encoder<F: Field>(
        &self,
        digraph: &Digraph,
        field: &F,
        vectors: &[SparseVector<F>],
    ) -> Option<Vec<SparseVector<F>>> {
        let mut symbols = vec![Vec::new(); self.length];
        for (slot, &message) in self.slots.iter().enumerate() {
            let mut blind = Span::new(field.clone());
            for other in (0..vectors.len())
                .filter(|&other| other != slot && !digraph.has_arc(self.slots[other], message))
            {
                blind.insert(vectors[other].clone());
            }
            blind
                .separate(vectors[slot].clone())?
                .into_iter()
                .for_each(|(symbol, value)| symbols[symbol].push((slot, value)));
        }
        Some(symbols)
    }
}
