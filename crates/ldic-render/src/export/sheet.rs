//! Many documents as one table.

use std::fmt::{self, Display};

use itertools::Itertools;
use ldic_code::{Bounds, Code, CodeDocument, Curve, Document, Measure, Stop, Tradeoff};
use ldic_core::Rational;

use crate::plot::corner_label;

/// Between the cells of a stored row. No cell holds a control character.
const SEPARATOR: &str = "\0";

/// The parts of the table, from the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Problem,
    Answer,
    Fractions,
    Error,
}

/// A table with a row for each document, which displays as CSV. It has the columns that its rows
/// need, and gives each figure as a decimal and again as a fraction.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    columns: Vec<(Section, String)>,
    /// Each is one string, since there may be millions.
    rows: Vec<String>,
}

#[derive(Default)]
struct Row(Vec<(Section, String, String)>);

impl Sheet {
    /// Adds the answer to this line of a list, or the error that stands in its place.
    pub fn push(&mut self, line: u64, name: &str, answer: Result<&Document, &str>) {
        let mut row = Row::default();
        row.cell(Section::Problem, "line", line);
        row.cell(Section::Problem, "name", name);
        match answer {
            Ok(document) => row.document(document),
            Err(error) => row.cell(Section::Error, "error", error),
        }
        let mut cells = Vec::new();
        for (section, title, value) in row.0 {
            let column =
                self.columns.iter().position(|column| column.1 == title).unwrap_or_else(|| {
                    self.columns.push((section, title));
                    self.columns.len() - 1
                });
            cells.resize(self.columns.len(), String::new());
            cells[column] = value;
        }
        self.rows.push(cells.join(SEPARATOR));
    }
}

impl Display for Sheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = (0..self.columns.len()).sorted_by_key(|&at| self.columns[at].0).collect_vec();
        writeln!(f, "{}", order.iter().map(|&at| &self.columns[at].1).format(","))?;
        self.rows.iter().try_for_each(|row| {
            let cells = row.split(SEPARATOR).collect_vec();
            writeln!(f, "{}", order.iter().map(|&at| cells.get(at).unwrap_or(&"")).format(","))
        })
    }
}

impl Row {
    fn cell(&mut self, section: Section, title: &str, value: impl Display) {
        let text = value.to_string().replace(char::is_control, " ");
        let needs_quotes = text.contains([',', '"']);
        let text = if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text };
        self.0.push((section, title.into(), text));
    }

    fn figure(&mut self, title: &str, value: &Rational) {
        self.cell(Section::Answer, title, value.to_f64());
        self.cell(Section::Fractions, &format!("{title}_fraction"), value);
    }

    fn document(&mut self, document: &Document) {
        self.cell(Section::Problem, "receivers", document.problem().receiver_count());
        self.cell(Section::Problem, "messages", document.problem().message_count());
        let stopped = match document {
            Document::Tradeoff(curve) => self.curve(curve),
            Document::Bounds(bounds) => self.bounds(bounds),
            Document::Code(code) => self.design(code),
            Document::Table(table) => return self.code(&table.code),
            _ => None,
        };
        match stopped {
            Some(Stop::Proven) => self.cell(Section::Answer, "stopped", "proven"),
            Some(Stop::Time) => self.cell(Section::Answer, "stopped", "time"),
            Some(Stop::Methods) => self.cell(Section::Answer, "stopped", "methods"),
            _ => {}
        }
    }

    fn curve(&mut self, tradeoff: &Tradeoff) -> Option<Stop> {
        let measure = if tradeoff.measure == Measure::Max { "max" } else { "avg" };
        self.cell(Section::Answer, "measure", measure);
        self.cell(Section::Answer, "exact", tradeoff.exact);
        if let Some(steps) = &tradeoff.staircase {
            self.cell(Section::Answer, "field", steps.field.size());
            self.cell(Section::Answer, "max_subpackets", steps.max_subpackets);
        }
        let upper = tradeoff.upper_curve();
        let ends = [("lower", &tradeoff.lower), ("upper", &upper)];
        for (end, curve) in ends {
            if let Some(rate) = curve.at(&Rational::ONE) {
                self.figure(&format!("rate_at_1_{end}"), &rate);
            }
        }
        for (end, curve) in ends {
            if let Some(last) = curve.corners().last() {
                self.figure(&format!("rate_{end}"), &last.rate);
            }
        }
        if let Some((last, gap)) = upper.corners().last().zip(upper.widest_gap(&tradeoff.lower)) {
            self.figure("locality", &last.locality);
            self.figure("widest_gap", &gap.rate);
        }
        let corners = |curve: &Curve| curve.corners().iter().map(corner_label).join(" ");
        for (end, curve) in ends {
            self.cell(Section::Fractions, &format!("corners_{end}"), corners(curve));
        }
        tradeoff.stopped
    }

    fn bounds(&mut self, bounds: &Bounds) -> Option<Stop> {
        self.cell(
            Section::Answer,
            "exact",
            bounds.bounds.values().all(|bound| bound.lower == bound.upper),
        );
        for (quantity, bound) in &bounds.bounds {
            let name = quantity.name().replace('-', "_");
            self.figure(&format!("{name}_lower"), &bound.lower);
            self.figure(&format!("{name}_upper"), &bound.upper);
        }
        let trusted = bounds.bounds.iter().filter(|(_, bound)| bound.by_search);
        self.cell(Section::Answer, "by_search", trusted.map(|(quantity, _)| quantity).format(" "));
        bounds.stopped
    }

    fn design(&mut self, document: &CodeDocument) -> Option<Stop> {
        self.cell(Section::Answer, "field", document.code.field().size());
        self.code(&document.code);
        document.lower_bound.iter().for_each(|bound| self.figure("rate_lower", bound));
        let name = if document.measure() == Measure::Max {
            "locality_lower"
        } else {
            "average_locality_lower"
        };
        document.locality_bound.iter().for_each(|bound| self.figure(name, bound));
        document.linear_bound.iter().for_each(|bound| self.figure("linear_lower", bound));
        document.stopped
    }

    fn code(&mut self, code: &impl Code) {
        self.cell(Section::Answer, "subpackets", code.subpackets());
        self.figure("locality", &code.locality());
        self.figure("average_locality", &code.average_locality());
        self.figure("rate", &code.rate());
    }
}
