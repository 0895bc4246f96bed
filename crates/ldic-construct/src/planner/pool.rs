use ldic_code::Subcode;
use ldic_field::Field;
use rustc_hash::FxHashMap;

/// The name credited with symbols that carry one part of one message.
pub(super) const UNCODED: &str = "uncoded";

/// A subcode's length and its [`shares`](Subcode::shares), which are all that programs see of it.
type Shape = (usize, Vec<(usize, usize, usize)>);

/// The subcodes found so far, one for each shape. Number `i < N` sends a part of message `i`.
pub(super) struct ColumnPool<F: Field> {
    pub(super) order: usize,
    pub(super) subcodes: Vec<Subcode<F>>,
    /// The scheme that first found each.
    pub(super) schemes: Vec<&'static str>,
    numbers: FxHashMap<Shape, usize>,
}

impl<F: Field> ColumnPool<F> {
    pub(super) fn new(field: &F, order: usize) -> Self {
        let (subcodes, schemes, numbers) = Default::default();
        let mut pool = Self { order, subcodes, schemes, numbers };
        for vertex in 0..order {
            pool.add(Subcode::clique(field, &[vertex]), UNCODED);
        }
        pool
    }

    /// The number of the subcode with this shape, which is new if need be. One that serves nobody,
    /// or a receiver that does not exist, is passed over.
    pub(super) fn add(&mut self, subcode: Subcode<F>, scheme: &'static str) -> Option<usize> {
        let shares: Vec<_> = subcode.shares().collect();
        shares.last().filter(|share| share.0 < self.order)?;
        Some(*self.numbers.entry((subcode.length(), shares)).or_insert_with(|| {
            self.subcodes.push(subcode);
            self.schemes.push(scheme);
            self.subcodes.len() - 1
        }))
    }

    pub(super) fn len(&self) -> usize {
        self.subcodes.len()
    }
}
