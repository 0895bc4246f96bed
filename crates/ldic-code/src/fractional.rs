//! The two sides of the fractional chromatic number.

use ldic_graph::{Graph, Interrupted, Receiver, Search};
use serde::{Deserialize, Serialize};

use crate::{Line, Rational};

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

    /// An independent set that weighs more than 1, if there is one.
    pub fn overweight_set(
        &self,
        graph: &Graph,
        search: &Search,
    ) -> Result<Option<Vec<usize>>, Interrupted> {
        // Where whole weights would not fit, they are rounded up and each suspect is weighed exactly.
        let most = Rational::from(1u128 << 100);
        let scale = self.weights.iter().try_fold(Rational::ONE, |common, weight| {
            Some((weight * &common).denominator() * common).filter(|common| *common <= most)
        });
        let scale = scale.unwrap_or(most);
        let whole = |weight: &Rational| {
            (weight.min(&Rational::from(2)) * &scale).ceil().to_integer().unwrap_or(0)
        };
        let (weights, one): (Vec<u128>, _) =
            (self.weights.iter().map(whole).collect(), whole(&Rational::ONE));
        let mut found = None;
        graph.heavy_independent_sets(&weights, one, search, |set, _| {
            if set.iter().map(|&vertex| &self.weights[vertex]).sum::<Rational>() <= Rational::ONE {
                return one;
            }
            found = Some(set.to_vec());
            u128::MAX
        })?;
        Ok(found)
    }

    /// The line through `(1, value)` that the clique `y` proves on this interference graph:
    ///
    /// `β ≥ Σ y_i r_i − Σ min(y_i, y_j)·(r_i + r_j − 2)`, over the interfering pairs.
    ///
    /// Two such receivers share at most `r_i + r_j − 2` symbols, and striking the lighter of each
    /// such pair from the readers of a symbol leaves an independent set.
    pub fn line(&self, graph: &Graph) -> Line {
        let support: Vec<_> = (0..self.weights.len().min(graph.order()))
            .filter(|&v| !self.weights[v].is_zero())
            .collect();
        let mut levels: Vec<_> = support.iter().map(|&v| &self.weights[v]).collect();
        levels.sort();
        levels.dedup();
        let level: Vec<_> =
            support.iter().map(|&v| levels.partition_point(|&w| *w < self.weights[v])).collect();
        let mut prices = vec![Rational::ZERO; self.weights.len()];
        for (&vertex, &own) in support.iter().zip(&level) {
            let mut pairs = vec![0usize; own + 1];
            let neighbours =
                support.iter().zip(&level).filter(|(other, _)| graph.has_edge(vertex, **other));
            neighbours.for_each(|(_, &theirs)| pairs[own.min(theirs)] += 1);
            let terms = pairs.into_iter().zip(&levels).filter(|(count, _)| *count > 0);
            let shared: Rational =
                terms.map(|(count, &weight)| Rational::from(count) * weight).sum();
            prices[vertex] = (shared - &self.weights[vertex]).max(Rational::ZERO);
        }
        Line { constant: self.value() + prices.iter().sum::<Rational>(), prices }
    }
}
