use std::cmp::Ordering;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::Field;

/// The non-zero entries of a vector as `(index, value)`, in increasing order of index.
pub type SparseVector<F> = Vec<(usize, <F as Field>::Element)>;

/// Sorts entries by index, adds up those that share one, and drops the zeros.
pub fn normalised<F: Field>(field: &F, mut entries: SparseVector<F>) -> SparseVector<F> {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|next, kept| {
        let repeated = next.0 == kept.0;
        if repeated {
            kept.1 = field.add(kept.1, next.1);
        }
        repeated
    });
    entries.retain(|entry| !field.is_zero(entry.1));
    entries
}

/// `a + scale · b` for two [`SparseVector`]s.
pub fn add_scaled<F: Field>(
    field: &F,
    a: &[(usize, F::Element)],
    scale: F::Element,
    b: &[(usize, F::Element)],
) -> SparseVector<F> {
    let mut sum = Vec::with_capacity(a.len() + b.len());
    let (mut i, mut j) = (0, 0);
    while i < a.len() || j < b.len() {
        let index = |vector: &[(usize, F::Element)], at: usize| {
            vector.get(at).map_or(usize::MAX, |entry| entry.0)
        };
        let order = index(a, i).cmp(&index(b, j));
        let entry = match order {
            Ordering::Less => a[i],
            Ordering::Greater => (b[j].0, field.mul(scale, b[j].1)),
            Ordering::Equal => (a[i].0, field.add(a[i].1, field.mul(scale, b[j].1))),
        };
        i += usize::from(order.is_le());
        j += usize::from(order.is_ge());
        if !field.is_zero(entry.1) {
            sum.push(entry);
        }
    }
    sum
}

/// The span of sparse vectors, grown one vector at a time.
///
/// The cost depends on the non-zero entries alone, not on the dimension of the space.
#[derive(Clone, Debug)]
pub struct Span<F: Field> {
    field: F,
    rows: Vec<Row<F>>,
    row_with_lead: FxHashMap<usize, usize>,
    inserted: usize,
}

/// The inserted vector number `source` equals `entries` plus the combination `steps` of earlier
/// rows. Keeping the steps, and not their expansion, keeps sparse input sparse.
#[derive(Clone, Debug)]
struct Row<F: Field> {
    entries: SparseVector<F>,
    lead_inverse: F::Element,
    source: usize,
    steps: Vec<(usize, F::Element)>,
}

impl<F: Field> Span<F> {
    /// The zero space.
    pub fn new(field: F) -> Self {
        Self { field, rows: Vec::new(), row_with_lead: FxHashMap::default(), inserted: 0 }
    }

    /// The dimension.
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Adds a vector, and tells whether the span grew.
    pub fn insert(&mut self, vector: SparseVector<F>) -> bool {
        let source = self.inserted;
        self.inserted += 1;
        let mut steps = Vec::new();
        let entries = self.remainder(vector, &mut steps);
        let Some(lead_inverse) = entries.first().and_then(|lead| self.field.inverse(lead.1)) else {
            return false;
        };
        self.row_with_lead.insert(entries[0].0, self.rows.len());
        self.rows.push(Row { entries, lead_inverse, source, steps });
        true
    }

    /// Whether the vector lies in the span.
    pub fn contains(&self, vector: SparseVector<F>) -> bool {
        self.remainder(vector, &mut Vec::new()).is_empty()
    }

    /// Writes the vector as a combination of the inserted ones, numbered in order of insertion.
    /// Only vectors that grew the span are used.
    pub fn express(&self, vector: SparseVector<F>) -> Option<SparseVector<F>> {
        let field = &self.field;
        let mut steps = Vec::new();
        if !self.remainder(vector, &mut steps).is_empty() {
            return None;
        }
        let mut pending: BTreeMap<_, _> = steps.into_iter().collect();
        let mut combination = Vec::new();
        while let Some((row, weight)) = pending.pop_last() {
            if field.is_zero(weight) {
                continue;
            }
            combination.push((self.rows[row].source, weight));
            for &(earlier, factor) in &self.rows[row].steps {
                let entry = pending.entry(earlier).or_insert(field.zero());
                *entry = field.sub(*entry, field.mul(weight, factor));
            }
        }
        combination.reverse();
        Some(combination)
    }

    /// A vector whose dot product is zero with all of the span and one with `vector`.
    /// `None` when `vector` lies in the span.
    pub fn separate(&self, vector: SparseVector<F>) -> Option<SparseVector<F>> {
        let field = &self.field;
        let &(free, value) = self.remainder(vector, &mut Vec::new()).first()?;
        let mut normal = BTreeMap::from([(free, field.inverse(value)?)]);
        let mut rows: Vec<_> = self.rows.iter().filter(|row| row.entries[0].0 < free).collect();
        rows.sort_unstable_by_key(|row| row.entries[0].0);
        for row in rows.into_iter().rev() {
            let products =
                row.entries.iter().filter_map(|(j, a)| Some(field.mul(*a, *normal.get(j)?)));
            let dot = products.fold(field.zero(), |sum, product| field.add(sum, product));
            if !field.is_zero(dot) {
                normal.insert(row.entries[0].0, field.neg(field.mul(dot, row.lead_inverse)));
            }
        }
        Some(normal.into_iter().collect())
    }

    /// Subtracts rows until the leading index belongs to none, and records each in `steps`.
    fn remainder(
        &self,
        vector: SparseVector<F>,
        steps: &mut Vec<(usize, F::Element)>,
    ) -> SparseVector<F> {
        let mut vector = normalised(&self.field, vector);
        while let Some(&(lead, value)) = vector.first()
            && let Some(&index) = self.row_with_lead.get(&lead)
        {
            let row = &self.rows[index];
            let factor = self.field.mul(value, row.lead_inverse);
            vector =
                add_scaled(&self.field, &vector[1..], self.field.neg(factor), &row.entries[1..]);
            steps.push((index, factor));
        }
        vector
    }
}
