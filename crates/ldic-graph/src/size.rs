use std::borrow::Borrow;
use std::convert::Infallible;
use std::fmt;
use std::iter::Sum;
use std::ops::AddAssign;
use std::str::FromStr;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde::{Serialize, Serializer};

/// The size of a message: an exact fraction, at least 0, in a unit of the user's choice.
///
/// It reads `4/3`, `1.5`, `2` and `1e-2`. Sizes add up; for other arithmetic, convert to
/// `ldic_code::Rational` and back.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Size(RBig);

/// Why a text or a number is not a [`Size`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SizeError {
    /// It has none of the accepted forms.
    #[error("{0:?} is not a number such as 4/3, 1.5 or 2")]
    Malformed(String),
    /// The denominator is zero.
    #[error("{0:?} divides by zero")]
    ZeroDenominator(String),
    /// It is past [`Size::MAX_DIGITS`].
    #[error("a number has {0} digits, but the limit is {limit}", limit = Size::MAX_DIGITS)]
    TooLong(usize),
    /// It is this far below zero.
    #[error("-{0} is negative, but a size is at least 0")]
    Negative(Size),
}

impl Size {
    /// 0.
    pub const ZERO: Self = Self(RBig::ZERO);
    /// 1.
    pub const ONE: Self = Self(RBig::ONE);
    /// The most characters that a number in text may have.
    pub const MAX_DIGITS: usize = 10_000;
    /// The most digits of a size, and of the common denominator of a list of sizes. Their sums are
    /// then quick to compute, and short enough to be read back.
    pub const MAX_COMMON_DIGITS: usize = 1_000;

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether these sizes keep to [`MAX_COMMON_DIGITS`](Self::MAX_COMMON_DIGITS).
    pub fn are_summable(sizes: impl IntoIterator<Item: Borrow<Self>>) -> bool {
        let limit = UBig::from(10u8).pow(Self::MAX_COMMON_DIGITS);
        let (mut common, largest) = (UBig::ONE, RBig::from(limit.clone()));
        sizes.into_iter().all(|size| {
            let Self(size) = size.borrow();
            if !size.is_int() && !(&common % size.denominator()).is_zero() {
                common *= (size * &common).denominator();
            }
            common < limit && (u64::try_from(size.numerator()).is_ok() || *size < largest)
        })
    }
}

/// The sum of fractions. Adding two takes a gcd, so a run with one denominator is added as integers.
pub fn sum_of_fractions<T>(
    values: impl Iterator<Item = T>,
    fraction: impl Fn(&T) -> &RBig,
) -> RBig {
    let (mut sum, mut run, mut denominator) = (RBig::ZERO, 0i128, 1u64);
    let ended = |run: i128, denominator: u64| RBig::from_parts(IBig::from(run), denominator.into());
    for value in values {
        let value = fraction(&value);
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
    if sum.is_zero() { ended(run, denominator) } else { sum + ended(run, denominator) }
}

impl From<u64> for Size {
    fn from(whole: u64) -> Self {
        Self(whole.into())
    }
}

impl From<Size> for RBig {
    fn from(size: Size) -> Self {
        size.0
    }
}

impl TryFrom<RBig> for Size {
    type Error = SizeError;

    fn try_from(value: RBig) -> Result<Self, SizeError> {
        if value < RBig::ZERO { Err(SizeError::Negative(Self(-value))) } else { Ok(Self(value)) }
    }
}

impl TryFrom<&str> for Size {
    type Error = SizeError;

    fn try_from(text: &str) -> Result<Self, SizeError> {
        text.parse()
    }
}

impl From<Infallible> for SizeError {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}

impl AddAssign<&Size> for Size {
    fn add_assign(&mut self, other: &Self) {
        self.0 += &other.0;
    }
}

impl<'a> Sum<&'a Size> for Size {
    fn sum<I: Iterator<Item = &'a Self>>(sizes: I) -> Self {
        Self(sum_of_fractions(sizes, |size| &size.0))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.to_string())
    }
}

impl fmt::Debug for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Size {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl FromStr for Size {
    type Err = SizeError;

    fn from_str(text: &str) -> Result<Self, SizeError> {
        if text.len() > Self::MAX_DIGITS {
            return Err(SizeError::TooLong(text.len()));
        }
        let quoted = || text.chars().take(40).collect();
        let part = |part: &str| decimal(part.trim()).ok_or_else(|| SizeError::Malformed(quoted()));
        let Some((numerator, denominator)) = text.split_once('/') else {
            return part(text)?.try_into();
        };
        let (numerator, denominator) = (part(numerator)?, part(denominator)?);
        if denominator.is_zero() {
            return Err(SizeError::ZeroDenominator(quoted()));
        }
        (numerator / denominator).try_into()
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
