use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::str::FromStr;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::whole::exactly_whole;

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
    /// It is past [`Rational::MAX_DIGITS`].
    #[error("a number has {0} digits, but the limit is {limit}", limit = Rational::MAX_DIGITS)]
    TooLong(usize),
}

impl Rational {
    /// 0.
    pub const ZERO: Self = Self(RBig::ZERO);
    /// 1.
    pub const ONE: Self = Self(RBig::ONE);
    /// The most characters that a number in text may have.
    pub const MAX_DIGITS: usize = 10_000;
    /// The most digits of a size, and of the common denominator of a list of sizes. Their sums are
    /// then quick to compute, and short enough to be read back.
    pub const MAX_COMMON_DIGITS: usize = 1_000;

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

    /// Whether these sizes keep to [`MAX_COMMON_DIGITS`](Self::MAX_COMMON_DIGITS).
    pub fn are_summable<'a>(sizes: impl IntoIterator<Item = &'a Self>) -> bool {
        let limit = UBig::from(10u8).pow(Self::MAX_COMMON_DIGITS);
        let (mut common, largest) = (UBig::ONE, RBig::from(limit.clone()));
        sizes.into_iter().all(|Self(size)| {
            if !size.is_int() && !(&common % size.denominator()).is_zero() {
                common *= (size * &common).denominator();
            }
            common < limit && (u64::try_from(size.numerator()).is_ok() || *size < largest)
        })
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
    /// Adding two fractions takes a gcd, so a run with one denominator is added as integers.
    fn sum<I: Iterator<Item = T>>(values: I) -> Self {
        let (mut sum, mut run, mut denominator) = (RBig::ZERO, 0i128, 1u64);
        let ended = |run: i128, denominator: u64| RBig::from_parts(run.into(), denominator.into());
        for value in values {
            let Self(value) = value.borrow();
            match (i64::try_from(value.numerator()), u64::try_from(value.denominator())) {
                (Ok(top), Ok(bottom)) if bottom == denominator => run += i128::from(top),
                (Ok(top), Ok(bottom)) => {
                    if run != 0 {
                        sum += ended(run, denominator);
                    }
                    (run, denominator) = (top.into(), bottom);
                }
                _ => sum += value,
            }
        }
        Self(if sum.is_zero() { ended(run, denominator) } else { sum + ended(run, denominator) })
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
        if text.len() > Self::MAX_DIGITS {
            return Err(ParseRationalError::TooLong(text.len()));
        }
        let quoted = || text.chars().take(40).collect();
        let part = |part: &str| {
            decimal(part.trim()).ok_or_else(|| ParseRationalError::Malformed(quoted()))
        };
        let Some((numerator, denominator)) = text.split_once('/') else {
            return part(text).map(Self);
        };
        let (numerator, denominator) = (part(numerator)?, part(denominator)?);
        if denominator.is_zero() {
            return Err(ParseRationalError::ZeroDenominator(quoted()));
        }
        Ok(Self(numerator / denominator))
    }
}

fn decimal(text: &str) -> Option<RBig> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    let digits: UBig =
        digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())??;
    let shift = isize::from(exponent.parse::<i8>().ok()?) - fraction.len() as isize;
    let power = UBig::from(10u8).pow(shift.unsigned_abs());
    let value =
        if shift < 0 { RBig::from_parts(digits.into(), power) } else { (digits * power).into() };
    Some(if mantissa.starts_with('-') { -value } else { value })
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

            fn visit_f64<E: de::Error>(self, value: f64) -> Result<Rational, E> {
                let whole = exactly_whole(value)
                    .ok_or_else(|| E::invalid_type(de::Unexpected::Float(value), &self))?;
                self.visit_u64(whole.try_into().map_err(E::custom)?)
            }
        }

        deserializer.deserialize_any(Visitor)
    }
}
