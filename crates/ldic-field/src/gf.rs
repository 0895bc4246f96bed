use std::fmt;
use std::sync::Arc;

use crate::extension::Tables;
use crate::{Field, FieldError};

/// GF(q) chosen at run time: `q` is a prime below 65,536 or a prime power up to 256.
///
/// An element of GF(pᵏ) is the integer whose base-`p` digits are its polynomial's coefficients.
/// Cloning is cheap.
#[derive(Clone)]
pub struct Gf {
    order: u32,
    characteristic: u32,
    extension: Option<Arc<Tables>>,
}

impl Gf {
    /// GF(2).
    pub const BINARY: Self = Self { order: 2, characteristic: 2, extension: None };

    /// The field of this order. An extension field takes its least primitive polynomial as the
    /// modulus: 7 for GF(4), 285 for GF(256).
    pub fn new(order: u64) -> Result<Self, FieldError> {
        let mut field = Self::without_tables(order)?;
        if field.order != field.characteristic {
            let tables = Tables::standard(field.characteristic, field.order);
            field.extension = Some(Arc::new(tables.ok_or(FieldError::Unsupported(order))?));
        }
        Ok(field)
    }

    /// The field of this order with the given monic irreducible modulus, spelt like an element.
    pub fn with_modulus(order: u64, modulus: u64) -> Result<Self, FieldError> {
        let mut field = Self::without_tables(order)?;
        let refusal = FieldError::Modulus { order, modulus };
        if !(order..2 * order).contains(&modulus) {
            return Err(refusal);
        }
        if field.order != field.characteristic {
            let tables = Tables::new(field.characteristic, field.order, modulus as u32);
            field.extension = Some(Arc::new(tables.ok_or(refusal)?));
        }
        Ok(field)
    }

    fn without_tables(order: u64) -> Result<Self, FieldError> {
        let size = u32::try_from(order).map_err(|_| FieldError::Unsupported(order))?;
        let prime = (2..=size.isqrt()).find(|&p| size.is_multiple_of(p)).unwrap_or(size);
        if size < 2 || prime.pow(size.ilog(prime)) != size {
            return Err(FieldError::NotPrimePower(order));
        }
        if size > if prime == size { u16::MAX.into() } else { 256 } {
            return Err(FieldError::Unsupported(order));
        }
        Ok(Self { order: size, characteristic: prime, extension: None })
    }

    /// The number of elements.
    pub fn size(&self) -> u32 {
        self.order
    }

    /// The prime `p` of GF(pᵏ).
    pub fn characteristic(&self) -> u32 {
        self.characteristic
    }

    /// The modulus of an extension field; `None` for a prime field.
    pub fn modulus(&self) -> Option<u32> {
        self.extension.as_ref().map(|tables| tables.modulus)
    }
}

impl Field for Gf {
    type Element = u16;

    #[inline]
    fn zero(&self) -> u16 {
        0
    }

    #[inline]
    fn one(&self) -> u16 {
        1
    }

    #[inline]
    fn add(&self, a: u16, b: u16) -> u16 {
        if let Some(tables) = &self.extension {
            return tables.add(a, b);
        }
        let sum = u32::from(a) + u32::from(b);
        sum.checked_sub(self.order).unwrap_or(sum) as u16
    }

    #[inline]
    fn neg(&self, a: u16) -> u16 {
        match &self.extension {
            Some(tables) => tables.neg(a),
            None if a == 0 => 0,
            None => (self.order - u32::from(a)) as u16,
        }
    }

    #[inline]
    fn mul(&self, a: u16, b: u16) -> u16 {
        let product = u32::from(a) * u32::from(b);
        match &self.extension {
            Some(tables) => tables.mul(a, b),
            None if product < self.order => product as u16,
            None => (product % self.order) as u16,
        }
    }

    #[inline]
    fn inverse(&self, a: u16) -> Option<u16> {
        match &self.extension {
            _ if a <= 1 => (a == 1).then_some(1),
            Some(tables) => Some(tables.inverse(a)),
            None => {
                // Fermat: a^(p−2), by squaring.
                let exponent = self.order - 2;
                Some((0..=exponent.ilog2()).rev().fold(1, |power, bit| {
                    let square = self.mul(power, power);
                    if exponent >> bit & 1 == 1 { self.mul(square, a) } else { square }
                }))
            }
        }
    }

    fn order(&self) -> Option<u32> {
        Some(self.order)
    }

    fn elements(&self, limit: usize) -> Vec<u16> {
        (0..self.order as u16).take(limit).collect()
    }

    #[inline]
    fn contains(&self, value: u16) -> bool {
        u32::from(value) < self.order
    }
}

impl PartialEq for Gf {
    fn eq(&self, other: &Self) -> bool {
        self.order == other.order && self.modulus() == other.modulus()
    }
}

impl Eq for Gf {}

impl fmt::Display for Gf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.order)
    }
}

impl fmt::Debug for Gf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")?;
        self.modulus().map_or(Ok(()), |modulus| write!(f, " mod {modulus}"))
    }
}
