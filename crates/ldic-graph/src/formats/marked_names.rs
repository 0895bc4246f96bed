//! Names such as `#ops`, which make a line look like a comment.

use std::borrow::Cow;
use std::collections::HashSet;

use super::cells::{Row, content};
use super::source::starts_comment;

fn is_marked(text: &str) -> bool {
    text.strip_prefix(['#', '%']).is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

fn cells(line: &str) -> impl Iterator<Item = Cow<'_, str>> {
    Row::split(content(line), 0, ' ').into_iter().flat_map(|row| row.cells)
}

/// The text with quotes around each such name at the start of a line, if a row has it further on.
pub(super) fn quote_marked_names(text: &str) -> Cow<'_, str> {
    if !text.lines().any(is_marked) {
        return text.into();
    }
    let may_name =
        |line: &&str| is_marked(line) || !starts_comment(line) && line.contains(['#', '%']);
    let further_on = text.lines().filter(may_name).flat_map(|line| cells(line).skip(1));
    let names: HashSet<_> = further_on.filter(|cell| is_marked(cell)).collect();
    let quoted = |line| {
        let name =
            is_marked(line).then(|| cells(line).next())?.filter(|name| names.contains(name))?;
        Some(Cow::Owned(format!("\"{name}\"{}", line.strip_prefix(&*name)?)))
    };
    let lines = text.lines().flat_map(|line| [quoted(line).unwrap_or(line.into()), "\n".into()]);
    Cow::Owned(lines.collect())
}
