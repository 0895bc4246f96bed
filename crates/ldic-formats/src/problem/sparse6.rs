//! nauty's sparse6: `:`, the order, then steps of one bit and one vertex each.
//!
//! The bit advances a current vertex. A later vertex becomes the current one, and any other is
//! joined to it.

use ldic_graph::Problem;

use super::nauty::{Packed, is_marked, pack};
use crate::arcs::{knowledge, undirected};
use crate::error::ReadError;
use crate::format::{Context, Format};
use crate::source::Source;

/// nauty's format for sparse undirected graphs: `:DaY_~`.
pub const SPARSE6: Format = Format::new("sparse6", recognises, read).with_writer(write);

const HEADER: &str = ">>sparse6<<";

fn recognises(source: Source) -> bool {
    is_marked(source, HEADER, ':')
}

/// The number of bits in a vertex.
fn width(order: usize) -> usize {
    order.next_power_of_two().ilog2() as usize
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let packed = Packed::read(source, HEADER, ":")?;
    let mut arcs = packed.arcs()?;
    let step = 1 + width(packed.order);
    let (mut current, mut at) = (0, 0);
    while at + step <= packed.bit_count() {
        current += usize::from(packed.bit(at));
        let vertex = (at + 1..at + step).fold(0, |bits, i| bits << 1 | usize::from(packed.bit(i)));
        if current.max(vertex) >= packed.order {
            break;
        } else if vertex > current {
            current = vertex;
        } else {
            arcs.add_both_ways(vertex, current, packed.line);
        }
        at += step;
    }
    // Only padding, which is shorter than a character, may follow the last step.
    if packed.bit_count() - at >= 6 {
        let message = format!("the sparse6 text is cut off, or has over {} vertices", packed.order);
        return Err(ReadError::at(packed.line, message));
    }
    arcs.finish(context)
}

fn write(problem: &Problem) -> Result<String, String> {
    undirected(problem)?;
    let order = problem.receiver_count();
    let width = width(order);
    let mut bits = Vec::new();
    let mut step = |advance: bool, vertex: usize| {
        bits.push(advance);
        bits.extend((0..width).rev().map(|place| vertex >> place & 1 == 1));
    };
    let mut current = 0;
    for (later, earlier) in knowledge(problem).filter(|(later, earlier)| earlier < later) {
        if later > current + 1 {
            step(true, later);
        }
        step(later == current + 1, earlier);
        current = later;
    }
    let length = bits.len().next_multiple_of(6);
    // Here padding of ones alone would read as a loop at the last vertex.
    if order == 1 << width && current + 2 == order && length - bits.len() > width {
        bits.push(false);
    }
    bits.resize(length, true);
    Ok(pack(":", order, length, (0..length).filter(|&index| bits[index])))
}
