//! Formats that are not read, but whose lines could pass for an edge list with a title.

use ldic_graph::words::natural;
use ldic_graph::{MAX_ARCS, MAX_RECEIVERS};

use crate::error::ReadError;
use crate::source::Line;

/// Refuses a line that opens a file in such a format.
pub(crate) fn refuse_foreign(line: Line) -> Result<(), ReadError> {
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

/// Refuses a METIS file whose first line, `N M FORMAT [WEIGHTS]`, says what weights it has, and
/// whose rows have just the numbers that this calls for. Without them it may be an edge list.
pub(crate) fn refuse_weighted_metis(first: Line) -> Result<(), ReadError> {
    let head: Option<Vec<_>> = first.text.split_ascii_whitespace().take(5).map(natural).collect();
    let Some(&[order @ 2..=MAX_RECEIVERS, edges @ 1..=MAX_ARCS, format, ref rest @ ..]) =
        head.as_deref()
    else {
        return Ok(());
    };
    let (flags, weights) =
        ([format / 100, format / 10 % 10, format % 10], rest.first().unwrap_or(&1));
    let [has_sizes, has_weights, has_edge_weights] = flags;
    if rest.len() > has_weights || flags.iter().any(|&flag| flag > 1) || *weights > MAX_RECEIVERS {
        return Ok(());
    }
    let (before, step) = (has_sizes + has_weights * weights, 1 + has_edge_weights);
    let neighbours = |row: Line| {
        let numbers: Vec<_> =
            row.text.split_ascii_whitespace().map(natural).collect::<Option<_>>()?;
        let pairs = numbers.get(before..).filter(|pairs| pairs.len() % step == 0)?;
        pairs
            .iter()
            .step_by(step)
            .all(|number| (1..=order).contains(number))
            .then_some(pairs.len() / step)
    };
    let rows = first.onwards.lines().skip(1);
    if rows.clone().nth(order).is_none()
        && rows.map(neighbours).sum::<Option<usize>>() == Some(2 * edges)
    {
        let message = "this is the header of METIS, which is not read: give an edge list, or name the format with --from";
        return Err(ReadError::at(first.number, message));
    }
    Ok(())
}
