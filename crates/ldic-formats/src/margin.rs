//! A column of text beside a table's entries: its labels, or notes.

use std::borrow::Cow;

use itertools::Itertools;
use ldic_graph::words::excerpt;

use crate::cells::Row;
use crate::error::ReadError;
use crate::labels::{is_counting, real, subscripted};
use crate::table::{Rows, Table};

const NOTE_HEADINGS: [&str; 4] = ["note", "comment", "remark", "description"];

/// The first rows of a table, and which cells are entries in its kind of table.
pub(crate) struct Sample<'a> {
    rows: Vec<Row<'a>>,
    is_entry: fn(&str) -> bool,
}

/// The rows, with any labels in the first column. A column of notes is refused, since dropping it
/// could hide a damaged table.
pub(crate) fn with_labels_first<'a>(
    table: &'a Table,
    is_entry: fn(&str) -> bool,
) -> Result<Rows<'a>, ReadError> {
    let sample = Sample::new(table, is_entry);
    let Some(column) = sample.last_labels() else {
        return sample.refuse_notes().map(|()| table.rows());
    };
    Ok(Box::new(table.rows().enumerate().map(move |(index, row)| {
        let mut row = row?;
        let label = (column < row.cells.len()).then(|| row.cells.remove(column));
        // A blank corner says that the column below it holds labels.
        row.cells.insert(0, label.filter(|_| index > 0).unwrap_or_default());
        Ok(row)
    })))
}

fn heads_notes(heading: &str) -> bool {
    NOTE_HEADINGS.contains(&heading.to_lowercase().trim_end_matches('s'))
}

impl<'a> Sample<'a> {
    pub(crate) fn new(table: &'a Table, is_entry: fn(&str) -> bool) -> Self {
        Self { rows: table.sample(), is_entry }
    }

    /// The cells of a column below the top row.
    fn column(&self, at: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().skip(1).map(move |row| row.cells.get(at).map_or("", |cell| &**cell))
    }

    /// The last column, if the table has a header and its labels are there.
    pub(crate) fn last_labels(&self) -> Option<usize> {
        let (top, below) = self.rows.split_first()?;
        let last = below.iter().map(|row| row.cells.len()).max()?.checked_sub(1)?;
        let (names, corner) = top.cells.split_at_checked(last)?;
        let (is_entry, labels) = (self.is_entry, self.column(last));
        let is_headed = 2 * names.iter().filter(|name| !is_entry(name)).count() > last
            || is_counting(names.iter()) && corner.iter().all(|heading| real(heading).is_none());
        let is_apart = |heading: &Cow<str>| {
            subscripted(heading).is_none() && names.iter().all(|name| subscripted(name).is_some())
        };
        let are_labels = labels.clone().all(|label| names.iter().any(|name| name == label))
            && !labels.clone().all(is_entry)
            || labels.clone().all(|label| !is_entry(label))
            || is_counting(labels.clone())
                && (!labels.clone().all(is_entry)
                    || below.len() > 1 && corner.iter().all(is_apart));
        let has_first_labels = names.first()?.is_empty()
            || 2 * self.column(0).filter(|cell| !is_entry(cell)).count() > below.len()
            || corner.is_empty()
                && below.len() > 1
                && is_counting(self.column(0))
                && labels.clone().all(is_entry);
        let are_distinct = labels.clone().all_unique() && !labels.clone().any(str::is_empty);
        let is_noted = corner.len() > 1 || corner.iter().any(|heading| heads_notes(heading));
        (is_headed && are_labels && are_distinct && !has_first_labels && !is_noted).then_some(last)
    }

    fn refuse_notes(&self) -> Result<(), ReadError> {
        let Some([top, _, ..]) = self.rows.first_chunk::<2>() else { return Ok(()) };
        let width = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_text = |cell: &str| !(self.is_entry)(cell) && cell.contains(char::is_alphabetic);
        let holds_notes = |&at: &usize| {
            let is_named = top.cells.get(at).is_some_and(|heading| heads_notes(heading));
            self.column(at).all(|cell| cell.is_empty() || is_text(cell))
                && (is_named || self.rows.len() > 2 && self.column(at).any(is_text))
        };
        let Some(at) = (1..width).rfind(holds_notes) else { return Ok(()) };
        let mut cells = self.rows[1..].iter().zip(self.column(at));
        let (row, note) =
            cells.find(|entry| !entry.1.is_empty()).unwrap_or_else(|| (top, &top.cells[at]));
        let message = format!(
            "column {} holds notes, such as {}: remove it, or put it first if it names the rows",
            at + 1,
            excerpt(note)
        );
        Err(ReadError::at(row.line, message))
    }
}
