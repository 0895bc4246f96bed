use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, Unexpected, Visitor};

/// A whole number in a document. Exports from NumPy and spreadsheets write `3.0` for `3`.
#[derive(Clone, Copy, Debug)]
pub struct Whole<T>(pub T);

impl<'de, T: TryFrom<i128>> Deserialize<'de> for Whole<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = deserializer.deserialize_any(Number)?;
        T::try_from(number)
            .map(Self)
            .map_err(|_| Error::custom(format_args!("{number} is out of range")))
    }
}

struct Number;

impl Visitor<'_> for Number {
    type Value = i128;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number")
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<i128, E> {
        Ok(value.into())
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<i128, E> {
        Ok(value.into())
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<i128, E> {
        exactly_whole(value).ok_or_else(|| E::invalid_type(Unexpected::Float(value), &self))
    }
}

/// Past `2^53` a float may have lost digits.
pub(crate) fn exactly_whole(value: f64) -> Option<i128> {
    (value.fract() == 0.0 && value.abs() < (1u64 << 53) as f64).then_some(value as i128)
}
