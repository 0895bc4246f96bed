use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::str::FromStr;

use dashu_int::IBig;
use dashu_ratio::RBig;
use ldic_graph::{Size, SizeError, sum_of_fractions};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// The most characters that a number in text may have.
pub const MAX_DIGITS: usize = Size::MAX_DIGITS;

/// An exact fraction of any size, in lowest terms.
///
/// It reads `4/3`, `1.5`, `2` and `1e-2`, and is written as `4/3` or `2`. Division by zero
/// panics, as it does for integers.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rational(RBig);

/// Why text is not a [`Rational`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseRationalError {
    /// It has none of the accepted forms.
    #[error("{0:?} is not a number such as 4/3, 1.5 or 2")]
    Malformed(String),
    /// The denominator is zero.
    #[error("{0:?} divides by zero")]
    ZeroDenominator(String),
    /// It is past [`MAX_DIGITS`].
    #[error("a number has {0} digits, but the limit is {MAX_DIGITS}")]
    TooLong(usize),
}

impl Rational {
    /// 0.
    pub const ZERO: Self = Self(RBig::ZERO);
    /// 1.
    pub const ONE: Self = Self(RBig::ONE);

    /// `numerator / denominator`.
    pub fn ratio(numerator: impl Into<Self>, denominator: impl Into<Self>) -> Self {
        numerator.into() / denominator.into()
    }

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether it is below 0.
    pub fn is_negative(&self) -> bool {
        *self.0.numerator() < IBig::ZERO
    }

    /// Whether it is a whole number.
    pub fn is_integer(&self) -> bool {
        self.0.is_int()
    }

    /// The denominator, a positive whole number.
    pub fn denominator(&self) -> Self {
        Self(self.0.denominator().clone().into())
    }

    /// The least positive whole number that makes all the values whole.
    pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Self>) -> Self {
        values.into_iter().fold(Self::ONE, |common, value| (value * &common).denominator() * common)
    }

    /// The greatest whole number that is not above it.
    pub fn floor(&self) -> Self {
        Self(self.0.floor().into())
    }

    /// The least whole number that is not below it.
    pub fn ceil(&self) -> Self {
        Self(self.0.ceil().into())
    }

    /// The fraction with the least denominator strictly between two different values.
    pub fn simplest_between(low: &Self, high: &Self) -> Self {
        Self(RBig::simplest_in(low.0.clone(), high.0.clone()))
    }

    /// The value as a primitive integer, if it is whole and fits.
    pub fn to_integer<T: TryFrom<i128>>(&self) -> Option<T> {
        let value = i128::try_from(self.0.numerator()).ok().filter(|_| self.is_integer())?;
        T::try_from(value).ok()
    }

    /// The nearest float, for drawing and for solvers whose answers are checked afterwards.
    pub fn to_f64(&self) -> f64 {
        match (i32::try_from(self.0.numerator()), u32::try_from(self.0.denominator())) {
            (Ok(numerator), Ok(denominator)) => f64::from(numerator) / f64::from(denominator),
            _ => self.0.to_f64().value(),
        }
    }
}

macro_rules! from_integer {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Rational {
            fn from(value: $integer) -> Self {
                Self(RBig::from(value))
            }
        }
    )*};
}
from_integer!(i32, i64, i128, u32, u64, u128, usize);

impl From<Size> for Rational {
    fn from(size: Size) -> Self {
        Self(size.into())
    }
}

impl From<&Size> for Rational {
    fn from(size: &Size) -> Self {
        size.clone().into()
    }
}

impl TryFrom<Rational> for Size {
    type Error = SizeError;

    fn try_from(value: Rational) -> Result<Self, SizeError> {
        value.0.try_into()
    }
}

macro_rules! operator {
    ($($trait:ident $method:ident $assign_trait:ident $assign:ident),*) => {$(
        operator!(@binary $trait $method Rational, Rational);
        operator!(@binary $trait $method Rational, &Rational);
        operator!(@binary $trait $method &Rational, Rational);
        operator!(@binary $trait $method &Rational, &Rational);

        impl<T: std::borrow::Borrow<Rational>> $assign_trait<T> for Rational {
            fn $assign(&mut self, other: T) {
                self.0.$assign(&other.borrow().0);
            }
        }
    )*};
    (@binary $trait:ident $method:ident $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Rational;

            fn $method(self, other: $right) -> Rational {
                Rational((&self.0).$method(&other.0))
            }
        }
    };
}
operator!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign, Div div DivAssign div_assign);

impl Neg for Rational {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<T: std::borrow::Borrow<Rational>> Sum<T> for Rational {
    fn sum<I: Iterator<Item = T>>(values: I) -> Self {
        Self(sum_of_fractions(values, |value| &value.borrow().0))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.to_string())
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Rational {
    type Err = ParseRationalError;

    fn from_str(text: &str) -> Result<Self, ParseRationalError> {
        match text.parse::<Size>() {
            Ok(size) => Ok(size.into()),
            Err(SizeError::Negative(size)) => Ok(-Self::from(size)),
            Err(SizeError::TooLong(length)) => Err(ParseRationalError::TooLong(length)),
            Err(SizeError::ZeroDenominator(text)) => Err(ParseRationalError::ZeroDenominator(text)),
            Err(_) => Err(ParseRationalError::Malformed(text.chars().take(40).collect())),
        }
    }
}

impl Serialize for Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Rational {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl de::Visitor<'_> for Visitor {
            type Value = Rational;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a fraction in quotes, such as \"4/3\"")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Rational, E> {
                text.parse().map_err(E::custom)
            }

            fn visit_u64<E: de::Error>(self, value: u64) -> Result<Rational, E> {
                Ok(value.into())
            }
        }

        deserializer.deserialize_any(Visitor)
    }
}
