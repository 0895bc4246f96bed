//! Binary codes by SAT: the unknowns are the decoding vectors and the rows of the encoder, and
//! their products must be 1 on a receiver's own row and 0 on every other row that it lacks.

use ldic_core::Search;
use ldic_graph::Digraph;

use super::rank::Outcome;
use super::vectors::Decoding;
use crate::sat::{Formula, Literal};

/// The most products that a formula may have.
const MOST_PRODUCTS: usize = 300_000;

/// The formula for codes of one length.
pub struct Bilinear {
    formula: Formula,
    vectors: Vec<Vec<Literal>>,
}

impl Bilinear {
    /// Scalar codes of this length. By a change of basis, the acyclic set decodes from one symbol
    /// each, and its messages appear in no other symbol.
    pub fn scalar(digraph: &Digraph, acyclic: &[usize], length: usize) -> Option<Self> {
        let order = digraph.order();
        if order.pow(2) * length > MOST_PRODUCTS {
            return None;
        }
        let mut formula = Formula::default();
        let mut matrix = |fixed: &dyn Fn(usize, usize) -> Option<bool>| -> Vec<Vec<_>> {
            let mut entry = |row, symbol| {
                fixed(row, symbol).map_or_else(|| formula.variable(), Literal::constant)
            };
            (0..order).map(|row| (0..length).map(|symbol| entry(row, symbol)).collect()).collect()
        };
        let place = |receiver: usize| acyclic.iter().position(|&member| member == receiver);
        let vectors =
            matrix(&|receiver, symbol| place(receiver).map(|position| position == symbol));
        let rows = matrix(&|message, symbol| {
            place(message)?;
            let may_appear =
                acyclic.get(symbol).is_some_and(|&reader| digraph.has_arc(reader, message));
            (!may_appear).then(|| acyclic.get(symbol) == Some(&message))
        });
        for (receiver, vector) in vectors.iter().enumerate() {
            for message in (0..order).filter(|&message| !digraph.has_arc(receiver, message)) {
                let products =
                    vector.iter().zip(&rows[message]).map(|(&a, &b)| formula.and(a, b)).collect();
                formula.require_parity(products, receiver == message);
            }
        }
        Some(Self { formula, vectors })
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
                    slots: (0..self.vectors.len()).collect(),
                    vectors: self.vectors.iter().map(entries).collect(),
                })
            }
            Some(false) => Outcome::Impossible,
            None => Outcome::Unfinished,
        }
    }
}
