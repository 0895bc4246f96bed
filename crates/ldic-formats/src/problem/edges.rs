//! Edge lists: `i j` means that receiver `i` knows message `j`, and `i` alone names a receiver.

use std::collections::HashSet;
use std::fmt::Write;

use ldic_graph::words::natural;
use ldic_graph::{MAX_ARCS, Problem};
use unicode_normalization::is_nfc;

use crate::arcs::{Arcs, directed, knowledge};
use crate::cells::{Row, Separator};
use crate::coded::refuse_sums_among;
use crate::error::ReadError;
use crate::format::{Context, Format, Layout, ReadOptions};
use crate::headings::{Columns, arc_columns, is_header, refuse_total, starts_with_counts};
use crate::labels::{Id, Labels, real};
use crate::source::{Source, clean};
use crate::table::Table;
use crate::typeset::is_dash;

/// A line `i j` wherever receiver `i` knows message `j`.
pub const EDGES: Format =
    Format::new("edges", recognises, read).with_writer(write).with_layout(Layout::Table);

/// Whether each row is an arc and a third number that cannot be a receiver.
pub(crate) fn is_weighted(rows: &[Row]) -> bool {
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
    /// Each with whether it goes both ways.
    arcs: Vec<(Id, Id, bool)>,
    /// What the header says, if there is one.
    header: Option<Columns>,
    options: ReadOptions,
    /// The line of the first self-loop.
    loop_line: Option<usize>,
    /// The first line with a receiver alone, where a slip is likely.
    lone_line: Option<usize>,
    /// How many receivers are named alone between the header and the first arc.
    declared: usize,
    /// Whether a row has the type `Undirected`, and the first line with a type that is not known.
    undirected: bool,
    odd_type_line: Option<usize>,
    /// The first line with more than an arc.
    long_line: Option<usize>,
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let table = Table::new(source);
    let sample = table.sample();
    if starts_with_counts(&table) {
        let counts = "may count the vertices and edges, as in METIS, which is not read";
        doubt(source.line, counts, context)?;
    }
    let header = arc_columns(&sample, context);
    let mut list = List { header, options: context.options, ..List::default() };
    for row in table.rows().skip(list.header.is_some().into()) {
        list.add(&row?)?;
    }
    let Some(top) = sample.first().filter(|_| list.labels.len() > 0) else {
        return Err(ReadError::at(source.line, "the edge list has no arcs"));
    };
    list.doubt_outer_rows(top, context)?;
    let problem = list.into_arcs(context)?.finish(context)?;
    let as_arcs = !context.options.undirected && !context.options.interference;
    if as_arcs && knowledge(&problem).next().is_some() && is_acyclic(&problem)? {
        context.warn_of_whole(
            "the arcs form no cycle; if each is an edge of an undirected graph, pass --undirected",
        );
    }
    Ok(problem)
}

/// Refuses a row that may be no arc, unless the user has said that this is an edge list.
fn doubt(line: usize, doubt: &str, context: &mut Context) -> Result<(), ReadError> {
    if context.options.format.is_none() {
        let advice =
            "put `# ` before it if the other rows are arcs, or pass --from edges if it is one";
        return Err(ReadError::at(line, format!("this row {doubt}: {advice}")));
    }
    context.warn(line, format!("this row is read as an arc, though it {doubt}"));
    Ok(())
}

fn is_acyclic(problem: &Problem) -> Result<bool, ReadError> {
    let digraph = problem.digraph()?;
    Ok(digraph.is_acyclic(&digraph.vertices()))
}

/// The messages in a cell under `knows`.
fn members(list: &str) -> impl Iterator<Item = &str> {
    let numeric = !list.contains(char::is_alphabetic);
    let members = list.split(move |c| c == ',' || c == ';' || numeric && c == ' ').map(str::trim);
    members.filter(|member| !member.chars().all(is_dash))
}

impl List {
    fn add(&mut self, row: &Row) -> Result<(), ReadError> {
        let (line, length, headed) = (row.line, row.cells.len(), self.header.is_some());
        let columns = self.header.clone().unwrap_or(Columns::BARE);
        let cell = |at: usize| row.cells.get(at).filter(|cell| !cell.is_empty());
        refuse_total(row, |word| {
            self.labels.contains(word) || length == 1 && self.arcs.is_empty()
        })?;
        if length > 2 && !headed && self.options.format.is_none() && !has_weight(row) {
            return Err(ReadError::at(
                line,
                format!(
                    "there are {length} entries, but an arc has 2 and a matrix holds only 0, 1, 2 \
                     and *: pass --from edges to ignore the rest, or --from sets for adjacency lists"
                ),
            ));
        } else if columns.leave_out_some_of(row) {
            self.long_line.get_or_insert(line);
        }
        let kind =
            |kind| columns.kind.and_then(cell).is_some_and(|text| text.eq_ignore_ascii_case(kind));
        self.undirected |= kind("undirected");
        if columns.kind.and_then(cell).is_some() && !kind("undirected") && !kind("directed") {
            self.odd_type_line.get_or_insert(line);
        }
        // Interference is mutual, unless the row shows a direction.
        let both_ways = row.separator == Separator::TwoWayArrow
            || kind("undirected")
            || self.options.interference && !row.has_arrow() && !kind("directed");
        match (cell(columns.from), cell(columns.to)) {
            (Some(from), _) if let Some(knows) = columns.knows => {
                self.labels.id(from, line)?;
                let lists = row.cells.iter().take(knows.end).skip(knows.start);
                lists
                    .flat_map(|list| members(list))
                    .try_for_each(|to| self.push(from, to, both_ways, line))
            }
            (Some(from), Some(to)) => self.push(from, to, both_ways, line),
            (Some(alone), None) if length == 1 => {
                let id = self.labels.id(alone, line)?;
                if !headed || !self.arcs.is_empty() {
                    self.lone_line.get_or_insert(line);
                } else {
                    self.declared = self.declared.max(usize::from(id) + 1);
                }
                Ok(())
            }
            _ => Err(ReadError::at(line, "one end of the arc is missing")),
        }
    }

    fn push(
        &mut self,
        from: &str,
        to: &str,
        both_ways: bool,
        line: usize,
    ) -> Result<(), ReadError> {
        let (from, to) = (self.labels.id(from, line)?, self.labels.id(to, line)?);
        if self.arcs.len() >= MAX_ARCS {
            return Err(ReadError::too_many("arcs", MAX_ARCS).on(line));
        } else if from == to {
            self.loop_line.get_or_insert(line);
        }
        self.arcs.push((from, to, both_ways));
        Ok(())
    }

    /// Questions a header that looks like an arc, and a first or last arc that looks like none.
    fn doubt_outer_rows(&self, top: &Row, context: &mut Context) -> Result<(), ReadError> {
        if let Some(Columns { from, to, .. }) = self.header
            && [from, to]
                .iter()
                .filter_map(|&at| top.cells.get(at))
                .all(|word| self.labels.contains(word))
        {
            context
                .warn(top.line, "this is taken as a header, though its words are also receivers");
        }
        let ([first, _, .., last], Separator::Mark(_)) = (&self.arcs[..], top.separator) else {
            return Ok(());
        };
        let is_name = |id| real(self.labels.name(id)).is_none();
        let is_rare = |id| self.arcs.iter().filter(|arc| arc.0 == id || arc.1 == id).count() == 1;
        if self.header.is_none() && is_name(first.0) && is_rare(first.0) && is_rare(first.1) {
            doubt(top.line, "shares no name with the others, and may be a header", context)?;
        }
        if is_name(last.0) && is_rare(last.0) && !is_name(last.1) && is_rare(last.1) {
            doubt(self.labels.line(last.0), "may be a total", context)?;
        }
        Ok(())
    }

    fn into_arcs(self, context: &mut Context) -> Result<Arcs, ReadError> {
        refuse_sums_among(&self.labels, self.arcs.iter().map(|arc| arc.0))?;
        if let Some(line) = self.odd_type_line.filter(|_| self.undirected) {
            return Err(ReadError::at(line, "the type must be `Directed` or `Undirected`"));
        } else if context.options.format.is_none() {
            self.labels.check_numbers("; to read them all as names, pass --from edges")?;
        }
        self.labels.warn_of_lookalikes(context);
        // Receivers are declared to fix the order of them all, or because they have no arc.
        let touched = self.arcs.iter().map(|&(from, to, _)| from.min(to)).min();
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
        let order = self.labels.span(&numbering)?;
        numbering.warn_of_gaps(order, context);
        let mut arcs = Arcs::labelled(self.labels.names(&numbering, order))?;
        for &(from, to, both_ways) in &self.arcs {
            let add = if both_ways { Arcs::add_both_ways } else { Arcs::add };
            let line = self.loop_line.unwrap_or(0);
            add(&mut arcs, numbering.position(from), numbering.position(to), line);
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
    let named = ldic_graph::vertex_set(order, knowledge(problem).flat_map(|(from, to)| [from, to]));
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
