//! The parameters of a family, by the names that its usage gives them.

use itertools::{Either, Itertools};

use super::ranges;
use crate::problem::ProblemError;
use crate::words::{excerpt, natural};

pub(super) struct Parameters<'a> {
    /// How the family is written, such as `random:N:p:seed`. Brackets enclose what may be left out.
    usage: &'static str,
    /// The family's name, and then the value of each parameter.
    values: Vec<&'a str>,
}

impl<'a> Parameters<'a> {
    pub(super) fn new(usage: &'static str, text: &'a str) -> Result<Self, ProblemError> {
        let most = usage.split(':').count();
        let parameters =
            Self { usage, values: text.splitn(most + 1, ':').map(str::trim).collect() };
        if !(most - usage.matches('[').count()..=most).contains(&parameters.values.len()) {
            let fault = format!("{} has the wrong number of parameters", excerpt(text));
            return Err(parameters.refuse(&fault));
        }
        Ok(parameters)
    }

    pub(super) fn refuse(&self, fault: &str) -> ProblemError {
        ProblemError::Notation(format!("{fault}: write {}", self.usage))
    }

    /// Each value, and whether it has several numbers where the family takes one.
    fn sweeps(&self) -> impl Iterator<Item = (&'a str, bool)> {
        self.usage.split(':').zip(&self.values).map(|(name, &value)| {
            (value, !name.contains(',') && (value.contains(',') || value.contains("..")))
        })
    }

    /// The text of each problem, if the parameters stand for several.
    pub(super) fn members(&self) -> Option<impl Iterator<Item = String> + use<>> {
        self.sweeps().find(|&(_, is_swept)| is_swept)?;
        let choices = self.sweeps().map(|(value, is_swept)| match is_swept {
            true => ranges::entries(value).ok().map(Either::Left),
            false => Some(Either::Right(std::iter::once(value.to_owned()))),
        });
        let choices: Vec<_> = choices.collect::<Option<_>>()?;
        Some(choices.into_iter().multi_cartesian_product().map(|values| values.join(":")))
    }

    pub(super) fn check_single(&self) -> Result<(), ProblemError> {
        let Some((value, _)) = self.sweeps().find(|&(_, is_swept)| is_swept) else { return Ok(()) };
        let faults = self.sweeps().filter(|&(_, is_swept)| is_swept);
        if let Some(fault) = faults.filter_map(|(value, _)| ranges::entries(value).err()).next() {
            return Err(self.refuse(&fault));
        }
        let advice = "give one number, or use `ldic batch`";
        Err(ProblemError::Notation(format!(
            "{} stands for several problems: {advice}",
            excerpt(value)
        )))
    }

    /// The entries of a parameter that is a list, unless it is left out.
    pub(super) fn list(
        &self,
        name: &str,
    ) -> Result<Option<impl Iterator<Item = String>>, ProblemError> {
        self.text(name).map(ranges::entries).transpose().map_err(|fault| self.refuse(&fault))
    }

    /// The text of a parameter, unless it is left out.
    fn text(&self, name: &str) -> Option<&'a str> {
        let is_named = |known: &str| known.trim_matches(['[', ']']).eq_ignore_ascii_case(name);
        self.values.get(self.usage.split(':').position(is_named)?).copied()
    }

    fn parse<T>(
        &self,
        name: &str,
        rule: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, ProblemError> {
        let text = self.text(name).unwrap_or_default();
        parse(text).ok_or_else(|| self.refuse(&format!("{rule}, not {}", excerpt(text))))
    }

    pub(super) fn count(&self, name: &str, least: usize) -> Result<usize, ProblemError> {
        let count = self.parse(name, &format!("{name} must be a whole number"), natural)?;
        if count < least {
            return Err(self.refuse(&format!("{name} must be at least {least}")));
        }
        Ok(count)
    }

    pub(super) fn probability(&self, name: &str) -> Result<f64, ProblemError> {
        self.parse(name, &format!("{name} must be a probability from 0 to 1"), |text| {
            let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
            let value = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
            (0.0..=1.0).contains(&value).then_some(value)
        })
    }

    pub(super) fn seed(&self) -> Result<u64, ProblemError> {
        self.parse("seed", "the seed must be a whole number below 2^64", |text| text.parse().ok())
    }
}
