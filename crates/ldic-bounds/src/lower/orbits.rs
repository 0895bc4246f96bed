use std::collections::BTreeSet;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::symmetry::{Permute, Symmetry};

/// All the images of an item under the group that these permutations generate.
pub(super) fn orbit<T: Permute + Clone + Ord>(item: T, generators: &[Symmetry]) -> BTreeSet<T> {
    let mut pending = vec![item.clone()];
    let mut orbit = BTreeSet::from([item]);
    while let Some(item) = pending.pop() {
        pending.extend(
            generators
                .iter()
                .map(|symmetry| item.permuted(symmetry))
                .filter(|next| orbit.insert(next.clone())),
        );
    }
    orbit
}

/// Numbers orbits in the order in which they are first met.
pub(super) struct Orbits<T> {
    numbers: FxHashMap<T, usize>,
    /// One item of each orbit, and the orbit's size.
    pub(super) leaders: Vec<(T, usize)>,
}

impl<T: Permute + Clone + Ord + Hash> Orbits<T> {
    pub(super) fn new() -> Self {
        Self { numbers: FxHashMap::default(), leaders: Vec::new() }
    }

    pub(super) fn number(&mut self, item: &T, generators: &[Symmetry]) -> usize {
        if let Some(&number) = self.numbers.get(item) {
            return number;
        }
        let (number, orbit) = (self.leaders.len(), orbit(item.clone(), generators));
        self.leaders.push((item.clone(), orbit.len()));
        self.numbers.extend(orbit.into_iter().map(|member| (member, number)));
        number
    }
}
