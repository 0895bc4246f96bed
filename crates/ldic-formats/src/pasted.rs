//! A problem on one line, as it is copied out of Markdown or Sage.

use crate::problem::GRAPH6;
use crate::source::Line;

/// What stands between the backticks, or in the quotes of `Graph('…')` or `DiGraph('…')`.
pub(crate) fn unwrapped(line: Line) -> Option<String> {
    let text = between_backticks(line);
    sage_argument(text).or_else(|| (text != line.text).then(|| text.to_owned()))
}

fn between_backticks(line: Line<'_>) -> &str {
    let mut source = line.alone();
    // A backtick is also a character of graph6, which may start and end with one.
    while let Some(inside) = source.text.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'))
        && !(GRAPH6.recognises)(source)
        && line.text.len() - inside.len() <= 2 * "```".len()
    {
        source.text = inside;
    }
    source.text
}

fn sage_argument(line: &str) -> Option<String> {
    let (call, argument) = line.trim_end_matches(';').strip_suffix(')')?.split_once('(')?;
    let prefix = match call.rsplit([' ', '=']).next()? {
        "Graph" => "",
        "DiGraph" => "&",
        _ => return None,
    };
    let text = match argument.strip_prefix('r') {
        Some(raw) => raw.to_owned(),
        None => argument.replace(r"\\", r"\"),
    };
    let text = text.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?;
    Some(format!("{prefix}{}", text.trim_start_matches('&')))
}
