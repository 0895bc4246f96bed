//! The rows that are not data: an edge list's header, a line of counts, a row of totals.

use std::ops::Range;

use ldic_graph::words::excerpt;

use crate::cells::{Row, Separator};
use crate::error::ReadError;
use crate::format::Context;
use crate::labels::{real, whole};
use crate::source::is_prose;
use crate::table::Table;

/// What the two columns are called in the headers that are known as such.
const HEADINGS: [(&str, &str); 9] = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("tail", "head"),
    ("receiver", "knows"),
    ("receiver", "message"),
    ("endnodes_1", "endnodes_2"),
];

/// What the columns of an edge list hold.
#[derive(Clone)]
pub(crate) struct Columns {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// The columns under `knows`, from `to` up to the next heading. Each cell may hold a list.
    pub(crate) knows: Option<Range<usize>>,
    /// Gephi's column that says whether a row is `Undirected`.
    pub(crate) kind: Option<usize>,
}

impl Columns {
    /// Those of a list with no header.
    pub(crate) const BARE: Self = Self { from: 0, to: 1, knows: None, kind: None };

    fn under(header: &Row, (from, to): (usize, usize)) -> Self {
        let cells = &header.cells;
        let is_other = |&at: &usize| !cells[at].is_empty() && !says(&cells[at], "knows");
        let end = (to..cells.len()).find(is_other).unwrap_or(usize::MAX);
        let knows = cells.get(to).filter(|cell| says(cell, "knows")).map(|_| to..end);
        let kind = cells.iter().position(|cell| cell.eq_ignore_ascii_case("type"));
        Self { from, to, knows, kind }
    }

    /// Whether the row has cells that are not read, and are not just a first column of row numbers.
    pub(crate) fn leave_out_some_of(&self, row: &Row) -> bool {
        let end = self.knows.as_ref().map_or(self.to + 1, |columns| columns.end);
        row.cells.len() > end.max(self.from + 1)
            || self.knows.is_some() && self.from.min(self.to) > 0
    }
}

/// Whether the cell is this heading, or starts with it as a word.
fn says(cell: &str, heading: &str) -> bool {
    let word = cell.split([' ', '_', '-']).next().unwrap_or_default();
    word.eq_ignore_ascii_case(heading) || cell.eq_ignore_ascii_case(heading)
}

/// The two columns that hold the arcs, if this row is a header that says so.
fn headed_columns(row: &Row) -> Option<(usize, usize)> {
    let find = |heading| row.cells.iter().position(|cell| says(cell, heading));
    // A title such as "Arcs from receivers to messages" has the words too, but not side by side.
    let spaced = row.separator == Separator::Mark(' ');
    let known = HEADINGS.iter().find_map(|(from, to)| find(from).zip(find(to)));
    let known = known.filter(|&(from, to)| !spaced || from + to == 1);
    known.or((row.cells.len() == 3 && find("weight") == Some(2)).then_some((0, 1)))
}

pub(crate) fn is_header(row: &Row) -> bool {
    matches!(row.separator, Separator::Mark(_)) && headed_columns(row).is_some()
}

/// The columns, if the first row is a header.
pub(crate) fn arc_columns(sample: &[Row], context: &mut Context) -> Option<Columns> {
    let (top, rest) = sample.split_first()?;
    if is_header(top) {
        return headed_columns(top).map(|arc| Columns::under(top, arc));
    }
    let above_numbers = !top.is_numeric() && !rest.is_empty() && rest.iter().all(Row::is_numeric);
    let is_word = |cell: &str| cell.contains(char::is_alphabetic);
    // `Figure 3` is a title, but `NaN 3` is an arc that went wrong.
    let is_caption = top.separator == Separator::Mark(' ')
        && top.cells.first().is_some_and(|cell| is_prose(cell) && cell.parse::<f64>().is_err());
    // R and pandas number the rows in a first column that has no heading.
    let first = usize::from(top.cells.len() > 2 && top.cells[0].is_empty());
    let is_heading = is_caption || top.cells[first..].iter().all(|cell| is_word(cell));
    if !above_numbers || !is_heading {
        return None;
    }
    let text = excerpt(&top.cells[first..].join(" "));
    context
        .warn(top.line, format!("{text} is taken as a header: the first column knows the second"));
    Some(Columns::under(top, (first, first + 1)))
}

/// Whether the first row is `N M` above `M` edges on `N` vertices, be they one a row or, as in
/// METIS, a row of neighbours for each vertex.
pub(crate) fn starts_with_counts(table: &Table) -> bool {
    let mut rows = table.rows().map_while(Result::ok);
    let top = rows.next().filter(|top| matches!(top.separator, Separator::Mark(_)));
    let Some([Some(order @ 3..), Some(edges @ 1..)]) = top.and_then(|top| {
        Some(<&[_; 2]>::try_from(&top.cells[..]).ok()?.each_ref().map(|cell| whole(cell)))
    }) else {
        return false;
    };
    let tally = |(rows, cells): (usize, usize), row: Row| {
        let within = row.cells.iter().take(2).all(|cell| whole(cell).is_none_or(|n| n <= order));
        within.then_some((rows + 1, cells + row.cells.len()))
    };
    let below = rows.try_fold((0, 0), tally);
    below.is_some_and(|(rows, cells)| rows == edges || cells == edges.saturating_mul(2))
}

/// Refuses a row of totals, unless the word that starts it `is_name`.
pub(crate) fn refuse_total(row: &Row, is_name: impl Fn(&str) -> bool) -> Result<(), ReadError> {
    const WORDS: [&str; 5] = ["total", "totals", "subtotal", "sum", "count"];
    let mut cells = row.cells.iter().filter(|cell| !cell.is_empty());
    if let Some(first) = cells.next().filter(|cell| cell.starts_with(char::is_alphabetic))
        && cells.all(|cell| real(cell).is_some())
        && first
            .split([' ', ':'])
            .any(|word| WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)))
        && !is_name(first)
    {
        let message = format!("{} starts a row of totals: remove it", excerpt(first));
        return Err(ReadError::at(row.line, message));
    }
    Ok(())
}
