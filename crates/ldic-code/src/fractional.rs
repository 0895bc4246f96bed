//! The two sides of the fractional chromatic number.

use std::collections::BTreeSet;

use itertools::Itertools;
use ldic_core::Rational;
use ldic_graph::{Graph, Receiver, vertex_set};
use serde::{Deserialize, Serialize};

use crate::Line;

/// Receivers that share a colour, and how much of it each gets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ColourClass {
    /// The amount of the colour; 1 in an ordinary colouring.
    pub weight: Rational,
    /// Receivers of which no two interfere.
    pub receivers: Vec<Receiver>,
}

/// A weight for each vertex, meant to be such that no independent set weighs more than 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct FractionalClique {
    /// The non-negative weights.
    pub weights: Vec<Rational>,
}

impl FractionalClique {
    /// The total weight, a lower bound on the fractional chromatic number.
    pub fn value(&self) -> Rational {
        self.weights.iter().sum()
    }

    /// The line through `(1, value)` that the clique `y` proves on this interference graph:
    ///
    /// `β ≥ Σ y_i r_i − Σ min(y_i, y_j)·(r_i + r_j − 2)`, over the interfering pairs.
    ///
    /// Two such receivers share at most `r_i + r_j − 2` symbols, and striking the lighter of each
    /// such pair from the readers of a symbol leaves an independent set.
    pub fn line(&self, graph: &Graph) -> Line {
        let support =
            || (0..self.weights.len().min(graph.order())).filter(|&v| !self.weights[v].is_zero());
        let levels: BTreeSet<_> = support().map(|vertex| &self.weights[vertex]).collect();
        let zero = Rational::ZERO;
        // The lesser of two weights is the sum of the steps between levels that both reach.
        let mut prices: Vec<_> = self.weights.iter().map(|weight| -weight.clone()).collect();
        for (below, level) in [&zero].into_iter().chain(levels).tuple_windows() {
            let reaching =
                vertex_set(graph.order(), support().filter(|&v| self.weights[v] >= *level));
            let step = level - below;
            for vertex in reaching.ones() {
                prices[vertex] +=
                    &step * Rational::from(graph.neighbours(vertex).intersection_count(&reaching));
            }
        }
        prices
            .iter_mut()
            .filter(|price| price.is_negative())
            .for_each(|price| *price = Rational::ZERO);
        Line { constant: self.value() + prices.iter().sum::<Rational>(), prices }
    }
}
