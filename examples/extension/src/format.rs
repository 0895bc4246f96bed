use ldic::Problem;
use ldic::ldic_formats::{Context, Format, ReadError, Source};
use ldic::ldic_graph::Digraph;

/// A line for each receiver, such as `ann holds bo cy`.
pub const HOLDINGS: Format = Format::new("holdings", recognises, read);

fn recognises(source: Source) -> bool {
    source.first_line().split_whitespace().nth(1) == Some("holds")
}

fn read(source: Source, _: &mut Context) -> Result<Problem, ReadError> {
    let names: Vec<_> =
        source.lines().flat_map(|line| line.text.split_whitespace().next()).collect();
    let mut arcs = Vec::new();
    for (receiver, line) in source.lines().enumerate() {
        if !recognises(Source { text: line.text, line: line.number }) {
            return Err(ReadError::at(line.number, "expected a name and then `holds`"));
        }
        for held in line.text.split_whitespace().skip(2) {
            let message = names.iter().position(|&name| name == held);
            arcs.push((
                receiver,
                message.ok_or_else(|| ReadError::at(line.number, format!("{held} has no line")))?,
            ));
        }
    }
    let problem = Digraph::from_arcs(names.len(), arcs)?.to_problem();
    Ok(problem.with_labels(names.into_iter().map(String::from).collect())?)
}
