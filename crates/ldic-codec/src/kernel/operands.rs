//! What a kernel is given.

use std::sync::Arc;

use ldic_field::{Field, Gf};

/// The most outputs that one pass of any kernel computes.
pub(crate) const MAX_OUTPUTS: usize = 8;

/// What the coefficients of a pass may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    /// All are one, and there is a single output. Sums gain nothing from sharing their loads.
    Sums,
    /// Any element.
    Products,
}

/// The products of one coefficient with each low nibble and each high nibble of a byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table {
    pub(super) low: [u8; 16],
    pub(super) high: [u8; 16],
}

impl Table {
    pub(crate) fn coefficient(&self) -> u8 {
        self.low[1]
    }
}

/// What the kernels need to multiply by each element of a field.
#[derive(Clone, Debug)]
pub struct Tables(Arc<[Table]>);

impl Tables {
    /// For GF(256) with any modulus, or for GF(2), whose elements act on each bit of a byte.
    pub fn new(field: &Gf) -> Self {
        let table = |coefficient| {
            let product = |byte| match coefficient {
                0 | 1 => coefficient * byte,
                _ => field.mul(coefficient, byte),
            };
            let products = |shift| std::array::from_fn(|n| product((n as u16) << shift) as u8);
            Table { low: products(0), high: products(4) }
        };
        Self((0..field.size() as u16).map(table).collect())
    }

    pub(crate) fn of(&self, coefficient: u8) -> Table {
        self.0[usize::from(coefficient)]
    }
}

/// A source, and its coefficient in each output.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) tables: &'a [Table],
}

/// What becomes of a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Store {
    Replace,
    /// Like `Replace`, for an output too large to be worth keeping in the cache.
    Bypass,
    Add,
}
