use ldic_field::Field;

use crate::task::{Prover, Scheme};

/// The schemes and provers of one call.
pub(super) struct Methods<'a, F: Field> {
    pub(super) schemes: Vec<&'a dyn Scheme<F>>,
    pub(super) provers: Vec<&'a dyn Prover<F>>,
}
