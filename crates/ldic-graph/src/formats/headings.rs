//! The header row of an edge list.

use super::cells::{Row, Separator};
use super::error::excerpt;
use super::source::is_prose;
use super::syntax::Context;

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

/// The two columns that hold the arcs, if this row is a header that says so.
fn headed_columns(row: &Row) -> Option<(usize, usize)> {
    let find = |heading: &str| {
        row.cells.iter().position(|cell| {
            let word = cell.split([' ', '_', '-']).next().unwrap_or_default();
            word.eq_ignore_ascii_case(heading) || cell.eq_ignore_ascii_case(heading)
        })
    };
    // A title such as "Arcs from receivers to messages" has the words too, but not side by side.
    let spaced = row.separator == Separator::Mark(' ');
    let known = HEADINGS.iter().find_map(|(from, to)| find(from).zip(find(to)));
    let known = known.filter(|&(from, to)| !spaced || from + to == 1);
    known.or((row.cells.len() == 3 && find("weight") == Some(2)).then_some((0, 1)))
}

pub(super) fn is_header(row: &Row) -> bool {
    matches!(row.separator, Separator::Mark(_)) && headed_columns(row).is_some()
}

/// The two columns that hold the arcs, if the first row is a header.
pub(super) fn arc_columns(sample: &[Row], context: &mut Context) -> Option<(usize, usize)> {
    let (top, rest) = sample.split_first()?;
    if is_header(top) {
        return headed_columns(top);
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
    Some((first, first + 1))
}
