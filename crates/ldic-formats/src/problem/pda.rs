//! A placement delivery array, with a row for each piece of a file and a column for each user.
//!
//! A star means that the user holds that piece of every file. User `k` wants file `k`, and the
//! cells that have the same number are sent as one sum. Each user can then decode exactly when,
//! for any two such cells, the other two corners of their rectangle are stars.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use ldic_graph::roles::{self, Role};
use ldic_graph::{Message, Problem};

use crate::arcs::by_roles;
use crate::error::ReadError;
use crate::format::{Context, Delivery, Format, Layout};
use crate::frame::{self, Cell, Frame};
use crate::grid::Entry;
use crate::labels::whole;
use crate::source::Source;

/// A placement delivery array: a row for each piece of a file, and a column for each user.
pub const PDA: Format =
    Format::new("pda", frame::recognises::<Piece>, read).with_layout(Layout::Table);

/// The most faults that are spelt out.
const NAMED_FAULTS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Cached,
    Sent(u32),
}

impl Cell for Piece {
    const SPELLINGS: &str = "* or the number of a transmission";

    fn parse(text: &str) -> Option<Self> {
        match whole(text) {
            Some(number) => number.try_into().ok().map(Self::Sent),
            None => {
                (Entry::parse(text) == Some(Entry::Star) && text != "?").then_some(Self::Cached)
            }
        }
    }
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let array = Frame::<Piece>::read(source, context)?;
    let (pieces, users) = (array.rows.len(), array.width());
    let problem = by_roles(users, users * pieces, context, |user, message| {
        Role::of_piece(is_cached(&array, (message % pieces, user)), message / pieces == user)
    })?;
    warn_of_oddities(&array, context);
    context.delivery = Some(delivery(&array));
    Ok(roles::in_files_of(pieces, problem)?)
}

fn is_cached(array: &Frame<Piece>, (row, column): (usize, usize)) -> bool {
    array.rows[row].1[column] == Piece::Cached
}

/// These do not spoil the delivery, but are what labels that are numbers would look like.
fn warn_of_oddities(array: &Frame<Piece>, context: &mut Context) {
    const ADVICE: &str = "to number the rows and columns, leave the top left corner blank";

    let stars =
        |column| (0..array.rows.len()).filter(|&row| is_cached(array, (row, column))).count();
    let (usual, (line, top)) = (stars(0), &array.rows[0]);
    if let Some(odd) = (1..array.width()).find(|&column| stars(column) != usual) {
        let counts = format!("{usual} in column 1 and {} in column {}", stars(odd), odd + 1);
        context
            .warn_of_whole(&format!("the columns differ in their stars, with {counts}; {ADVICE}"));
    } else if usual > 0 && !top.contains(&Piece::Cached) {
        context.warn(*line, format!("this row is taken as a piece that nobody holds; {ADVICE}"));
    }
}

fn delivery(array: &Frame<Piece>) -> Delivery {
    let mut transmissions = BTreeMap::<_, Vec<_>>::new();
    for (row, column) in iproduct!(0..array.rows.len(), 0..array.width()) {
        if let Piece::Sent(number) = array.rows[row].1[column] {
            transmissions.entry(number).or_default().push((row, column));
        }
    }
    let message = |&(row, column): &(usize, usize)| Message::new(column * array.rows.len() + row);
    let sums = transmissions.values().map(|cells| cells.iter().map(message).collect()).collect();
    let faults = transmissions.iter().flat_map(|(&number, cells)| {
        cells.iter().tuple_combinations().filter_map(move |(&a, &b)| fault(array, number, a, b))
    });
    Delivery { sums, faults: faults.take(NAMED_FAULTS).collect() }
}

/// What is wrong with two cells that have the same number.
fn fault(
    array: &Frame<Piece>,
    number: u32,
    a: (usize, usize),
    b: (usize, usize),
) -> Option<String> {
    let corner = [(a.0, b.1), (b.0, a.1)].into_iter().find(|&cell| !is_cached(array, cell))?;
    let name = |(row, column): (usize, usize)| format!("row {}, column {}", row + 1, column + 1);
    let cause = match (a.0 == b.0, a.1 == b.1) {
        (true, _) => "which share a row".into(),
        (_, true) => "which share a column".into(),
        _ => format!("but {} is not *", name(corner)),
    };
    Some(format!("{number} is in {} and in {}, {cause}", name(a), name(b)))
}
