use ldic_code::Subcode;
use ldic_field::Field;
use rustc_hash::FxHashMap;

/// The name credited with symbols that carry one part of one message.
pub(super) const UNCODED: &str = "uncoded";

/// The subcodes found so far, one for each shape. Number `i < N` sends a part of message `i`.
pub(super) struct Pool<F: Field> {
    pub(super) order: usize,
    pub(super) subcodes: Vec<Subcode<F>>,
    pub(super) schemes: Vec<&'static str>,
    #[expect(clippy::type_complexity, reason = "a length and the shares")]
    numbers: FxHashMap<(usize, Vec<(usize, usize, usize)>), usize>,
}

impl<F: Field> Pool<F> {
    pub(super) fn new(field: &F, order: usize) -> Self {
        let mut pool = Self {
            order,
            subcodes: Vec::new(),
            schemes: Vec::new(),
            numbers: FxHashMap::default(),
        };
        for vertex in 0..order {
            pool.add(Subcode::clique(field, &[vertex]), UNCODED);
        }
        pool
    }

    /// The number of the subcode with this length and these shares, which is new if need be.
    /// One that serves nobody, or a receiver that does not exist, is passed over.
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

/// Each receiver that reads more symbols of the subcode than it gets parts, and how many more.
pub(super) fn excess<F: Field>(subcode: &Subcode<F>) -> impl Iterator<Item = (usize, usize)> {
    subcode
        .shares()
        .filter(|(_, parts, reads)| reads > parts)
        .map(|(vertex, parts, reads)| (vertex, reads - parts))
}

/// Takes what this many uses of the subcode deliver from the parts that each receiver still lacks.
pub(super) fn deliver<F: Field>(subcode: &Subcode<F>, uses: usize, missing: &mut [usize]) {
    for (vertex, parts, _) in subcode.shares() {
        missing[vertex] = missing[vertex].saturating_sub(uses * parts);
    }
}
