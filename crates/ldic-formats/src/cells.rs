//! One line of a table, split into cells.

use std::borrow::Cow;

use ldic_graph::MAX_RECEIVERS;

use crate::error::ReadError;
use crate::labels::real;
use crate::source::starts_comment;

/// A row of a matrix may have a label, and an empty column or two before that.
pub(crate) const MAX_CELLS: usize = MAX_RECEIVERS + 4;

/// What stands between the cells of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    /// A comma, a semicolon, a tab, or `' '` for any run of spaces.
    Mark(char),
    Arrow,
    /// `<->` or `--`.
    TwoWayArrow,
    /// The row is a tuple, or a row of a MATLAB matrix.
    Tuple,
    /// The row is a list or a set of its own.
    List,
}

pub(crate) struct Row<'a> {
    pub(crate) line: usize,
    pub(crate) separator: Separator,
    /// The cells, without quotes, up to the last that is not empty.
    pub(crate) cells: Vec<Cow<'a, str>>,
}

/// Longer arrows come before those that they start with.
const ARROWS: [(&str, Separator); 8] = [
    ("<->", Separator::TwoWayArrow),
    ("↔", Separator::TwoWayArrow),
    (" -- ", Separator::TwoWayArrow),
    ("-->", Separator::Arrow),
    ("->", Separator::Arrow),
    ("−>", Separator::Arrow),
    ("–>", Separator::Arrow),
    ("→", Separator::Arrow),
];

fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”')
}

/// The characters that are not in quotes, with their positions.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut inside, mut previous) = (false, ' ');
    text.char_indices().filter(move |&(_, c)| {
        // A quote in the middle of a word, as in 5" disk, opens nothing.
        let toggles = is_quote(c) && (inside || !previous.is_alphanumeric());
        inside ^= toggles;
        previous = c;
        !inside && !toggles
    })
}

fn ends_in_quotes(text: &str) -> bool {
    let last_outside = || unquoted(text).last().map_or(0, |(at, c)| at + c.len_utf8());
    text.contains(is_quote) && text[last_outside()..].matches(is_quote).count() % 2 == 1
}

/// The parts of the text between marks that are not in quotes.
pub(crate) fn pieces(text: &str, is_mark: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let ends = unquoted(text).filter(move |&(_, c)| is_mark(c)).map(|(at, _)| at);
    let mut start = 0;
    ends.chain([text.len()]).map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// The line without a comment, networkx's attributes or separators at its end.
pub(crate) fn content(line: &str) -> &str {
    let mut named = line.starts_with(is_quote);
    let end = unquoted(line).find(|&(at, c)| {
        named |= c.is_alphabetic();
        let (before, rest) = line.split_at(at);
        // In a table of names, `Room #1` is a name.
        let spaced = || rest.trim_start_matches(['#', '%', '/']).starts_with(' ');
        let comment = starts_comment(rest) && before.ends_with([' ', '\t']) && (!named || spaced());
        let attributes = c == '{' && (rest == "{}" || rest.starts_with("{'"));
        comment || attributes
    });
    end.map_or(line, |(at, _)| &line[..at]).trim_end_matches([',', ';', '\t', ' '])
}

pub(crate) fn find_arrow(text: &str) -> Option<(&str, &str, Separator)> {
    unquoted(text).filter(|&(_, c)| !c.is_alphanumeric()).find_map(|(at, _)| {
        let (before, rest) = text.split_at(at);
        ARROWS.iter().find_map(|&(arrow, kind)| Some((before, rest.strip_prefix(arrow)?, kind)))
    })
}

/// The two ends of an arc between tuples, as networkx writes `(0, 0) (0, 1)`, and what follows.
pub(crate) fn tuple_names(line: &str) -> Option<[&str; 3]> {
    fn tuple(text: &str) -> Option<(&str, &str)> {
        let text = Some(text.trim_start_matches('"')).filter(|text| text.starts_with('('))?;
        let mut depth = 0;
        let end = text.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        })?;
        Some(text.split_at(end + 1))
    }
    let is_gap = |c| " \t,;\"".contains(c);
    let (from, after) = tuple(line)?;
    let (to, rest) = tuple(after.trim_start_matches(is_gap))?;
    // `(1, 2), (2, 1)` is a list of two arcs.
    let listed = [after, rest].iter().any(|gap| gap.starts_with([',', ';'])) && !rest.contains('{');
    let goes_on = rest.split('{').next().is_some_and(|before| before.contains('('));
    (!listed && !goes_on).then_some([from, to, rest.trim_start_matches(is_gap)])
}

/// The line's separator, which is the table's `usual` one unless the line plainly has another.
///
/// A comma gives way to a semicolon or a tab, because it may then be a decimal comma.
pub(crate) fn separator(text: &str, usual: char) -> char {
    let has = |mark: char| text.contains(mark) && unquoted(text).any(|(_, c)| c == mark);
    if usual != ' ' && (has(usual) || text.contains(char::is_alphabetic)) {
        usual
    } else if has(';') {
        ';'
    } else if has('\t') && !text.contains(",\t") {
        '\t'
    } else if has(',') {
        ','
    } else {
        ' '
    }
}

fn cell(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let inside = |quote: fn(char) -> bool| text.strip_prefix(quote)?.strip_suffix(quote);
    match inside(is_quote).or_else(|| inside(|c| c == '\'')) {
        Some(inner) if inner.contains("\"\"") => inner.trim().replace("\"\"", "\"").into(),
        inner => inner.unwrap_or(text).trim().into(),
    }
}

impl<'a> Row<'a> {
    pub(crate) fn split(text: &'a str, line: usize, usual: char) -> Result<Self, ReadError> {
        if let Some((from, to, separator)) = find_arrow(text) {
            if find_arrow(to).is_some() {
                return Err(ReadError::at(line, "write a chain of arrows as separate arcs"));
            }
            return Ok(Self { line, separator, cells: vec![cell(from), cell(to)] });
        }
        let mark = separator(text, usual);
        if ends_in_quotes(text) {
            return Err(ReadError::at(
                line,
                "a quote is not closed: a name cannot run over two lines",
            ));
        }
        // Numbers may be lined up with a mixture of tabs and spaces.
        let aligned =
            || !text.contains("\t\t") && text.split_whitespace().all(|word| real(word).is_some());
        let spaced = mark == ' ' || mark == '\t' && aligned();
        let parts = pieces(text, |c| if spaced { c == ' ' || c == '\t' } else { c == mark });
        let parts = parts.filter(|part| !spaced || !part.is_empty());
        let mut cells: Vec<_> = parts.map(cell).take(MAX_CELLS + 1).collect();
        if cells.len() > MAX_CELLS {
            return Err(ReadError::too_many("messages", MAX_RECEIVERS).on(line));
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Ok(Self { line, separator: Separator::Mark(mark), cells })
    }

    pub(crate) fn has_arrow(&self) -> bool {
        matches!(self.separator, Separator::Arrow | Separator::TwoWayArrow)
    }

    /// Whether every cell is a number.
    pub(crate) fn is_numeric(&self) -> bool {
        self.cells.iter().all(|cell| real(cell).is_some())
    }
}
