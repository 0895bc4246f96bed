//! Names such as `#ops` and `//nas`, which make a line look like a comment.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::cells::{Row, content};
use crate::source::{after_mark, starts_comment};

fn cells(line: &str) -> Vec<Cow<'_, str>> {
    Row::split(content(line), 0, ' ').map(|row| row.cells).unwrap_or_default()
}

/// The text with quotes around each such name at the start of a line, if a row has it further on
/// or it is the heading `#`.
pub(crate) fn quote_marked_names(text: &str) -> Cow<'_, str> {
    let lines = || text.lines().map(str::trim_ascii_start);
    if !lines().any(starts_comment) {
        return text.into();
    }
    let may_name = |line: &&str| {
        after_mark(line).is_some() || !starts_comment(line) && line.contains(['#', '%', '/'])
    };
    let further_on = lines().filter(may_name).flat_map(|line| cells(line).into_iter().skip(1));
    let is_marked = |cell: &Cow<str>| starts_comment(cell) && cell.contains(char::is_alphanumeric);
    let names: HashSet<_> = further_on.filter(is_marked).collect();
    let quoted = |line: &str| {
        let name = line.trim_ascii_start();
        let [first, others @ ..] = &starts_comment(name).then(|| cells(name))?[..] else {
            return None;
        };
        let is_heading = name.starts_with("#,") || name.starts_with("#;");
        let (indent, rest) = line.split_once(&**first)?;
        (names.contains(first) || is_heading && !others.is_empty())
            .then(|| format!("{indent}\"{first}\"{rest}"))
    };
    if !text.lines().any(|line| quoted(line).is_some()) {
        return text.into();
    }
    Cow::Owned(text.lines().map(|line| quoted(line).unwrap_or(line.into()) + "\n").collect())
}
