//! DIMACS colouring instances: `p edge N M`, then a line `e i j` for each edge.

use std::fmt::Write;

use ldic_graph::words::{excerpt, natural, shorten};
use ldic_graph::{MAX_RECEIVERS, Problem};

use crate::arcs::{Arcs, knowledge, undirected};
use crate::error::ReadError;
use crate::format::{Context, Format};
use crate::source::{Line, Source, starts_comment};

/// The undirected graphs of colouring benchmarks: `p edge 5 5`, then `e 1 2` and so on.
pub const DIMACS: Format = Format::new("dimacs", recognises, read).with_writer(write);

/// The first four words of a line, padded with empty ones.
fn words(line: &str) -> [&str; 4] {
    let mut words = [""; 4];
    let is_gap = |byte: &u8| matches!(byte, b' ' | b'\t' | b',' | b';' | b'"');
    let mut rest = line;
    for word in &mut words {
        rest = &rest[rest.bytes().take_while(is_gap).count()..];
        (*word, rest) = rest.split_at(rest.bytes().take_while(|byte| !is_gap(byte)).count());
    }
    words
}

fn is_comment(line: &Line) -> bool {
    line.text.starts_with(['c', 'C']) && !line.text[1..].starts_with(char::is_alphanumeric)
}

fn recognises(source: Source) -> bool {
    let first = source.lines().find(|line| !is_comment(line));
    first.is_some_and(|line| match words(line.text) {
        ["p" | "P", kind, order, _] => natural(kind).is_none() && natural(order).is_some(),
        // Without its header the file is refused, but with the right message.
        ["e", a, b, ""] => natural(a).and(natural(b)).is_some(),
        _ => false,
    })
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let mut lines = source.lines().filter(|line| !is_comment(line));
    let header =
        lines.next().ok_or(ReadError::new("there is no header `p edge VERTICES EDGES`"))?;
    let (order, promised) =
        sizes(header.text).map_err(|text| ReadError::at(header.number, text))?;
    let mut arcs = Arcs::new(order).map_err(|error| error.on(header.number))?;
    let mut listed = 0;
    for line in lines {
        let refuse = |message: String| ReadError::at(line.number, message);
        let vertex = |word: &str| match natural(word) {
            Some(0) => Err("there is a vertex 0, but DIMACS numbers them from 1".to_owned()),
            Some(number) if number <= order => Ok(number - 1),
            Some(_) => {
                Err(format!("there is a vertex {}, but the header says {order}", shorten(word)))
            }
            None => Err(format!("expected `e` and two vertices, but found {}", excerpt(line.text))),
        };
        match words(line.text) {
            ["e" | "E", a, b, extra]
                if extra.is_empty() || starts_comment(extra) || extra.parse::<f64>().is_ok() =>
            {
                let (a, b) = (vertex(a).map_err(refuse)?, vertex(b).map_err(refuse)?);
                arcs.add_both_ways(a, b, line.number);
                listed += 1;
            }
            ["n" | "N" | "d" | "v" | "x", ..] => {}
            ["p" | "P", ..] => return Err(refuse("a second header: give one graph a file".into())),
            _ => return Err(refuse(format!("{} is not a line of DIMACS", excerpt(line.text)))),
        }
    }
    check_count(&arcs, listed, promised, header.number, context)?;
    arcs.finish(context)
}

/// The numbers of vertices and of edges in the header.
fn sizes(header: &str) -> Result<(usize, usize), String> {
    let [letter, kind, order, edges] = words(header);
    let known = ["edge", "edges", "col", "clq"].iter().any(|k| k.eq_ignore_ascii_case(kind));
    match natural(order).zip(natural(edges)).filter(|_| known && matches!(letter, "p" | "P")) {
        Some((count, _)) if count > MAX_RECEIVERS => Err(format!(
            "the header says {} vertices, but the limit is {MAX_RECEIVERS}",
            shorten(order)
        )),
        Some(sizes) => Ok(sizes),
        None => Err(format!("expected `p edge VERTICES EDGES`, but found {}", excerpt(header))),
    }
}

/// Real headers count the lines, the edges, or each edge twice.
fn check_count(
    arcs: &Arcs,
    listed: usize,
    promised: usize,
    line: usize,
    context: &mut Context,
) -> Result<(), ReadError> {
    let edges = arcs.count() / 2;
    let twice = promised == 2 * edges && listed >= promised;
    if twice || [listed, edges, edges + arcs.loop_count()].contains(&promised) {
        return Ok(());
    }
    let found = if edges < promised && listed < promised { listed } else { edges };
    let verb = if found == 1 { "is 1 edge" } else { &format!("are {found} edges") };
    let mismatch = format!("there {verb}, but the header says {promised}");
    if edges > promised {
        context.warn(line, mismatch);
    } else if promised == 2 * edges && listed == edges {
        context.warn(line, format!("{mismatch}: it counts each twice, or the file is cut off"));
    } else {
        return Err(ReadError::at(line, format!("{mismatch}: the file may be cut off")));
    }
    Ok(())
}

fn write(problem: &Problem) -> Result<String, String> {
    undirected(problem)?;
    let edges = || knowledge(problem).filter(|(a, b)| a < b);
    let mut text = format!("p edge {} {}\n", problem.receiver_count(), edges().count());
    for (a, b) in edges() {
        let _ = writeln!(text, "e {} {}", a + 1, b + 1);
    }
    Ok(text)
}
