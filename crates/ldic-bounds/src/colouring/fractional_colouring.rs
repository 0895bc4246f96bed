use ldic_code::FractionalClique;
use ldic_core::Rational;

/// A fractional colouring and a fractional clique. Their values are equal, and are the fractional
/// chromatic number, unless the deadline struck.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FractionalColouring {
    /// Weighted independent sets that cover each vertex with weight 1 or more.
    pub classes: Vec<(Rational, Vec<usize>)>,
    /// Weights of which no independent set has more than 1.
    pub clique: FractionalClique,
}

impl FractionalColouring {
    /// The weight of the colouring, an upper bound.
    pub fn value(&self) -> Rational {
        self.classes.iter().map(|class| &class.0).sum()
    }

    /// Whether the clique proves the colouring optimal.
    pub fn is_optimal(&self) -> bool {
        self.value() == self.clique.value()
    }

    pub(super) fn whole(order: usize, classes: Vec<Vec<usize>>, clique: &[usize]) -> Self {
        let mut weights = vec![Rational::ZERO; order];
        clique.iter().for_each(|&vertex| weights[vertex] = Rational::ONE);
        Self {
            classes: classes.into_iter().map(|class| (Rational::ONE, class)).collect(),
            clique: FractionalClique { weights },
        }
    }

    /// Takes the better colouring and the better clique of the two.
    pub(super) fn keep_better(&mut self, other: Self) {
        if other.value() < self.value() {
            self.classes = other.classes;
        }
        if other.clique.value() > self.clique.value() {
            self.clique = other.clique;
        }
    }

    /// From an induced subgraph to the graph in which its vertex `k` is `names[k]`.
    pub(super) fn renamed(mut self, names: &[usize], order: usize) -> Self {
        self.classes
            .iter_mut()
            .flat_map(|class| &mut class.1)
            .for_each(|vertex| *vertex = names[*vertex]);
        let weights = std::mem::replace(&mut self.clique.weights, vec![Rational::ZERO; order]);
        names.iter().zip(weights).for_each(|(&name, weight)| self.clique.weights[name] = weight);
        self
    }

    /// For parts with every edge between them: the colours are separate and the cliques add up.
    pub(super) fn joined(mut self, other: Self) -> Self {
        self.classes.extend(other.classes);
        let weights = self.clique.weights.iter_mut().zip(other.clique.weights);
        weights.filter(|pair| !pair.1.is_zero()).for_each(|(weight, more)| *weight = more);
        self
    }

    /// For parts with no edge between them: they share the colours, and one clique is enough.
    pub(super) fn overlaid(mut self, mut other: Self) -> Self {
        let mut classes = Vec::new();
        while let (Some(ours), Some(theirs)) = (self.classes.last_mut(), other.classes.last_mut()) {
            let shared = (&ours.0).min(&theirs.0).clone();
            ours.0 -= &shared;
            theirs.0 -= &shared;
            classes.push((shared, [&ours.1[..], &theirs.1].concat()));
            self.classes.pop_if(|class| class.0.is_zero());
            other.classes.pop_if(|class| class.0.is_zero());
        }
        classes.extend(self.classes.into_iter().chain(other.classes));
        Self {
            classes,
            clique: std::cmp::max_by_key(self.clique, other.clique, FractionalClique::value),
        }
    }
}
