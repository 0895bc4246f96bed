//! nauty's graph6: the order, then the upper triangle of the adjacency matrix column by column.

use ldic_graph::{MAX_RECEIVERS, Problem};

use super::nauty::{Packed, is_packed, pack, unquoted};
use crate::arcs::{knowledge, undirected};
use crate::error::ReadError;
use crate::format::{Context, Format};
use crate::source::Source;

/// nauty's format for undirected graphs: `Dhc`.
pub const GRAPH6: Format = Format::new("graph6", recognises, read).with_writer(write);

const HEADER: &str = ">>graph6<<";

/// The number of pairs among this many vertices.
fn pairs(order: usize) -> usize {
    order * order.saturating_sub(1) / 2
}

/// Any word is made of graph6's characters, so the length must fit as well. Sage's digraph6,
/// which has no `&`, is claimed too, to be refused with advice.
fn recognises(source: Source) -> bool {
    let mut lines = source.lines().map(|line| unquoted(line.text));
    let text = lines.next().unwrap_or_default();
    let alone = lines.clone().next().is_none();
    let fits = |packed: Packed| {
        let order = packed.order.min(MAX_RECEIVERS + 1);
        packed.misfit(pairs(order)).is_none() || alone && packed.misfit(order * order).is_none()
    };
    text.starts_with(HEADER)
        || is_packed(text) && Packed::new(text, 1, HEADER).is_ok_and(fits) && lines.all(is_packed)
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let packed = Packed::read(source, HEADER, "")?;
    let (order, mut arcs) = (packed.order, packed.arcs()?);
    let advice = match packed.misfit(order * order) {
        None => "; if it is Sage's digraph6, which has no `&`, pass --from digraph6",
        Some(_) => "",
    };
    packed.check_fit(pairs(order), "graph6", advice)?;
    let mut column = 1;
    for index in packed.ones() {
        while index >= pairs(column + 1) {
            column += 1;
        }
        arcs.add_both_ways(index - pairs(column), column, packed.line);
    }
    arcs.finish(context)
}

fn write(problem: &Problem) -> Result<String, String> {
    undirected(problem)?;
    let order = problem.receiver_count();
    let edges = knowledge(problem).filter(|(column, row)| row < column);
    Ok(pack("", order, pairs(order), edges.map(|(column, row)| pairs(column) + row)))
}
