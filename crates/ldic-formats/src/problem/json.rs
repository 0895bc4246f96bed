//! JSON: the problem in any document that `ldic` writes, and networkx's node-link data.

use std::collections::HashMap;

use ldic_code::{Document, JSON_VERSION as VERSION};
use ldic_core::Whole;
use ldic_graph::words::{excerpt, natural, shorten};
use ldic_graph::{MAX_ARCS, MAX_RECEIVERS, Problem, within_limit};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use serde_json::error::Category;
use serde_json::value::RawValue;

use crate::arcs::{Arcs, reinterpret};
use crate::coded::without_sums;
use crate::error::ReadError;
use crate::format::{Context, Format};
use crate::source::Source;

/// The documents that `ldic` writes, and networkx's node-link data.
pub const JSON: Format = Format::new("json", recognises, read).with_writer(write);

/// The fields that say what kind of document this is.
#[derive(Deserialize)]
#[serde(expecting = "a JSON object")]
struct Outline {
    format: Option<String>,
    version: Option<Value>,
    problem: Option<IgnoredAny>,
    nodes: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct Enclosing {
    problem: Problem,
}

#[derive(Deserialize)]
struct NodeLink<'a> {
    directed: Option<bool>,
    #[serde(borrow)]
    nodes: Vec<Node<'a>>,
    #[serde(alias = "edges")]
    links: Vec<Link<'a>>,
}

#[derive(Deserialize)]
struct Node<'a> {
    #[serde(borrow)]
    id: &'a RawValue,
}

#[derive(Deserialize)]
struct Link<'a> {
    #[serde(borrow)]
    source: &'a RawValue,
    target: &'a RawValue,
}

/// An object whose keys are receivers, `{"1": [2, 3], ...}`, is a set list instead.
fn recognises(source: Source) -> bool {
    const KEYS: [&str; 8] =
        ["format", "version", "problem", "messages", "receivers", "nodes", "links", "directed"];
    let text = source.text.trim_start().trim_start_matches('[').trim_start();
    let Some(body) = text.strip_prefix('{').map(str::trim_start) else { return false };
    let has_key = || body.split(['"', '\'']).any(|word| KEYS.contains(&word));
    body.starts_with(['"', '\'']) && (!body.contains('[') || has_key())
}

fn parse<'a, T: Deserialize<'a>>(source: Source<'a>) -> Result<T, ReadError> {
    let mut stream = serde_json::Deserializer::from_str(source.text).into_iter();
    let value = stream.next().ok_or(ReadError::new("the input is empty"))?.map_err(|error| {
        let text = error.to_string();
        let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
        let cause: String = cause.chars().take(200).collect();
        let message = match error.classify() {
            Category::Eof => "the JSON ends early: the file may be cut off".to_owned(),
            Category::Syntax => format!("malformed JSON at column {}: {cause}", error.column()),
            _ => cause,
        };
        ReadError::at(source.line + error.line().saturating_sub(1), message)
    })?;
    let (document, rest) = source.text.split_at(stream.byte_offset());
    match (Source { text: rest, line: line_after(source, document) }).lines().next() {
        None => Ok(value),
        Some(line) if line.text.starts_with('{') => Err(ReadError::several_problems(line.number)),
        Some(line) => {
            Err(ReadError::at(line.number, format!("{} follows the JSON", excerpt(line.text))))
        }
    }
}

/// The line on which this first part of the text ends.
fn line_after(source: Source, part: &str) -> usize {
    source.line + part.matches('\n').count()
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let mut text = source.text.to_owned();
    json_strip_comments::strip(&mut text)
        .map_err(|_| ReadError::new("malformed JSON: a / is outside any string"))?;
    let source = Source { text: &text, ..source };
    if source.text.trim_start().starts_with('[') {
        return Err(ReadError::at(source.line, "expected one JSON object, but found a list"));
    }
    let outline: Outline = parse(source)?;
    check_version(&outline).map_err(|message| ReadError::at(source.line, message))?;
    if outline.problem.is_some() {
        return reinterpret(parse::<Enclosing>(source)?.problem, context.options);
    }
    // The lists are counted before they are stored. A link has a comma inside it and one after.
    let commas = source.text.bytes().filter(|&byte| byte == b',').count();
    if commas > 2 * MAX_ARCS {
        return Err(ReadError::too_many("wanted and known messages", MAX_ARCS));
    }
    match outline.nodes {
        Some(_) => without_sums(node_link(source, context)?),
        None if outline.format.is_some() => reinterpret(parse(source)?, context.options),
        None => reinterpret(without_sums(parse(source)?)?, context.options),
    }
}

fn check_version(outline: &Outline) -> Result<(), String> {
    match (&outline.format, &outline.version) {
        (Some(format), _) if !format.starts_with("ldic-") && outline.nodes.is_none() => {
            Err(format!("the format {} is not one that ldic reads", excerpt(format)))
        }
        (Some(format), Some(version)) if outline.nodes.is_none() => {
            let (format, spelt) = (shorten(format), shorten(&version.to_string()));
            match Whole::deserialize(version) {
                Ok(Whole(1..=VERSION)) => Ok(()),
                Ok(_) => Err(format!(
                    "this is {format} version {spelt}, but this ldic reads up to version {VERSION}"
                )),
                Err(_) => Err(format!("the version must be a whole number, not {spelt}")),
            }
        }
        _ => Ok(()),
    }
}

/// A node's id as a label. networkx allows any value, such as `[0, 1]` for a point of a grid.
fn label(id: &RawValue) -> String {
    serde_json::from_str(id.get()).unwrap_or_else(|_| id.get().split_whitespace().collect())
}

fn node_link(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let NodeLink { directed, nodes, links } = parse(source)?;
    let line_of = |id: &RawValue| {
        line_after(source, &source.text[..id.get().as_ptr().addr() - source.text.as_ptr().addr()])
    };
    if directed.is_none() && !context.options.undirected && !context.options.interference {
        let advice = r#"add "directed": true, or pass --undirected"#;
        return Err(ReadError::new(format!("the links could be arcs or edges: {advice}")));
    }
    within_limit("receivers", nodes.len(), MAX_RECEIVERS)?;
    let mut nodes: Vec<_> = nodes.iter().map(|node| (label(node.id), node.id)).collect();
    if nodes.iter().all(|(label, _)| natural(label).is_some()) {
        nodes.sort_by_key(|(label, _)| natural(label));
    }
    let mut vertices = HashMap::new();
    for (vertex, (label, id)) in nodes.iter().enumerate() {
        if vertices.insert(label, vertex).is_some() {
            return Err(ReadError::at(
                line_of(id),
                format!("two nodes are called {}", excerpt(label)),
            ));
        }
    }
    let vertex = |id: &RawValue| {
        let label = label(id);
        vertices.get(&label).copied().ok_or_else(|| {
            ReadError::at(
                line_of(id),
                format!("a link names {}, which is no node", excerpt(&label)),
            )
        })
    };
    let mut arcs = Arcs::labelled(nodes.iter().map(|(label, _)| label.clone()).collect())?;
    let mut first_loop = None;
    for link in &links {
        let (from, to) = (vertex(link.source)?, vertex(link.target)?);
        // Finding a line takes a pass over the text, and only the first self-loop's is reported.
        let line =
            if from == to { *first_loop.get_or_insert_with(|| line_of(link.source)) } else { 0 };
        match directed {
            Some(true) => arcs.add(from, to, line),
            _ => arcs.add_both_ways(from, to, line),
        }
    }
    arcs.finish(context)
}

fn write(problem: &Problem) -> Result<String, String> {
    let text = serde_json::to_string(&Document::Problem(problem.clone()));
    text.map(|text| text + "\n").map_err(|error| error.to_string())
}
