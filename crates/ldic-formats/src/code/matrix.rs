//! Reading a code from its encoder matrix.

use itertools::Itertools;
use ldic_code::{SumReader, Term};
use ldic_field::{Field, Gf};
use ldic_graph::{Message, Problem};

use super::numbers::NumberMatrix;

pub(crate) struct Encoder {
    pub(crate) subpackets: usize,
    pub(crate) symbols: Vec<Vec<Term>>,
    pub(crate) warnings: Vec<String>,
}

/// Which side of the matrix stands for the parts of the messages, and for which.
struct Sides {
    rows_are_parts: bool,
    parts: Vec<Term>,
}

/// `None` if the text does not start like a matrix.
pub(crate) fn read(problem: &Problem, field: &Gf, text: &str) -> Option<Result<Encoder, String>> {
    let matrix = NumberMatrix::read(text);
    // Faulty sums may start like a matrix with a header, and their own fault says more.
    let has_sum = |line: &str| line.contains(['x', 'X']) && line.contains(['+', '⊕', '*']);
    let matrix = matrix.filter(|matrix| matrix.is_ok() || !text.lines().any(has_sum))?;
    Some(
        matrix
            .map_err(|error| error.to_string())
            .and_then(|matrix| encoder(problem, field, matrix)),
    )
}

fn encoder(problem: &Problem, field: &Gf, mut matrix: NumberMatrix) -> Result<Encoder, String> {
    let (height, width) = (matrix.rows.len(), matrix.rows[0].1.len());
    let Sides { rows_are_parts, parts } = match by_labels(problem, field, &matrix)? {
        Some(sides) => sides,
        None => {
            if height == width && height > 1 {
                let assumed = "the matrix is square, so each column is taken as a symbol";
                matrix.warnings.push(assumed.into());
            }
            by_shape(problem.message_count(), height, width)?
        }
    };
    let mut symbols = vec![Vec::new(); if rows_are_parts { width } else { height }];
    for (row, (line, entries)) in matrix.rows.iter().enumerate() {
        for (column, &entry) in entries.iter().enumerate().filter(|(_, entry)| **entry != 0) {
            let size =
                u16::try_from(entry.unsigned_abs()).ok().filter(|&element| field.contains(element));
            let size = size.ok_or_else(|| {
                format!(
                    "line {line}: {entry} is not in {field}, which has 0 to {}",
                    field.size() - 1
                )
            })?;
            let (part, symbol) = if rows_are_parts { (row, column) } else { (column, row) };
            let coefficient = if entry < 0 { field.neg(size) } else { size };
            symbols[symbol].push(Term { coefficient, ..parts[part] });
        }
    }
    let last_part = parts.iter().map(|term| term.part as usize).max().unwrap_or(0);
    Ok(Encoder { subpackets: last_part.saturating_add(1), symbols, warnings: matrix.warnings })
}

/// The side whose labels name messages or parts, as `x2`, `x2[1]` or the problem's own labels do.
fn by_labels(
    problem: &Problem,
    field: &Gf,
    matrix: &NumberMatrix,
) -> Result<Option<Sides>, String> {
    let part = |name: &String| {
        let is_name = name.parse::<f64>().is_err();
        let labels = problem.labels().filter(|_| is_name).unwrap_or_default();
        match labels.iter().position(|label| label == name) {
            Some(index) => Ok(Term::new(Message::new(index), 0, 1)),
            None => SumReader::new(problem, field, name).lone_term(),
        }
        .map_err(|cause| format!("the label {name:?}: {cause}"))
    };
    for (rows_are_parts, names) in [(true, &matrix.labels), (false, &matrix.header)] {
        if let Some(names) = names.as_ref().filter(|all| all.iter().any(|name| part(name).is_ok()))
        {
            let parts: Vec<Term> = names.iter().map(part).try_collect()?;
            if !parts.iter().map(|term| (term.message, term.part)).all_unique() {
                return Err("two labels of the matrix name the same message or part".into());
            }
            return Ok(Some(Sides { rows_are_parts, parts }));
        }
    }
    Ok(None)
}

/// No useful code has more symbols than parts, so the longer side is tried first.
fn by_shape(messages: usize, height: usize, width: usize) -> Result<Sides, String> {
    let sides = [(false, width), (true, height)].into_iter();
    let fitting = sides.filter(|(_, length)| length % messages == 0).max_by_key(|side| side.1);
    let (rows_are_parts, length) = fitting.ok_or(format!(
        "the matrix is {height} by {width}, but one side must be a multiple of the {messages} messages"
    ))?;
    let parts = (0..length).map(|row| Term::from_entry((row, 1), length / messages)).collect();
    Ok(Sides { rows_are_parts, parts })
}
