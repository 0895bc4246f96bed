//! A table of any shape, with its header row and label column set apart.

use ldic_graph::MAX_ARCS;
use ldic_graph::words::excerpt;

use crate::cells::{Row, Separator};
use crate::error::ReadError;
use crate::format::Context;
use crate::headings::refuse_total;
use crate::labels::{is_counting, subscripted, whole};
use crate::margin::with_labels_first;
use crate::source::Source;
use crate::table::{SAMPLE, Table};

/// The entries that one kind of table has.
pub(crate) trait Cell: Copy {
    /// What to write, for an error message.
    const SPELLINGS: &str;

    fn parse(text: &str) -> Option<Self>;

    /// The row as entries, where several may be written as one word.
    fn unpacked(row: Row) -> Row {
        row
    }
}

pub(crate) struct Frame<C> {
    pub(crate) header: Option<Vec<String>>,
    pub(crate) labels: Option<Vec<String>>,
    /// Each row with its line. They are equally long, and there is at least one.
    pub(crate) rows: Vec<(usize, Vec<C>)>,
}

fn is_name<C: Cell>(cell: &impl AsRef<str>) -> bool {
    C::parse(cell.as_ref()).is_none()
}

/// Whether the first line is a row or a header, and not a title.
pub(crate) fn recognises<C: Cell>(source: Source) -> bool {
    let table = Table::new(source);
    let rows: Vec<_> = table.sample().into_iter().map(C::unpacked).collect();
    let Some(top) = rows.first() else { return false };
    let (width, names) = (top.cells.len(), top.cells.iter().filter(is_name::<C>).count());
    let lines_up = |next: &Row| {
        // A header may lack its corner, and between marks a row may have lost its last, blank cells.
        let least = if top.separator == Separator::Mark(' ') { width } else { 0 };
        let most = width + usize::from(is_header::<C>(top, Some(next)));
        next.separator == top.separator && (least..=most).contains(&next.cells.len())
    };
    2 * names < width || width > 1 && rows.get(1).is_some_and(lines_up)
}

impl<C: Cell> Frame<C> {
    pub(crate) fn read(source: Source, context: &mut Context) -> Result<Self, ReadError> {
        let table = Table::new(source);
        let rows = || with_labels_first(&table, |cell| C::parse(cell).is_some());
        let sample: Vec<_> = rows()?.take(SAMPLE).map_while(Result::ok).map(C::unpacked).collect();
        let top = sample.first().filter(|top| is_header::<C>(top, sample.get(1)));
        let body = &sample[top.is_some().into()..];
        let labelled = has_labels::<C>(top, body);
        let header = top.map(|top| {
            let has_corner = labelled && body.iter().all(|row| row.cells.len() <= top.cells.len());
            Vec::from_iter(top.cells[has_corner.into()..].iter().map(|name| name.to_string()))
        });
        if let Some(top) = top.filter(|top| top.separator == Separator::Mark(' '))
            && top.cells.iter().skip(1).any(|name| subscripted(name).is_none())
        {
            context.warn(top.line, "these words are taken as the names of the columns");
        }
        let mut frame = Self { header, labels: labelled.then(Vec::new), rows: Vec::new() };
        for row in rows()?.skip(top.is_some().into()) {
            frame.push(&C::unpacked(row?))?;
        }
        if frame.rows.is_empty() || frame.width() == 0 {
            return Err(ReadError::at(source.line, "the table has no entries"));
        }
        Ok(frame)
    }

    pub(crate) fn width(&self) -> usize {
        self.rows[0].1.len()
    }

    fn push(&mut self, row: &Row) -> Result<(), ReadError> {
        refuse_total(row, |_| false)?;
        let mut cells = row.cells.iter().map(|cell| &**cell);
        if let Some(labels) = &mut self.labels {
            labels.push(cells.next().unwrap_or_default().into());
        }
        let (number, length) = (self.rows.len() + 1, cells.len());
        let first = self.rows.first().map_or(length, |first| first.1.len());
        let width = self.header.as_ref().map_or(first, Vec::len);
        let lost_blanks = self.header.is_some() && row.separator != Separator::Mark(' ');
        if length > width || length < width && !lost_blanks {
            let entries = if length == 1 { "entry" } else { "entries" };
            let message = format!("row {number} has {length} {entries}, not {width}");
            return Err(ReadError::at(row.line, message));
        } else if number.saturating_mul(width) > MAX_ARCS {
            return Err(ReadError::too_many("entries", MAX_ARCS).on(row.line));
        }
        let entry = |column: usize| {
            let cell = cells.next().unwrap_or_default();
            C::parse(cell).ok_or_else(|| {
                let found = if cell.is_empty() { "nothing".into() } else { excerpt(cell) };
                let fault = format!("row {number} has {found} in column {column}");
                ReadError::at(row.line, format!("{fault}: write {}", C::SPELLINGS))
            })
        };
        self.rows.push((row.line, (1..=width).map(entry).collect::<Result<_, _>>()?));
        Ok(())
    }
}

/// Whether the top row is mostly names, or numbers the columns in a way that no data could.
fn is_header<C: Cell>(top: &Row, next: Option<&Row>) -> bool {
    let Some((corner, rest)) = top.cells.split_first() else { return false };
    let names = rest.iter().filter(|cell| is_name::<C>(cell)).count();
    let above_number = next.and_then(|row| whole(row.cells.first()?)).is_some();
    let is_corner = corner.is_empty() || is_name::<C>(corner) && (names > 0 || above_number);
    2 * names > rest.len()
        || is_corner && rest.len() > 1 && is_counting(rest.iter())
        || names > 0 && is_counting(top.cells.iter())
}

/// Whether the first column names or numbers the rows, judging by the first few.
fn has_labels<C: Cell>(header: Option<&Row>, rows: &[Row]) -> bool {
    let firsts = || rows.iter().filter_map(|row| row.cells.first());
    let names = firsts().filter(|cell| is_name::<C>(cell)).count();
    let calls_for_numbers = |header: &Row| match &header.cells[..] {
        [corner, next, ..] if subscripted(corner).is_none() && subscripted(next).is_some() => true,
        cells => rows.iter().all(|row| row.cells.len() > cells.len()),
    };
    2 * names > rows.len()
        || header.is_some_and(|header| header.cells[0].is_empty())
        || is_counting(firsts()) && (names > 0 || header.is_some_and(calls_for_numbers))
}
