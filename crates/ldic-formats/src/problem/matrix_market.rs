//! Matrix Market files, as SciPy and igraph write adjacency matrices: a banner, the size, and
//! then the entries. Any entry but zero is an arc.

use std::fmt::Write;

use ldic_graph::Problem;
use ldic_graph::words::{excerpt, natural};

use crate::arcs::{Arcs, directed, knowledge};
use crate::error::ReadError;
use crate::format::{Context, Format};
use crate::labels::real;
use crate::source::{Line, Source, is_banner};

/// An adjacency matrix under the banner `%%MatrixMarket`.
pub const MATRIX_MARKET: Format = Format::new("matrix-market", recognises, read).with_writer(write);

const BANNER: &str = "%%MatrixMarket matrix coordinate pattern general";

fn recognises(source: Source) -> bool {
    is_banner(source.first_line())
}

fn expected(what: &str, line: Line) -> ReadError {
    ReadError::at(line.number, format!("expected {what}, but found {}", excerpt(line.text)))
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let mut lines = source.lines();
    let (Some(banner), Some(size)) = (lines.next(), lines.next()) else {
        return Err(ReadError::at(source.line, "no size follows: the file may be cut off"));
    };
    let words = banner.text.to_lowercase();
    let [_, "matrix", layout @ ("coordinate" | "array"), _, symmetry] =
        Vec::from_iter(words.split_whitespace().take(6))[..]
    else {
        return Err(expected(&format!("a banner such as `{BANNER}`"), banner));
    };
    // In an array, how far below the diagonal each column starts, if it has only that half.
    let half = match symmetry {
        "general" => None,
        "symmetric" | "hermitian" => Some(0),
        "skew-symmetric" => Some(1),
        _ => return Err(expected("`general` or `symmetric` at the end of the banner", banner)),
    };
    let (order, count) = match Vec::from_iter(size.text.split_whitespace().take(4).map(natural))[..]
    {
        [Some(rows), Some(columns), ref count @ ..] if rows == columns => (rows, count.to_vec()),
        _ => return Err(expected("the size of a square matrix", size)),
    };
    let mut arcs = Arcs::new(order).map_err(|error| error.on(size.number))?;
    let mut places = (0..order).flat_map(|column| {
        (half.map_or(0, |gap| column + gap)..order).map(move |row| (row, column))
    });
    let promised = match (layout, &count[..]) {
        ("array", []) => half.map_or(order * order, |gap| order * (order + 1) / 2 - gap * order),
        ("coordinate", &[Some(count)]) => count,
        _ => return Err(expected(&format!("the size of a matrix in {layout} form"), size)),
    };
    let listed = lines.clone().count();
    if listed != promised {
        let message = format!("this size calls for {promised} entries, but {listed} follow");
        return Err(ReadError::at(size.number, message));
    }
    let add = if half.is_some() { Arcs::add_both_ways } else { Arcs::add };
    for line in lines {
        let mut words = line.text.split_whitespace();
        let mut index = || natural(words.next()?)?.checked_sub(1).filter(|&index| index < order);
        let place = if layout == "array" { places.next() } else { index().zip(index()) };
        let (row, column) = place
            .ok_or_else(|| expected(&format!("a row and a column from 1 to {order}"), line))?;
        let values: Option<Vec<_>> = words.map(real).collect();
        let values = values.ok_or_else(|| expected("a number", line))?;
        if values.is_empty() || values.iter().any(|&value| value != 0.0) {
            add(&mut arcs, row, column, line.number);
        }
    }
    arcs.finish(context)
}

fn write(problem: &Problem) -> Result<String, String> {
    directed(problem)?;
    let order = problem.receiver_count();
    let mut text = format!("{BANNER}\n{order} {order} {}\n", knowledge(problem).count());
    for (from, to) in knowledge(problem) {
        let _ = writeln!(text, "{} {}", from + 1, to + 1);
    }
    Ok(text)
}
