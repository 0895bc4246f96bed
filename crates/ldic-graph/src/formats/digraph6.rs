//! nauty's digraph6: `&`, the order, then the adjacency matrix row by row.

use super::arcs::{directed, knowledge};
use super::error::ReadError;
use super::nauty::{Packed, is_marked, pack};
use super::source::Source;
use super::syntax::{Context, Syntax};
use crate::Problem;

pub(super) const SYNTAX: Syntax = Syntax { recognises, read, write };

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
