//! The inverse of a simplex basis, held in full.
//!
//! The programs here have at most a few thousand rows. At that size a full inverse costs about as
//! much as a sparse factorisation, and its updates are plain loops that the compiler vectorises.

/// Entries below this are rounding noise.
pub(crate) const NOISE: f64 = 1e-12;

#[derive(Clone, Debug)]
pub(crate) struct Inverse {
    size: usize,
    by_column: Vec<f64>,
    /// Runs loops on the widest vectors that the processor has. The results are the same on all.
    arch: pulp::Arch,
}

impl Inverse {
    pub(crate) fn identity(size: usize) -> Self {
        let mut by_column = vec![0.0; size * size];
        by_column.iter_mut().step_by(size + 1).for_each(|entry| *entry = 1.0);
        Self { size, by_column, arch: pulp::Arch::new() }
    }

    pub(crate) fn column(&self, index: usize) -> &[f64] {
        &self.by_column[index * self.size..][..self.size]
    }

    pub(crate) fn row(&self, index: usize) -> Vec<f64> {
        self.by_column.iter().skip(index).step_by(self.size).map(|&entry| denoised(entry)).collect()
    }

    /// `B⁻¹·a`.
    pub(crate) fn times(&self, entries: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut product = vec![0.0; self.size];
        self.arch.dispatch(
            #[inline(always)]
            || {
                for (index, value) in entries {
                    if value != 0.0 {
                        add_scaled(&mut product, value, self.column(index));
                    }
                }
            },
        );
        product
    }

    /// `vᵀ·B⁻¹`.
    pub(crate) fn premultiplied(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.size).map(|index| dot(self.column(index), vector)).collect()
    }

    /// Replaces the basic column at `position` by the one that `B⁻¹` maps to `image`; `row` is the
    /// inverse's row at `position`. The same pass computes a product with the old inverse.
    pub(crate) fn exchange(
        &mut self,
        position: usize,
        image: &[f64],
        row: &[f64],
        wanted: Product,
    ) -> Vec<f64> {
        let entries: Vec<_> =
            image.iter().copied().enumerate().filter(|entry| entry.1 != 0.0).collect();
        let (sparse, mut product) = (entries.len() * 8 < self.size, vec![0.0; self.size]);
        self.arch.dispatch(
            #[inline(always)]
            || {
                for (index, column) in self.by_column.chunks_exact_mut(self.size).enumerate() {
                    match wanted {
                        Product::Image(slacks) => {
                            product[index] = match slacks[index] {
                                Some(at) => image[at as usize],
                                None if sparse => {
                                    entries.iter().map(|&(at, value)| column[at] * value).sum()
                                }
                                None => dot(column, image),
                            }
                        }
                        Product::Row if row[index] != 0.0 => {
                            add_scaled(&mut product, row[index], column)
                        }
                        Product::Row => {}
                    }
                    let factor = row[index] / image[position];
                    if factor != 0.0 && sparse {
                        entries.iter().for_each(|&(at, value)| column[at] -= factor * value);
                    } else if factor != 0.0 {
                        add_scaled(column, -factor, image);
                    }
                    column[position] = factor;
                }
            },
        );
        product
    }
}

/// The product that keeps the lengths of edges up to date.
#[derive(Clone, Copy)]
pub(crate) enum Product<'a> {
    /// `imageᵀ·B⁻¹`, for the primal phase. It holds the position of each slack in the basis, whose
    /// column of the inverse is a unit vector.
    Image(&'a [Option<u32>]),
    /// `B⁻¹·row`, for the dual phase.
    Row,
}

pub(crate) fn denoised(value: f64) -> f64 {
    if value.abs() < NOISE { 0.0 } else { value }
}

#[inline(always)]
pub(crate) fn add_scaled(sum: &mut [f64], scale: f64, vector: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(vector) {
        *sum += scale * value;
    }
}

/// Eight running sums, since the compiler may not reorder one sum to vectorise it.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
