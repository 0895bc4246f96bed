//! Sums such as `x2+x3`, which would otherwise pass for the name of one more message.

use std::collections::HashSet;

use ldic_graph::words::excerpt;
use ldic_graph::{Problem, vertex_set};

use crate::error::ReadError;
use crate::labels::{Id, Labels, subscripted};

const PLUS: [char; 3] = ['+', '⊕', '⨁'];

/// These also join words, so they make a sum only of variables.
const OTHER_OPERATORS: [char; 4] = ['-', '−', '^', '*'];

/// The names in one input, against which each is judged.
struct Names<'a>(HashSet<&'a str>);

impl Names<'_> {
    /// Refuses a name that stands for a combination of messages.
    fn refuse_sum(&self, name: &str) -> Result<(), ReadError> {
        if !self.is_sum(name) && !self.is_product_or_difference(name) {
            return Ok(());
        }
        Err(ReadError::new(format!(
            "{} combines messages, but coded side information and coded demands are not supported: \
             list whole messages, or rename it if it is one",
            excerpt(name)
        )))
    }

    fn is_sum(&self, name: &str) -> bool {
        let terms = || name.split(PLUS).map(term);
        if !name.contains(PLUS) {
            name.eq_ignore_ascii_case("xor") && self.0.iter().any(|name| is_variable(name))
        } else if terms().any(str::is_empty) {
            // A space has cut the sum, unless this is a name such as `C++`.
            terms().all(|term| term.is_empty() || subscripted(term).is_some())
        } else {
            terms().any(|term| self.0.contains(term))
                || terms().all(|term| is_variable(term) || subscripted(term).is_some())
        }
    }

    fn is_product_or_difference(&self, name: &str) -> bool {
        let is_message = |term| is_variable(term) && self.0.contains(term);
        // `2a` is as likely a room as a multiple.
        let is_multiple = term(name) != name && subscripted(term(name)).is_some();
        (is_multiple || name.contains(OTHER_OPERATORS))
            && term(name).split(OTHER_OPERATORS).map(term).all(is_message)
    }
}

/// A term without its coefficient.
fn term(text: &str) -> &str {
    let bare = text.trim().trim_start_matches(|c: char| c.is_ascii_digit() || "*·- ".contains(c));
    if bare.is_empty() { text.trim() } else { bare }
}

/// Whether it is one letter, with or without a subscript.
fn is_variable(name: &str) -> bool {
    let stem = subscripted(name).map_or(name, |found| found.0);
    stem.chars().count() == 1 && stem.starts_with(char::is_alphabetic)
}

/// Refuses a label that is a sum, unless it is among the `vertices`. Those have side information
/// of their own, as `a+1` has in a graph on a field.
pub(crate) fn refuse_sums_among(
    labels: &Labels,
    vertices: impl IntoIterator<Item = Id>,
) -> Result<(), ReadError> {
    let names = Names((0..labels.len() as Id).map(|id| labels.name(id)).collect());
    let refuse = |id| names.refuse_sum(labels.name(id)).map_err(|error| error.on(labels.line(id)));
    let vertices = vertex_set(labels.len(), vertices.into_iter().map(usize::from));
    vertices.zeroes().try_for_each(|id| refuse(id as Id))
}

/// The same for a problem that was read with its labels in place.
pub(crate) fn without_sums(problem: Problem) -> Result<Problem, ReadError> {
    if let Some(labels) = problem.labels() {
        let informed = problem.demands().iter().filter(|demand| !demand.knows().is_empty());
        let wanted = informed.flat_map(|demand| demand.wants()).map(|message| message.index());
        let names = Names(labels.iter().map(String::as_str).collect());
        let vertices = vertex_set(labels.len(), wanted);
        vertices.zeroes().try_for_each(|at| names.refuse_sum(&labels[at]))?;
    }
    Ok(problem)
}
