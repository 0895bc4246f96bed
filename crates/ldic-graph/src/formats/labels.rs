//! From the user's names or numbers for messages to positions.

use std::collections::HashMap;

use super::{ReadError, excerpt};
use crate::MAX_RECEIVERS;

/// A whole number in decimal digits. One too large for `usize` is still past every limit.
pub(crate) fn natural(text: &str) -> Option<usize> {
    let digit = |value: usize, byte: u8| {
        let digit = usize::from(byte.wrapping_sub(b'0'));
        (digit < 10).then(|| value.saturating_mul(10).saturating_add(digit))
    };
    text.bytes().try_fold(0, digit).filter(|_| !text.is_empty())
}

/// Any number, as NumPy or a spreadsheet writes it: `1`, `1.0`, `1,0` or `1.000e+00`.
pub(super) fn real(text: &str) -> Option<f64> {
    if !text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    natural(text).map(|n| n as f64).or_else(|| text.replacen(',', ".", 1).parse().ok())
}

/// A whole number in any spelling that [`real`] takes.
pub(super) fn whole(text: &str) -> Option<usize> {
    real(text).filter(|value| *value >= 0.0 && value.fract() == 0.0).map(|value| value as usize)
}

/// The stem and number of a name such as `x3` or `K_3`. A plain number has an empty stem.
pub(super) fn subscripted(name: &str) -> Option<(&str, usize)> {
    let digits = name.trim_start_matches(char::is_alphabetic);
    let stem = &name[..name.len() - digits.len()];
    Some((stem, natural(digits.strip_prefix('_').unwrap_or(digits))?))
}

/// The distinct labels of a file, each known by its order of first appearance.
#[derive(Default)]
pub(super) struct Labels {
    ids: HashMap<String, u32>,
    /// Each label, with the line where it first appears.
    seen: Vec<(String, usize)>,
}

/// Where each label belongs among the messages.
pub(super) struct Numbering {
    positions: Vec<usize>,
    /// The user's first number, 0 or 1, unless the labels are names.
    pub(super) origin: Option<usize>,
}

impl Labels {
    pub(super) fn id(&mut self, label: &str, line: usize) -> Result<u32, ReadError> {
        if let Some(&id) = self.ids.get(label) {
            return Ok(id);
        } else if self.seen.len() == MAX_RECEIVERS {
            return Err(ReadError::too_many("messages", MAX_RECEIVERS).on(line));
        }
        let id = self.seen.len() as u32;
        self.ids.insert(label.to_owned(), id);
        self.seen.push((label.to_owned(), line));
        Ok(id)
    }

    pub(super) fn name(&self, id: u32) -> &str {
        &self.seen[id as usize].0
    }

    /// The first name and its line, if most labels are numbers: it is then likely a slip.
    pub(super) fn stray(&self) -> Option<(&str, usize)> {
        let names = || self.seen.iter().filter(|(label, _)| whole(label).is_none());
        let (name, line) = names().next()?;
        (2 * names().count() <= self.seen.len()).then_some((name, *line))
    }

    /// Refuses a label that starts as a number does but is no whole number, such as `-1` or `2.5`.
    pub(super) fn check_numbers(&self) -> Result<(), ReadError> {
        match self.seen.iter().find(|(label, _)| real(label).is_some() && whole(label).is_none()) {
            None => Ok(()),
            Some((label, line)) => Err(ReadError::at(
                *line,
                format!("{} is neither a whole number from 0 up nor a name", excerpt(label)),
            )),
        }
    }

    /// Numbers keep their order and their gaps; names are taken as they come.
    pub(super) fn numbering(&self) -> Numbering {
        self.numbering_by(whole)
    }

    /// The same, but names that are one letter with subscripts (`x1`, `x_2`) count as numbers.
    pub(super) fn numbering_of_subscripts(&self) -> Numbering {
        match self.seen.first().and_then(|(label, _)| subscripted(label)) {
            Some((stem, _)) if stem.chars().count() == 1 => self.numbering_by(|label| {
                subscripted(label).filter(|found| found.0 == stem).map(|found| found.1)
            }),
            _ => self.numbering(),
        }
    }

    fn numbering_by(&self, number: impl Fn(&str) -> Option<usize>) -> Numbering {
        match self.seen.iter().map(|(label, _)| number(label)).collect::<Option<Vec<_>>>() {
            None => Numbering { positions: (0..self.seen.len()).collect(), origin: None },
            Some(numbers) => {
                let origin = usize::from(!numbers.contains(&0));
                let positions = numbers.iter().map(|number| number - origin).collect();
                Numbering { positions, origin: Some(origin) }
            }
        }
    }

    /// The position of a label that must be within the limit on messages.
    pub(super) fn checked_position(
        &self,
        numbering: &Numbering,
        id: u32,
    ) -> Result<usize, ReadError> {
        let (label, line) = &self.seen[id as usize];
        let position = numbering.position(id);
        if position >= MAX_RECEIVERS {
            return Err(ReadError::at(
                *line,
                format!(
                    "the number {} is past the limit of {MAX_RECEIVERS} receivers",
                    excerpt(label)
                ),
            ));
        }
        Ok(position)
    }

    /// How many messages there are, if every label and every skipped number is one.
    pub(super) fn span(&self, numbering: &Numbering) -> Result<usize, ReadError> {
        let widen = |span: usize, id| Ok(span.max(self.checked_position(numbering, id)? + 1));
        (0..self.seen.len() as u32).try_fold(0, widen)
    }

    /// The labels of the first `count` messages.
    pub(super) fn names(&self, numbering: &Numbering, count: usize) -> Vec<String> {
        match numbering.origin {
            Some(origin) => (origin..origin + count).map(|number| number.to_string()).collect(),
            None => self.seen.iter().take(count).map(|(label, _)| label.clone()).collect(),
        }
    }
}

impl Numbering {
    pub(super) fn position(&self, id: u32) -> usize {
        self.positions[id as usize]
    }
}
