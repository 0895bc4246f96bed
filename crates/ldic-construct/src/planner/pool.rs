use std::sync::Arc;

use ldic_code::Subcode;
use ldic_field::Field;
use rustc_hash::FxHashMap;

use crate::demands::Demands;

/// The name credited with symbols that carry one part of one message.
pub(super) const UNCODED: &str = "uncoded";

/// The name credited with a user's own code.
pub(super) const START: &str = "start";

/// All that programs see of a subcode: its length, the parts of each vertex, and the extra reads.
type Shape = (usize, Vec<(usize, usize)>, Vec<(usize, usize)>);

/// The subcodes found so far, one for each shape. Number `i < N` sends a part of vertex `i`.
pub(super) struct ColumnPool<F: Field> {
    pub(super) demands: Arc<Demands>,
    pub(super) order: usize,
    pub(super) subcodes: Vec<Subcode<F>>,
    /// The scheme that first found each.
    pub(super) schemes: Vec<&'static str>,
    numbers: FxHashMap<Shape, usize>,
}

impl<F: Field> ColumnPool<F> {
    pub(super) fn new(field: &F, demands: Arc<Demands>) -> Self {
        let order = demands.order();
        let (subcodes, schemes, numbers) = Default::default();
        let mut pool = Self { demands, order, subcodes, schemes, numbers };
        for vertex in 0..order {
            pool.add(Subcode::clique(field, &[vertex]), UNCODED);
        }
        pool
    }

    /// The number of the subcode with this shape, which is new if need be. One that serves nobody,
    /// or a vertex that does not exist, is passed over.
    pub(super) fn add(&mut self, subcode: Subcode<F>, scheme: &'static str) -> Option<usize> {
        let parts: Vec<_> = subcode.shares().map(|share| (share.0, share.1)).collect();
        parts.last().filter(|last| last.0 < self.order)?;
        let shape = (subcode.length(), parts, self.demands.extra_reads(&subcode));
        Some(*self.numbers.entry(shape).or_insert_with(|| {
            self.subcodes.push(subcode);
            self.schemes.push(scheme);
            self.subcodes.len() - 1
        }))
    }

    pub(super) fn len(&self) -> usize {
        self.subcodes.len()
    }
}
