//! nauty's digraph6: `&`, the order, then the adjacency matrix row by row.

use ldic_graph::Problem;

use super::nauty::{Packed, is_marked, pack};
use crate::arcs::{directed, knowledge};
use crate::error::ReadError;
use crate::format::{Context, Format};
use crate::source::Source;

/// nauty's format for directed graphs: `&BX_`.
pub const DIGRAPH6: Format = Format::new("digraph6", recognises, read).with_writer(write);

const HEADER: &str = ">>digraph6<<";

fn recognises(source: Source) -> bool {
    is_marked(source, HEADER, '&')
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let packed = Packed::read(source, HEADER, "&")?;
    let (order, mut arcs) = (packed.order, packed.arcs()?);
    packed.check_fit(order * order, "digraph6", "")?;
    packed.ones().for_each(|index| arcs.add(index / order, index % order, packed.line));
    arcs.finish(context)
}

fn write(problem: &Problem) -> Result<String, String> {
    directed(problem)?;
    let order = problem.receiver_count();
    Ok(pack("&", order, order * order, knowledge(problem).map(|(from, to)| from * order + to)))
}
