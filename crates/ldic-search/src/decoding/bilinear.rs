//! Binary codes by SAT: the unknowns are the decoding vectors and the rows of the encoder, and
//! their products must be 1 on a part's own row and 0 on every row that its receiver lacks.

use fastrand::Rng;
use ldic_graph::{Digraph, Search};

use super::rank::Outcome;
use super::vectors::Decoding;
use crate::sat::{Formula, Literal};

/// The most products that a formula may have.
const MOST_PRODUCTS: usize = 300_000;

/// The formula for codes of one length.
pub struct Bilinear {
    formula: Formula,
    slots: Vec<usize>,
    vectors: Vec<Vec<Literal>>,
}

impl Bilinear {
    /// `vector(slot, symbol)` and `row(slot, symbol)` fix an entry, or leave it open with `None`.
    fn new(
        digraph: &Digraph,
        slots: Vec<usize>,
        length: usize,
        vector: impl Fn(usize, usize) -> Option<bool>,
        row: impl Fn(usize, usize) -> Option<bool>,
    ) -> Option<Self> {
        if slots.len().pow(2) * length > MOST_PRODUCTS {
            return None;
        }
        let mut formula = Formula::default();
        let mut matrix = |fixed: &dyn Fn(usize, usize) -> Option<bool>| -> Vec<Vec<_>> {
            (0..slots.len())
                .map(|slot| {
                    (0..length)
                        .map(|k| {
                            fixed(slot, k).map_or_else(|| formula.variable(), Literal::constant)
                        })
                        .collect()
                })
                .collect()
        };
        let (vectors, rows) = (matrix(&vector), matrix(&row));
        for (slot, vector) in vectors.iter().enumerate() {
            for (other, row) in rows
                .iter()
                .enumerate()
                .filter(|(other, _)| !digraph.has_arc(slots[slot], slots[*other]))
            {
                let products = vector.iter().zip(row).map(|(&a, &b)| formula.and(a, b)).collect();
                formula.require_parity(products, slot == other);
            }
        }
        Some(Self { formula, slots, vectors })
    }

    /// Scalar codes of this length. By a change of basis, the acyclic set decodes from one symbol
    /// each, and its messages appear in no other symbol.
    pub fn scalar(digraph: &Digraph, acyclic: &[usize], length: usize) -> Option<Self> {
        let place = |slot: usize| acyclic.iter().position(|&member| member == slot);
        let vector = |slot, symbol| place(slot).map(|own| own == symbol);
        let row = |slot, symbol: usize| {
            place(slot)?;
            let may_appear =
                acyclic.get(symbol).is_some_and(|&reader| digraph.has_arc(reader, slot));
            (!may_appear).then(|| acyclic.get(symbol) == Some(&slot))
        };
        Self::new(digraph, (0..digraph.order()).collect(), length, vector, row)
    }

    /// Searches on, for this many conflicts.
    pub fn solve(&mut self, conflicts: usize, search: &Search) -> Outcome {
        match self.formula.solve(conflicts, search) {
            Some(true) => {
                let entries = |vector: &Vec<Literal>| {
                    (0..vector.len())
                        .filter(|&k| self.formula.holds(vector[k]))
                        .map(|k| (k, 1))
                        .collect()
                };
                let length = self.vectors.first().map_or(0, Vec::len);
                Outcome::Found(Decoding {
                    order: 2,
                    length,
                    slots: self.slots.clone(),
                    vectors: self.vectors.iter().map(entries).collect(),
                })
            }
            Some(false) => Outcome::Impossible,
            None => Outcome::Unfinished,
        }
    }
}

/// Looks for a binary code with `parts` parts in which symbol `k` is read by the receivers in the
/// bit mask `readers[k]`, within a number of solver conflicts.
///
/// A change of basis in a message makes its decoding vectors the identity on some of the symbols
/// read. The seed guesses which, so a failure does not show that there is no such code.
pub fn decoding_with_queries(
    digraph: &Digraph,
    parts: usize,
    readers: &[u32],
    conflicts: usize,
    search: &Search,
) -> Option<Decoding> {
    let mut rng = Rng::with_seed(search.seed());
    let reads =
        |receiver: usize, symbol: usize| readers[symbol].unbounded_shr(receiver as u32) & 1 == 1;
    let guess = |receiver| {
        let mut symbols: Vec<_> =
            (0..readers.len()).filter(|&symbol| reads(receiver, symbol)).collect();
        rng.shuffle(&mut symbols);
        symbols.sort_by_key(|&symbol| readers[symbol].count_ones() > 1);
        symbols.get(..parts).map(<[_]>::to_vec)
    };
    let identity: Vec<_> = (0..digraph.order()).map(guess).collect::<Option<_>>()?;
    let vector =
        |slot: usize, symbol| match identity[slot / parts].iter().position(|&own| own == symbol) {
            Some(part) => Some(part == slot % parts),
            None => (!reads(slot / parts, symbol)).then_some(false),
        };
    let slots = (0..digraph.order() * parts).map(|slot| slot / parts).collect();
    match Bilinear::new(digraph, slots, readers.len(), vector, |_, _| None)?
        .solve(conflicts, search)
    {
        Outcome::Found(decoding) => Some(decoding),
        _ => None,
    }
}
