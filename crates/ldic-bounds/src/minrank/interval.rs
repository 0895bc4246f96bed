use ldic_code::FittingMatrix;
use ldic_field::Field;

/// A fitting matrix, and how low the rank of one can be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minrank<F: Field> {
    /// A matrix that fits the digraph.
    pub matrix: FittingMatrix<F>,
    /// Its rank is at most this.
    pub upper: usize,
    /// No fitting matrix has a lower rank. Above the size of `acyclic`, it rests on a search.
    pub lower: usize,
    /// An acyclic set, in increasing order.
    pub acyclic: Vec<usize>,
}
