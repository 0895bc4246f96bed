//! From the user's names or numbers for messages to positions.

use ldic_graph::words::{excerpt, natural};
use ldic_graph::{MAX_RECEIVERS, VertexSet, vertex_set};
use rustc_hash::FxHashMap;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::error::ReadError;
use crate::format::Context;

/// Any number, as NumPy or a spreadsheet writes it: `1`, `1.0`, `1,0` or `1.000e+00`.
pub(crate) fn real(text: &str) -> Option<f64> {
    if !text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    natural(text).map(|n| n as f64).or_else(|| text.replacen(',', ".", 1).parse().ok())
}

/// A whole number in any spelling that [`real`] takes.
pub(crate) fn whole(text: &str) -> Option<usize> {
    real(text).filter(|value| *value >= 0.0 && value.fract() == 0.0).map(|value| value as usize)
}

/// Whether these are 0, 1, 2, ... or 1, 2, 3, ...
pub(crate) fn is_counting<T: AsRef<str>>(cells: impl Iterator<Item = T> + Clone) -> bool {
    let from =
        |origin| cells.clone().zip(origin..).all(|(cell, n)| whole(cell.as_ref()) == Some(n));
    from(0) || from(1)
}

/// A label as a number. With a comma in it, it is more likely a list than a decimal.
fn number(label: &str) -> Option<usize> {
    whole(label).filter(|_| !label.contains(','))
}

/// The stem and number of a name such as `x3` or `K_3`. A plain number has an empty stem.
pub(crate) fn subscripted(name: &str) -> Option<(&str, usize)> {
    let digits = name.trim_start_matches(char::is_alphabetic);
    let stem = &name[..name.len() - digits.len()];
    Some((stem, natural(digits.strip_prefix('_').unwrap_or(digits))?))
}

/// Stands for a label. It is narrow because a file may hold millions of arcs between labels.
pub(crate) type Id = u16;

const _: () = assert!(2 * MAX_RECEIVERS <= Id::MAX as usize);

/// The distinct labels of a file, each known by its order of first appearance.
#[derive(Default)]
pub(crate) struct Labels {
    ids: FxHashMap<String, Id>,
    /// Each label, with the line where it first appears.
    seen: Vec<(String, usize)>,
}

/// Where each label belongs among the messages.
pub(crate) struct Numbering {
    positions: Vec<usize>,
    /// The user's first number, 0 or 1, unless the labels are names.
    pub(crate) origin: Option<usize>,
}

impl Labels {
    pub(crate) fn id(&mut self, label: &str, line: usize) -> Result<Id, ReadError> {
        if let Some(&id) = self.ids.get(label) {
            return Ok(id);
        } else if !is_nfc(label) {
            // macOS writes é as e and an accent.
            return self.id(&label.nfc().collect::<String>(), line);
        } else if self.seen.len() == 2 * MAX_RECEIVERS {
            // A message may go by two labels, as in `K1 = {2}, K2 = {1}`.
            return Err(ReadError::too_many("messages", MAX_RECEIVERS).on(line));
        }
        let id = self.seen.len() as Id;
        self.ids.insert(label.to_owned(), id);
        self.seen.push((label.to_owned(), line));
        Ok(id)
    }

    pub(crate) fn name(&self, id: Id) -> &str {
        &self.seen[id as usize].0
    }

    pub(crate) fn contains(&self, label: &str) -> bool {
        self.ids.contains_key(label)
    }

    pub(crate) fn line(&self, id: Id) -> usize {
        self.seen[id as usize].1
    }

    pub(crate) fn len(&self) -> usize {
        self.seen.len()
    }

    /// Warns of the first two names that differ only in case, width or a full stop.
    pub(crate) fn warn_of_lookalikes(&self, context: &mut Context) {
        let mut outlines = FxHashMap::default();
        for (name, line) in self.seen.iter().filter(|(label, _)| real(label).is_none()) {
            let outline: String =
                name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect();
            if let Some(other) = outlines.insert(outline, name) {
                let (name, other) = (excerpt(name), excerpt(other));
                return context
                    .warn(*line, format!("{name} and {other} are read as two receivers"));
            }
        }
    }

    /// Refuses a likely slip: a label such as `-1` or `2.5`, or a name among numbers.
    pub(crate) fn check_numbers(&self, advice: &str) -> Result<(), ReadError> {
        let names = || self.seen.iter().filter(|(label, _)| number(label).is_none());
        let in_minority = 2 * names().count() <= self.seen.len();
        let Some((label, line)) = names().find(|(label, _)| in_minority || real(label).is_some())
        else {
            return Ok(());
        };
        let message = format!("{} is not the number of a message{advice}", excerpt(label));
        Err(ReadError::at(*line, message))
    }

    /// Numbers keep their order and their gaps; names are taken as they come.
    pub(crate) fn numbering(&self) -> Numbering {
        self.numbering_by(number)
    }

    pub(crate) fn numbering_by(&self, number: impl Fn(&str) -> Option<usize>) -> Numbering {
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
    pub(crate) fn checked_position(
        &self,
        numbering: &Numbering,
        id: Id,
    ) -> Result<usize, ReadError> {
        let (label, line) = &self.seen[id as usize];
        let position = numbering.position(id);
        if position >= MAX_RECEIVERS {
            return Err(ReadError::at(
                *line,
                format!("{} is past the limit of {MAX_RECEIVERS} receivers", excerpt(label)),
            ));
        }
        Ok(position)
    }

    /// How many messages there are, if every label and every skipped number is one.
    pub(crate) fn span(&self, numbering: &Numbering) -> Result<usize, ReadError> {
        let widen = |span: usize, id| Ok(span.max(self.checked_position(numbering, id)? + 1));
        (0..self.seen.len() as Id).try_fold(0, widen)
    }

    /// The labels of the first `count` messages.
    pub(crate) fn names(&self, numbering: &Numbering, count: usize) -> Vec<String> {
        match numbering.origin {
            Some(origin) => (origin..origin + count).map(|number| number.to_string()).collect(),
            None => self.seen.iter().take(count).map(|(label, _)| label.clone()).collect(),
        }
    }
}

impl Numbering {
    pub(crate) fn position(&self, id: Id) -> usize {
        self.positions[id as usize]
    }

    /// The positions that have a label, up to the limit on messages.
    pub(crate) fn named(&self) -> VertexSet {
        vertex_set(0, self.positions.iter().copied().filter(|&position| position < MAX_RECEIVERS))
    }

    /// Warns if most of the `order` receivers are skipped numbers, as identifiers would leave.
    pub(crate) fn warn_of_gaps(&self, order: usize, context: &mut Context) {
        let named = self.named().count_ones(..);
        if order > 2 * named {
            context.warn_of_whole(&format!(
                "only {named} of the {order} receivers are named: each number that is skipped is \
                 a receiver that knows nothing"
            ));
        }
    }
}
