//! The parameters of a family, by the names that its usage gives them.

use crate::formats::error::{ReadError, excerpt};
use crate::formats::labels::natural;

pub(super) struct Parameters<'a> {
    /// How the family is written, such as `random:N:p:seed`. Brackets enclose what may be left out.
    usage: &'static str,
    /// The family's name, and then the value of each parameter.
    values: Vec<&'a str>,
}

impl<'a> Parameters<'a> {
    pub(super) fn new(usage: &'static str, text: &'a str) -> Result<Self, ReadError> {
        let most = usage.split(':').count();
        let parameters =
            Self { usage, values: text.splitn(most + 1, ':').map(str::trim).collect() };
        if !(most - usage.matches('[').count()..=most).contains(&parameters.values.len()) {
            let fault = format!("{} has the wrong number of parameters", excerpt(text));
            return Err(parameters.refuse(&fault));
        }
        Ok(parameters)
    }

    pub(super) fn refuse(&self, fault: &str) -> ReadError {
        ReadError::new(format!("{fault}: write {}", self.usage))
    }

    /// The text of a parameter, unless it is left out.
    pub(super) fn text(&self, name: &str) -> Option<&'a str> {
        let is_named = |known: &str| known.trim_matches(['[', ']']).eq_ignore_ascii_case(name);
        self.values.get(self.usage.split(':').position(is_named)?).copied()
    }

    fn parse<T>(
        &self,
        name: &str,
        rule: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, ReadError> {
        let text = self.text(name).unwrap_or_default();
        parse(text).ok_or_else(|| self.refuse(&format!("{rule}, not {}", excerpt(text))))
    }

    pub(super) fn count(&self, name: &str, least: usize) -> Result<usize, ReadError> {
        let count = self.parse(name, &format!("{name} must be a whole number"), natural)?;
        if count < least {
            return Err(self.refuse(&format!("{name} must be at least {least}")));
        }
        Ok(count)
    }

    pub(super) fn probability(&self, name: &str) -> Result<f64, ReadError> {
        self.parse(name, &format!("{name} must be a probability from 0 to 1"), |text| {
            let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
            let value = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
            (0.0..=1.0).contains(&value).then_some(value)
        })
    }

    pub(super) fn seed(&self) -> Result<u64, ReadError> {
        self.parse("seed", "the seed must be a whole number below 2^64", |text| text.parse().ok())
    }
}
