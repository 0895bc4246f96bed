//! Edge lists: `i j` means that receiver `i` knows message `j`, and `i` alone names a receiver.

use std::collections::HashSet;
use std::fmt::Write;

use unicode_normalization::is_nfc;

use super::arcs::{Arcs, directed, knowledge};
use super::cells::{Row, Separator};
use super::error::ReadError;
use super::headings::{arc_columns, is_header};
use super::labels::{Id, Labels, natural, real, whole};
use super::source::{Source, clean};
use super::syntax::{Context, Syntax};
use super::table::Table;
use super::typeset::is_dash;
use crate::{MAX_ARCS, Problem};

pub(super) const SYNTAX: Syntax = Syntax { recognises, read, write };

/// Whether each row is an arc and a third number that cannot be a receiver.
pub(super) fn is_weighted(rows: &[Row]) -> bool {
    rows.iter().all(has_weight)
}

fn has_weight(row: &Row) -> bool {
    let [from, to, weight] = &row.cells[..] else { return false };
    let named = real(from).is_none() && real(to).is_none();
    real(weight).is_some() && (named || natural(weight).is_none() && natural(to).is_some())
}

fn recognises(source: Source) -> bool {
    let table = Table::new(source);
    let sample = table.sample();
    if table.bracketed {
        let pairs = sample.iter().all(|row| row.cells.len() == 2);
        return pairs && sample.first().is_some_and(|row| row.separator == Separator::Tuple);
    }
    let lone = sample.iter().take_while(|row| row.cells.len() == 1 && row.is_numeric()).count();
    let is_arc = |row: &Row| {
        let foreign = row.cells.iter().any(|cell| cell.contains(['|', '{', '[', '=']))
            || row.cells.first().is_some_and(|cell| cell.contains(':'));
        (row.cells.len() == 2 || has_weight(row)) && !foreign
    };
    match &sample[lone..] {
        [] => false,
        [top, ..] if is_header(top) || top.is_numeric() => true,
        [top, ..] if top.has_arrow() => is_arc(top),
        [_] => false,
        [top, next, ..] => {
            let alike = top.separator == next.separator && top.cells.len() == next.cells.len();
            alike && !is_header(next) && (is_arc(top) || next.is_numeric()) && is_arc(next)
        }
    }
}

/// The arcs read so far, between ids of `labels`.
#[derive(Default)]
struct List {
    labels: Labels,
    arcs: Vec<(Id, Id)>,
    /// Whether the second column is headed "knows", and so may hold a list.
    sets: bool,
    /// The line of the first self-loop.
    loop_line: Option<usize>,
    /// The first line with a receiver alone, where a slip is likely.
    lone_line: Option<usize>,
    /// How many receivers are named alone between the header and the first arc.
    declared: usize,
    /// The first line with more than an arc.
    long_line: Option<usize>,
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let table = Table::new(source);
    let sample = table.sample();
    let columns = arc_columns(&sample, context);
    let heading = |column: usize| sample.first()?.cells.get(column).filter(|_| columns.is_some());
    let (from, to) = columns.unwrap_or((0, 1));
    let sets = heading(to).is_some_and(|heading| heading.eq_ignore_ascii_case("knows"));
    let mut list = List { sets, ..List::default() };
    let mut count = 0;
    for row in table.rows().skip(columns.is_some().into()) {
        list.add(&row?, columns, context.options.format.is_some())?;
        count += 1;
    }
    if count == 0 {
        return Err(ReadError::at(source.line, "the edge list has no arcs"));
    } else if let (None, Some(top)) = (columns, sample.first()) {
        list.doubt_first_arc(top, count, context);
    } else if [from, to].into_iter().filter_map(heading).all(|word| list.labels.contains(word)) {
        context.warn(source.line, "this is taken as a header, though its words are also receivers");
    }
    let problem = list.into_arcs(context)?.finish(context)?;
    let as_arcs = !context.options.undirected && !context.options.interference;
    if as_arcs && knowledge(&problem).next().is_some() && is_acyclic(&problem)? {
        context.warn_of_whole(
            "the arcs form no cycle; if each is an edge of an undirected graph, pass --undirected",
        );
    }
    Ok(problem)
}

fn is_acyclic(problem: &Problem) -> Result<bool, ReadError> {
    let digraph = problem.digraph()?;
    Ok(digraph.is_acyclic(&digraph.vertices()))
}

impl List {
    fn add(
        &mut self,
        row: &Row,
        columns: Option<(usize, usize)>,
        forced: bool,
    ) -> Result<(), ReadError> {
        let (line, length) = (row.line, row.cells.len());
        let (from, to) = columns.unwrap_or((0, 1));
        if length > 2 {
            if columns.is_none() && !forced && !has_weight(row) {
                return Err(ReadError::at(
                    line,
                    format!(
                        "there are {length} entries, but an arc has 2 and a matrix holds only 0, 1, 2 \
                     and *: pass --from edges to ignore the rest, or --from sets for adjacency lists"
                    ),
                ));
            } else if columns.is_none() || from.max(to) + 1 < length {
                self.long_line.get_or_insert(line);
            }
        }
        let cell = |at: usize| row.cells.get(at).filter(|cell| !cell.is_empty());
        match (cell(from), cell(to)) {
            (Some(from), Some(list)) if self.sets => {
                let numeric = !list.contains(char::is_alphabetic);
                let members =
                    list.split(|c| c == ',' || c == ';' || numeric && c == ' ').map(str::trim);
                let mut members = members.filter(|member| !member.chars().all(is_dash));
                self.labels.id(from, line)?;
                members.try_for_each(|to| self.push(from, to, line))
            }
            (Some(from), Some(to)) if row.separator == Separator::TwoWayArrow => {
                self.push(from, to, line).and_then(|()| self.push(to, from, line))
            }
            (Some(from), Some(to)) => self.push(from, to, line),
            (Some(alone), None) if length == 1 => {
                let id = self.labels.id(alone, line)?;
                if columns.is_none() || !self.arcs.is_empty() {
                    self.lone_line.get_or_insert(line);
                } else {
                    self.declared = self.declared.max(usize::from(id) + 1);
                }
                Ok(())
            }
            _ => Err(ReadError::at(line, "one end of the arc is missing")),
        }
    }

    fn push(&mut self, from: &str, to: &str, line: usize) -> Result<(), ReadError> {
        let (from, to) = (self.labels.id(from, line)?, self.labels.id(to, line)?);
        if self.arcs.len() == MAX_ARCS {
            return Err(ReadError::too_many("arcs", MAX_ARCS).on(line));
        } else if from == to {
            self.loop_line.get_or_insert(line);
        }
        self.arcs.push((from, to));
        Ok(())
    }

    /// Warns if the first row, which was read as an arc, could be a header or a line of counts.
    fn doubt_first_arc(&self, top: &Row, rows: usize, context: &mut Context) {
        let ([from, to], Some((first, rest))) = (&top.cells[..], self.arcs.split_first()) else {
            return;
        };
        let mut ends = rest.iter().flat_map(|&(from, to)| [from, to]);
        let doubt = match (whole(from), whole(to)) {
            (Some(order), Some(size)) => {
                let within = |id| whole(self.labels.name(id)).is_some_and(|number| number <= order);
                (size == rows - 1 && ends.all(within)).then_some("counts the vertices and edges")
            }
            _ => ends.all(|id| id != first.0 && id != first.1).then_some("is a header or a title"),
        };
        if let Some(doubt) = doubt.filter(|_| rest.len() > 1) {
            context
                .warn(top.line, format!("this is read as an arc; if it {doubt}, put # before it"));
        }
    }

    fn into_arcs(self, context: &mut Context) -> Result<Arcs, ReadError> {
        if context.options.format.is_none() {
            self.labels.check_numbers("; to read them all as names, pass --from edges")?;
        }
        self.labels.warn_of_lookalikes(context);
        // Receivers are declared to fix the order of them all, or because they have no arc.
        let touched = self.arcs.iter().map(|&(from, to)| from.min(to)).min();
        let needless = touched
            .filter(|&id| (id as usize) < self.declared && self.declared < self.labels.len());
        if touched.is_none() {
            context.warn_of_whole("the list names receivers but has no arcs");
        } else if let Some(line) = self.lone_line.or(needless.map(|id| self.labels.line(id))) {
            context.warn(line, "an entry on its own is read as a receiver, with no arc");
        }
        if let Some(line) = self.long_line {
            context.warn(line, "weights and other columns are ignored: every row is an arc");
        }
        let numbering = self.labels.numbering();
        let mut arcs =
            Arcs::labelled(self.labels.names(&numbering, self.labels.span(&numbering)?))?;
        let add = if context.options.interference { Arcs::add_both_ways } else { Arcs::add };
        for &(from, to) in &self.arcs {
            add(
                &mut arcs,
                numbering.position(from),
                numbering.position(to),
                self.loop_line.unwrap_or(0),
            );
        }
        Ok(arcs)
    }
}

/// The labels, if reading them back in order gives each its own place again.
fn lasting_labels(problem: &Problem) -> Option<&[String]> {
    let labels = problem.labels()?;
    let is_tidy = |label: &String| {
        let odd = |c: char| c.is_control() || c.is_whitespace() && c != ' ' || "“”".contains(c);
        let is_bare = label.trim_matches([' ', ',', ';', '"']).is_empty();
        !is_bare
            && label.trim() == label
            && !label.contains(odd)
            && clean(label) == *label
            && is_nfc(label)
    };
    let distinct = labels.iter().collect::<HashSet<_>>().len() == labels.len();
    let from_zero = labels.iter().enumerate().all(|(index, label)| *label == index.to_string());
    let names = labels.iter().all(|label| real(label).is_none() && is_tidy(label));
    (from_zero || distinct && names).then_some(labels)
}

fn write(problem: &Problem) -> Result<String, String> {
    directed(problem)?;
    let order = problem.receiver_count();
    let field = |label: &String| match label.chars().all(char::is_alphanumeric) {
        true => label.clone(),
        false => format!("\"{}\"", label.replace('"', "\"\"")),
    };
    let labels = lasting_labels(problem);
    let names: Vec<_> = match labels {
        Some(labels) => labels.iter().map(field).collect(),
        None => (1..=order).map(|number| number.to_string()).collect(),
    };
    let named = crate::vertex_set(order, knowledge(problem).flat_map(|(from, to)| [from, to]));
    // A bare list is what other tools read most easily, but it cannot name a receiver that has
    // no arc, fix the order of names, or be told from a matrix when it has two rows.
    let bare = labels.is_none() && named.is_full() && knowledge(problem).nth(2).is_some();
    let mut text = String::from(if bare { "" } else { "source,target\n" });
    for vertex in (0..order).filter(|&vertex| labels.is_some() || !named.contains(vertex)) {
        let _ = writeln!(text, "{}", names[vertex]);
    }
    for (from, to) in knowledge(problem) {
        let _ = writeln!(text, "{}{}{}", names[from], if bare { ' ' } else { ',' }, names[to]);
    }
    Ok(text)
}
