use std::iter::successors;
use std::marker::PhantomData;

use crate::Field;

/// Any [`ff::Field`] as a [`Field`].
///
/// `ff` does not tell a field's order, so searches over it draw on the prime subfield alone and
/// never claim to have been exhaustive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ff<F>(PhantomData<F>);

impl<F: ff::Field> Field for Ff<F> {
    type Element = F;

    fn zero(&self) -> F {
        F::ZERO
    }

    fn one(&self) -> F {
        F::ONE
    }

    fn add(&self, a: F, b: F) -> F {
        a + b
    }

    fn neg(&self, a: F) -> F {
        -a
    }

    fn mul(&self, a: F, b: F) -> F {
        a * b
    }

    fn inverse(&self, a: F) -> Option<F> {
        if a == F::ONE { Some(a) } else { a.invert().into() }
    }

    fn order(&self) -> Option<u32> {
        None
    }

    fn elements(&self, limit: usize) -> Vec<F> {
        let next = |&a: &F| Some(a + F::ONE).filter(|&sum| sum != F::ZERO);
        successors(Some(F::ZERO), next).take(limit).collect()
    }
}
