//! Comments that could be data, since a name may start with the sign of one.

use std::collections::HashSet;

use ldic_graph::Problem;
use ldic_graph::words::excerpt;

use crate::cells::{Row, Separator, content};
use crate::error::ReadError;
use crate::format::Context;
use crate::grid::is_entry;
use crate::headings::is_header;
use crate::labels::real;
use crate::source::{Line, Source, after_mark, is_comment};
use crate::table::Table;
use crate::tokens::{Token, Tokens};
use crate::typeset::plain;

const ADVICE: &str = "put quotes around a name, or a space after the sign of a comment";

fn is_value(cell: &str) -> bool {
    real(cell).is_some() || is_entry(&cell)
}

/// Questions each comment that has the shape of a row of the table at `start`. It is refused if it
/// fits among the rows, and draws a warning if it is more likely a remark or a row switched off.
pub(crate) fn doubt_rows(
    whole: Source,
    start: Line,
    context: &mut Context,
) -> Result<(), ReadError> {
    let table = Table::new(start.onwards);
    let sample = table.sample();
    let Some(last) = sample.last().filter(|_| !table.bracketed) else { return Ok(()) };
    let usual = if let Separator::Mark(mark) = last.separator { mark } else { ' ' };
    let is_spaced = last.separator == Separator::Mark(' ');
    let has_shape = |row: &Row| {
        let width = row.cells.len();
        let is_as_wide = || sample.iter().any(|other| other.cells.len() == width);
        row.separator == last.separator && width > 1 && (!is_spaced || is_as_wide())
    };
    let lines = whole.text.lines().map(str::trim_ascii).zip(whole.line..);
    let mut suspects = lines
        .filter(|(line, _)| after_mark(line).is_some() && is_comment(line))
        .filter_map(|(line, number)| Some((line, Row::split(content(line), number, usual).ok()?)))
        .filter(|(_, row)| has_shape(row))
        .peekable();
    if suspects.peek().is_none() {
        return Ok(());
    }
    let cells: HashSet<_> = table.rows().flatten().flat_map(|row| row.cells).collect();
    let has_names = last.cells.iter().any(|cell| !is_value(cell));
    let mut has_warned = false;
    for (line, row) in suspects {
        let (name, others) = (after_mark(&row.cells[0]).unwrap_or_default(), &row.cells[1..]);
        let is_above = row.line < start.number;
        let is_shared = others.iter().any(|cell| cells.contains(cell));
        let fits = is_shared || others.iter().all(|cell| is_value(cell)) || !is_spaced && !is_above;
        let heading = Row::split(after_mark(line).unwrap_or(line), row.line, usual);
        if !has_names && (is_value(name) || !fits) || heading.is_ok_and(|row| is_header(&row)) {
            continue;
        } else if fits && !cells.contains(name) && (has_names || !is_spaced && !is_above) {
            let message = format!("{} could be a row or a comment: {ADVICE}", excerpt(line));
            return Err(ReadError::at(row.line, message));
        } else if !std::mem::replace(&mut has_warned, true) {
            context.warn(row.line, format!("{} is taken as a comment: {ADVICE}", excerpt(line)));
        }
    }
    Ok(())
}

/// Refuses a problem with names, in a format with brackets, if a comment stands where a name could.
pub(crate) fn doubt_in_lists(
    whole: Source,
    outcome: Result<Problem, ReadError>,
) -> Result<Problem, ReadError> {
    let is_numbered = |problem: &Problem| {
        problem.labels().is_none_or(|labels| labels.iter().all(|label| real(label).is_some()))
    };
    if outcome.as_ref().is_ok_and(is_numbered) || !whole.text.contains(['#', '%', '/']) {
        return outcome;
    }
    let text = plain(whole.text);
    let mut tokens = Tokens::new(&text, whole.line);
    while tokens.next() != Token::End && tokens.doubtful_comment.is_none() {}
    let Some((line, comment)) = tokens.doubtful_comment else { return outcome };
    let doubt = format!("{} could be a name or a comment: {ADVICE}", excerpt(comment));
    Err(outcome.map_or_else(|error| error.advise(&doubt), |_| ReadError::at(line, &doubt)))
}
