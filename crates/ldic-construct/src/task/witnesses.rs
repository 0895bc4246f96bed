//! The witnesses that schemes, proofs and bounds share, so that none is searched for twice and no
//! answer contradicts another.

use std::sync::OnceLock;

use ldic_bounds::{Chain, FractionalColouring, Minrank};
use ldic_code::FractionalClique;
use ldic_field::Field;

/// Each is searched for by whoever first needs it.
pub(crate) struct Witnesses<F: Field> {
    /// Of receivers, where demands are general. All the others speak of the digraph.
    pub(crate) chain: OnceLock<Chain>,
    pub(crate) acyclic_set: OnceLock<Vec<usize>>,
    pub(crate) colouring: OnceLock<FractionalColouring>,
    /// That of the colouring, or the sum of those of components.
    pub(crate) clique: OnceLock<FractionalClique>,
    pub(crate) minrank: OnceLock<Minrank<F>>,
}

impl<F: Field> Witnesses<F> {
    pub(crate) fn new() -> Self {
        Self {
            chain: OnceLock::new(),
            acyclic_set: OnceLock::new(),
            colouring: OnceLock::new(),
            clique: OnceLock::new(),
            minrank: OnceLock::new(),
        }
    }

    /// Those that hold over every field.
    pub(crate) fn without_minrank(&self) -> Self {
        let (acyclic_set, colouring) = (self.acyclic_set.clone(), self.colouring.clone());
        Self { chain: self.chain.clone(), acyclic_set, colouring, ..Self::new() }
    }

    /// Keeps the set if it is the largest so far.
    pub(crate) fn learn_acyclic_set(&mut self, set: &[usize]) {
        if self.acyclic_set.get().is_none_or(|known| known.len() < set.len()) {
            self.acyclic_set = set.to_vec().into();
        }
    }

    /// Keeps the better of each end.
    pub(crate) fn learn_minrank(&mut self, mut found: Minrank<F>) {
        self.learn_acyclic_set(&found.acyclic);
        if let Some(known) = self.minrank.take() {
            let lower = found.lower.max(known.lower);
            found = if found.upper < known.upper { found } else { known };
            found.lower = lower;
        }
        self.minrank = found.into();
    }
}
