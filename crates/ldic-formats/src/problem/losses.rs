//! A table of who lost which packet, with a row for each receiver and a column for each packet.

use std::mem;

use ldic_graph::Problem;
use ldic_graph::roles::Role;

use crate::arcs::{by_roles, relabel};
use crate::cells::Row;
use crate::coded::without_sums;
use crate::error::ReadError;
use crate::format::{Context, Format, Layout};
use crate::frame::{self, Cell, Frame};
use crate::grid::{Entry, unpacked};
use crate::source::Source;

/// A row for each receiver, with a 1 for each packet that it lost and a 0 for the others.
pub const LOSSES: Format =
    Format::new("losses", frame::recognises::<Mark>, read).with_layout(Layout::Table);

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Lost,
    /// Also a loss, unless the table has another mark for that.
    Cross,
    Received,
    /// Also received, unless the table has another mark for that.
    Blank,
}

impl Cell for Mark {
    const SPELLINGS: &str = "1 for a lost packet and 0 for one that came";

    fn parse(text: &str) -> Option<Self> {
        let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        match Entry::parse(text) {
            Some(Entry::One) => Some(Self::Lost),
            Some(Entry::Star) if text != "?" => Some(Self::Cross),
            Some(Entry::Zero) => Some(Self::Received),
            Some(Entry::Blank) => Some(Self::Blank),
            _ if is_among(&["lost", "nack", "yes", "✗"]) => Some(Self::Lost),
            _ => is_among(&["received", "ack", "ok", "no", "✓"]).then_some(Self::Received),
        }
    }

    fn unpacked(row: Row) -> Row {
        unpacked(row)
    }
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let frame = Frame::<Mark>::read(source, context)?;
    refuse_mixture(&frame, Mark::Cross, Mark::Lost, "a cross")?;
    refuse_mixture(&frame, Mark::Blank, Mark::Received, "no entry")?;
    let role = |row: usize, column: usize| match frame.rows[row].1[column] {
        Mark::Lost | Mark::Cross => Role::Wanted,
        Mark::Received | Mark::Blank => Role::Known,
    };
    let (height, width) = (frame.rows.len(), frame.width());
    let problem = if mem::take(&mut context.options.transpose) {
        relabel(by_roles(width, height, context, |column, row| role(row, column))?, frame.labels)
    } else {
        relabel(by_roles(height, width, context, role)?, frame.header)
    };
    without_sums(problem?)
}

/// Refuses a vague mark in a table that has the plain one, where it must mean something else.
fn refuse_mixture(
    frame: &Frame<Mark>,
    vague: Mark,
    plain: Mark,
    name: &str,
) -> Result<(), ReadError> {
    let find = |wanted| {
        let mut rows = frame.rows.iter();
        rows.find_map(|(line, marks)| {
            Some((*line, marks.iter().position(|&mark| mark == wanted)? + 1))
        })
    };
    let (Some((line, column)), Some(_)) = (find(vague), find(plain)) else { return Ok(()) };
    Err(ReadError::at(line, format!("column {column} has {name}: write {}", Mark::SPELLINGS)))
}
