//! A table as a grid of entries, with its header row and label column set apart.

use std::borrow::Cow;

use ldic_graph::MAX_RECEIVERS;
use ldic_graph::words::excerpt;

use crate::cells::Row;
use crate::error::ReadError;
use crate::headings::refuse_total;
use crate::labels::{is_counting, subscripted, whole};
use crate::margin::with_labels_first;
use crate::table::Table;
use crate::typeset::is_dash;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entry {
    Blank,
    Zero,
    One,
    /// Also spelt `-1`.
    Two,
    Star,
}

impl Entry {
    pub(crate) fn parse(cell: &str) -> Option<Self> {
        Some(match cell {
            "0" | "false" | "False" | "FALSE" => Self::Zero,
            "1" | "true" | "True" | "TRUE" => Self::One,
            "*" | "x" | "X" | "?" | "∗" | "⋆" | "★" | "×" | "＊" => Self::Star,
            _ if cell == "." || cell == "·" || cell.chars().all(is_dash) => Self::Blank,
            _ if cell.strip_prefix(is_dash).and_then(whole) == Some(1) => Self::Two,
            _ => *[Self::Zero, Self::One, Self::Two].get(whole(cell)?)?,
        })
    }
}

pub(crate) struct GridRow {
    pub(crate) line: usize,
    /// The first cell, which is the row's label if there are labels.
    first: String,
    pub(crate) entries: Vec<Entry>,
}

pub(crate) struct Grid {
    pub(crate) rows: Vec<GridRow>,
    pub(crate) columns: usize,
    pub(crate) header: Option<Vec<String>>,
    pub(crate) labelled: bool,
}

pub(crate) fn is_entry(cell: &impl AsRef<str>) -> bool {
    Entry::parse(cell.as_ref()).is_some()
}

/// Splits a row written without spaces, such as `011`.
pub(crate) fn unpacked(mut row: Row) -> Row {
    if let [only] = &row.cells[..]
        && (2..=MAX_RECEIVERS).contains(&only.len())
        && only.chars().all(|c| "012*x?".contains(c))
    {
        row.cells = only.chars().map(|c| c.to_string().into()).collect();
    }
    row
}

impl GridRow {
    fn new(row: &Row) -> Result<Self, ReadError> {
        let entry = |cell: &Cow<str>| Entry::parse(cell).ok_or_else(|| no_entry(row.line, cell));
        let entries = row.cells.iter().skip(1).map(entry).collect::<Result<_, _>>()?;
        let first = row.cells.first().map_or_else(String::new, |cell| cell.to_string());
        Ok(Self { line: row.line, first, entries })
    }
}

fn no_entry(line: usize, cell: &str) -> ReadError {
    let advice = whole(cell).map_or("", |_| "; for an edge list with weights, pass --from edges");
    let found = excerpt(cell);
    ReadError::at(line, format!("{found} is not an entry of a matrix: write 0, 1, 2 or *{advice}"))
}

impl Grid {
    pub(crate) fn new(table: &Table) -> Result<Self, ReadError> {
        let mut source =
            with_labels_first(table, |cell| is_entry(&cell))?.map(|row| row.map(unpacked));
        let top = source.next().ok_or(ReadError::new("the matrix has no rows"))??;
        let mut rows = Vec::new();
        for row in source {
            let row = row?;
            refuse_total(&row, |word| top.cells.iter().any(|name| name == word))?;
            let row = GridRow::new(&row)?;
            if rows.len() == MAX_RECEIVERS {
                return Err(ReadError::too_many("receivers", MAX_RECEIVERS).on(row.line));
            }
            rows.push(row);
        }
        let headed = is_header(&top.cells, rows.len());
        if !headed {
            rows.insert(0, GridRow::new(&top)?);
        } else if rows.is_empty() {
            return Err(ReadError::at(top.line, "the matrix has a header but no rows"));
        }
        let width = rows.iter().map(|row| row.entries.len() + 1).max().unwrap_or(0);
        let blank_corner = headed && top.cells[0].is_empty();
        let names = rows.iter().filter(|row| Entry::parse(&row.first).is_none()).count();
        // Two rows that start 0, 1 are more likely what is left of a matrix that was cut off.
        let numbered = (headed || rows.len() > 2)
            && width == rows.len() + 1
            && is_counting(rows.iter().map(|row| &row.first));
        let labelled = blank_corner || numbered || 2 * names > rows.len();
        if !labelled {
            for row in &mut rows {
                let entry =
                    Entry::parse(&row.first).ok_or_else(|| no_entry(row.line, &row.first))?;
                row.entries.insert(0, entry);
            }
        }
        let corner = blank_corner || labelled && [width, rows.len() + 1].contains(&top.cells.len());
        let header: Option<Vec<_>> = headed
            .then(|| top.cells[corner.into()..].iter().map(|cell| cell.to_string()).collect());
        let columns = header.as_ref().map_or_else(|| usual_width(&rows), Vec::len);
        let mut grid = Self { rows, columns, header, labelled };
        grid.check_names(top.line)?;
        grid.fill_blanks()?;
        Ok(grid)
    }

    /// The user's names for the messages, in the order of the columns.
    pub(crate) fn names(&self) -> Option<Vec<String>> {
        let from_rows = self.labelled && self.rows.len() == self.columns;
        let labels = || from_rows.then(|| self.rows.iter().map(|row| row.first.clone()).collect());
        self.header.clone().or_else(labels)
    }

    fn check_names(&self, line: usize) -> Result<(), ReadError> {
        let mut names = self.names().unwrap_or_default();
        names.sort_unstable();
        if names.first().is_some_and(String::is_empty) {
            return Err(ReadError::at(line, "a row or a column of the matrix has no label"));
        }
        match names.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => {
                Err(ReadError::at(line, format!("the label {} is used twice", excerpt(&pair[0]))))
            }
            None => Ok(()),
        }
    }

    /// A blank is a zero on the diagonal, or in a table that spells no zero. Elsewhere it may be
    /// a value that went missing.
    fn fill_blanks(&mut self) -> Result<(), ReadError> {
        let sparse = !self.rows.iter().any(|row| row.entries.contains(&Entry::Zero));
        let (framed, columns) = (self.labelled && self.header.is_some(), self.columns);
        for (index, row) in self.rows.iter_mut().enumerate() {
            let (number, length) = (index + 1, row.entries.len());
            let lost_blanks = framed && (sparse || number == columns && length == index);
            if length > columns || length < columns && !lost_blanks {
                let entries = if length == 1 { "entry" } else { "entries" };
                let message = format!("row {number} has {length} {entries}, not {columns}");
                return Err(ReadError::at(row.line, message));
            }
            row.entries.resize(columns, Entry::Blank);
            let missing = |&at: &usize| !sparse && at != index && row.entries[at] == Entry::Blank;
            if let Some(column) = (0..columns).find(missing) {
                let message = format!("row {number} has no entry in column {}", column + 1);
                return Err(ReadError::at(row.line, message));
            }
        }
        Ok(())
    }

    /// Puts the rows in the order of the columns, as sorting a spreadsheet undoes.
    pub(crate) fn align_rows(&mut self) -> Result<(), ReadError> {
        let Some(header) = self.header.as_ref().filter(|_| self.labelled) else { return Ok(()) };
        let subscript = |name: &str| subscripted(name).map(|(_, number)| number);
        let numbers: Vec<_> = header.iter().map(|name| subscript(name)).collect();
        let by_name = |row: &GridRow| header.iter().position(|name| *name == row.first);
        let by_number = |row: &GridRow| {
            subscript(&row.first).and_then(|n| numbers.iter().position(|&other| other == Some(n)))
        };
        for column_of in [&by_name as &dyn Fn(&GridRow) -> _, &by_number] {
            let mut found: Vec<_> = self.rows.iter().filter_map(column_of).collect();
            found.sort_unstable();
            if found.into_iter().eq(0..self.columns) {
                self.rows.sort_by_cached_key(column_of);
                return Ok(());
            }
        }
        let misplaced =
            |(index, row): &(usize, &GridRow)| by_name(row).is_some_and(|at| at != *index);
        // Rows that count from 0 under columns that count from 1 are in order.
        let counting = is_counting(self.rows.iter().map(|row| &row.first));
        match self.rows.iter().enumerate().find(misplaced).filter(|_| !counting) {
            Some((_, row)) => {
                Err(ReadError::at(row.line, "the labels of the rows do not match the header"))
            }
            None => Ok(()),
        }
    }
}

/// Whether the top row names the columns, given the number of rows below it.
fn is_header(cells: &[Cow<str>], below: usize) -> bool {
    let Some((corner, rest)) = cells.split_first() else { return false };
    let names = rest.iter().filter(|cell| !is_entry(cell)).count();
    let counts = |cells: &[Cow<str>]| cells.len() == below && is_counting(cells.iter());
    match rest {
        [] => !is_entry(corner),
        _ if corner.is_empty() => names > 0 || is_counting(rest.iter()),
        _ if 2 * names > rest.len() || counts(cells) => true,
        _ => counts(rest) && (names > 0 || !is_entry(corner)),
    }
}

/// The width that makes the matrix square if a row has it, so that the faulty row is blamed.
fn usual_width(rows: &[GridRow]) -> usize {
    let square = rows.iter().any(|row| row.entries.len() == rows.len());
    if square { rows.len() } else { rows[0].entries.len() }
}
