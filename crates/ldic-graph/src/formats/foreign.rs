//! Formats that are not read, but whose lines could pass for an edge list with a title.

use super::error::ReadError;
use super::source::Line;

/// Refuses a line that opens a file in such a format.
pub(super) fn refuse_foreign(line: Line) -> Result<(), ReadError> {
    let text = line.text;
    let keyword = text.split([' ', '\t', '{', '[', '>']).next().unwrap_or_default();
    let opens_block = || text.contains('{') && !text.contains('=') && !text.ends_with("{}");
    let verdict = match &*keyword.to_ascii_lowercase() {
        "digraph" | "graph" | "strict" if opens_block() => "DOT is written but not read",
        "graph" if text.ends_with('[') => "GML is not read",
        "creator" if text.ends_with('"') => "GML is not read",
        "*vertices" | "*network" => "Pajek is not read",
        "<?xml" | "<graphml" | "<gexf" => "XML, such as GraphML or GEXF, is not read",
        _ => return Ok(()),
    };
    Err(ReadError::at(line.number, format!("{verdict}: give an edge list")))
}
