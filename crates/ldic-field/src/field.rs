use std::fmt::Debug;

/// A finite field whose value carries the arithmetic.
///
/// The operations may panic on a value for which [`contains`](Field::contains) is false.
pub trait Field: Clone + Debug + Send + Sync + 'static {
    /// An element of the field.
    type Element: Copy + Eq + Debug + Send + Sync + 'static;

    /// The additive identity.
    fn zero(&self) -> Self::Element;

    /// The multiplicative identity.
    fn one(&self) -> Self::Element;

    /// `a + b`.
    fn add(&self, a: Self::Element, b: Self::Element) -> Self::Element;

    /// `−a`.
    fn neg(&self, a: Self::Element) -> Self::Element;

    /// `a · b`.
    fn mul(&self, a: Self::Element, b: Self::Element) -> Self::Element;

    /// `1 / a`, or `None` for zero.
    fn inverse(&self, a: Self::Element) -> Option<Self::Element>;

    /// The number of elements, if it is known and fits.
    fn order(&self) -> Option<u32>;

    /// Up to `limit` distinct elements, zero and one first.
    ///
    /// With a known [`order`](Field::order) of at most `limit`, this is the whole field.
    fn elements(&self, limit: usize) -> Vec<Self::Element>;

    /// Whether the value stands for an element of this field.
    fn contains(&self, _value: Self::Element) -> bool {
        true
    }

    /// `a − b`.
    fn sub(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        self.add(a, self.neg(b))
    }

    /// `a / b`, or `None` when `b` is zero.
    fn div(&self, a: Self::Element, b: Self::Element) -> Option<Self::Element> {
        Some(self.mul(a, self.inverse(b)?))
    }

    /// Whether `a` is zero.
    fn is_zero(&self, a: Self::Element) -> bool {
        a == self.zero()
    }

    /// Whether `1 + 1 = 0`, in which case every binary code is a code over this field.
    fn has_characteristic_two(&self) -> bool {
        self.is_zero(self.add(self.one(), self.one()))
    }
}
