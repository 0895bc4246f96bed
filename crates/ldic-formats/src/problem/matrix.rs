//! Matrices with a row for each receiver and a column for each message.
//!
//! In an adjacency matrix, 1 means "knows". In a fitting pattern, 1 means "wants", and `*`, 2
//! or -1 means "knows".

use std::borrow::Cow;

use ldic_graph::{Demand, MAX_ARCS, Message, Problem, within_limit};

use super::edges;
use crate::arcs::{Arcs, directed, reinterpret, relabel};
use crate::cells::{Row, Separator};
use crate::coded::without_sums;
use crate::error::ReadError;
use crate::format::{Context, Format, Layout, ReadOptions};
use crate::grid::{Entry, Grid, GridRow, is_entry, unpacked};
use crate::headings::is_header;
use crate::labels::whole;
use crate::listing::in_message_order;
use crate::margin::Sample;
use crate::source::{Source, is_prose};
use crate::table::Table;

/// An adjacency matrix or a fitting pattern, with a row for each receiver.
pub const MATRIX: Format =
    Format::new("matrix", recognises, read).with_writer(write).with_layout(Layout::Table);

fn recognises(source: Source) -> bool {
    let table = Table::new(source);
    let rows: Vec<_> = table.sample().into_iter().map(unpacked).collect();
    let Some((top, corner)) = rows.first().and_then(|top| Some((top, top.cells.first()?))) else {
        return false;
    };
    let width = top.cells.len();
    if is_header(top) || top.has_arrow() || corner.ends_with(':') {
        false
    } else if corner.is_empty() || !top.cells.iter().all(is_entry) {
        !table.bracketed && has_frame(&table, &rows)
    } else if width > 2 {
        // `{2, 1, 1}` is a list of three sets.
        !table.bracketed || rows.len() > 1
    } else {
        // With one or two columns, a table is more often an edge list or a set list.
        let is_star = |cell: &Cow<str>| Entry::parse(cell) == Some(Entry::Star);
        let starred = rows.iter().flat_map(|row| &row.cells).any(is_star);
        (starred || rows.len() == width) && is_valid(&table)
    }
}

fn is_valid(table: &Table) -> bool {
    interpret(table, &mut Context::default()).is_ok()
}

/// Whether a top row that has words in it is a header or a labelled row, and not a title.
fn has_frame(table: &Table, rows: &[Row]) -> bool {
    let [top, next, ..] = rows else { return false };
    let width = top.cells.len();
    let lines_up = next.separator == top.separator && next.cells.len() == width;
    let entries = next.cells.iter().filter(is_entry).count();
    if width > 2
        && entries > 2
        && next.separator == top.separator
        && top.separator != Separator::Mark(' ')
        && next.cells.len().abs_diff(width) <= 1
    {
        // Even if the table is faulty, it is a matrix, and reading it will say what is wrong.
        true
    } else if Sample::new(table, |cell| is_entry(&cell)).last_labels().is_some() {
        Grid::new(table).is_ok_and(|grid| grid.rows.len() == grid.columns && grid.columns > 1)
    } else if !next.cells.iter().skip(1).all(is_entry)
        || rows[1..].iter().all(|row| row.cells.len() < 2)
    {
        false
    } else if lines_up && width <= 2 {
        rows.len() == 3 && next.cells.iter().all(is_entry) && is_valid(table)
    } else if lines_up && !edges::is_weighted(rows) {
        true
    } else {
        // The header may lack a corner, and a row may have lost its last, blank cells.
        let blanks_possible = top.separator != Separator::Mark(' ');
        (blanks_possible || next.cells.len() == width + 1)
            && Grid::new(table).is_ok_and(|grid| grid.labelled && grid.header.is_some())
    }
}

fn read(source: Source, context: &mut Context) -> Result<Problem, ReadError> {
    let table = Table::new(source);
    let problem = without_sums(interpret(&table, context)?)?;
    let rows = table.sample();
    let could_be_edges = context.options.format.is_none()
        && !table.bracketed
        && rows.iter().all(|row| row.cells.len() == 2)
        && rows.last().is_some_and(Row::is_numeric);
    let as_edges = || (edges::EDGES.read)(source, &mut Context::new(context.options));
    if could_be_edges && as_edges().is_ok_and(|other| other != problem) {
        let advice = "pass --from matrix or --from edges";
        let message = format!("this could be a 2×2 matrix or a list of two arcs: {advice}");
        return Err(ReadError::at(source.line, message));
    }
    Ok(problem)
}

fn interpret(table: &Table, context: &mut Context) -> Result<Problem, ReadError> {
    let mut grid = Grid::new(table)?;
    if let [top, next, ..] = &table.sample()[..]
        && grid.header.is_some()
        && !next.cells.first().is_some_and(|label| top.cells.contains(label))
        && top.separator == Separator::Mark(' ')
        && is_prose(&top.cells.join(" "))
    {
        context.warn(top.line, "these words are taken as the names of the messages");
    }
    let marks = |entry| grid.rows.iter().any(|row| row.entries.contains(&entry));
    let (stars, twos) = (marks(Entry::Star), marks(Entry::Two));
    let ones = marks(Entry::One);
    if grid.rows.len() == grid.columns {
        grid.align_rows()?;
    }
    let (places, names) = numeric_order(&grid);
    if twos || stars && ones {
        let problem = pattern(&grid, &places, stars, context.options)?;
        reinterpret(relabel(problem, names)?, context.options)
    } else {
        adjacency(&grid, &places, names)?.finish(context)
    }
}

/// The message of each column, and the names of the messages: numbers go in increasing order.
fn numeric_order(grid: &Grid) -> (Vec<usize>, Option<Vec<String>>) {
    let mut places = Vec::from_iter(0..grid.columns);
    let Some(names) = grid.names() else { return (places, None) };
    let mut columns = places.clone();
    if names.iter().all(|name| whole(name).is_some()) {
        columns.sort_by_key(|&column| whole(&names[column]));
    }
    columns.iter().enumerate().for_each(|(place, &column)| places[column] = place);
    (places, Some(columns.iter().map(|&column| names[column].clone()).collect()))
}

fn columns_of(row: &GridRow, marks: &[Entry]) -> impl Iterator<Item = usize> {
    (0..row.entries.len()).filter(|&column| marks.contains(&row.entries[column]))
}

fn not_square(grid: &Grid) -> ReadError {
    let (rows, columns) = (grid.rows.len(), grid.columns);
    let advice = match columns {
        _ if rows < columns => "; the file may be cut off, or it needs --from losses",
        3 => "; for an edge list with weights, pass --from edges",
        _ => "",
    };
    let message = format!("the matrix is {rows}×{columns}, but it must be square{advice}");
    ReadError::at(grid.rows[rows - 1].line, message)
}

fn adjacency(grid: &Grid, places: &[usize], names: Option<Vec<String>>) -> Result<Arcs, ReadError> {
    if grid.rows.len() != grid.columns {
        return Err(not_square(grid));
    }
    let marks = [Entry::One, Entry::Star];
    let rows = || grid.rows.iter().enumerate();
    let full_diagonal = rows().all(|(index, row)| marks.contains(&row.entries[index]));
    let mut arcs = names.map_or_else(|| Arcs::new(grid.columns), Arcs::labelled)?;
    for (index, row) in rows() {
        for column in columns_of(row, &marks).filter(|&column| column != index || !full_diagonal) {
            arcs.add(places[index], places[column], row.line);
        }
    }
    Ok(arcs)
}

fn pattern(
    grid: &Grid,
    places: &[usize],
    stars: bool,
    options: ReadOptions,
) -> Result<Problem, ReadError> {
    const KNOWS: [Entry; 2] = [Entry::Star, Entry::Two];
    let rows = || grid.rows.iter().enumerate();
    let square = grid.rows.len() == grid.columns;
    let stray = rows().find(|(index, row)| !columns_of(row, &[Entry::One]).eq([*index]));
    let crossed_diagonal = square && rows().all(|(index, row)| columns_of(row, &KNOWS).eq([index]));
    if let Some((index, row)) =
        stray.filter(|_| options.format.is_none() && (!stars || crossed_diagonal))
    {
        let message = format!(
            "row {} does not have its only 1 on the diagonal: if 1 means wants and *, 2 or -1 means \
             knows, pass --from matrix; in an adjacency matrix, write 1 for each weight; for an edge \
             list with weights, pass --from edges",
            index + 1
        );
        return Err(ReadError::at(row.line, message));
    }
    let wanted = |column: usize| grid.rows.iter().any(|row| row.entries[column] == Entry::One);
    if let Some((index, row)) = rows().find(|(_, row)| !row.entries.contains(&Entry::One)) {
        let message = format!("row {} has no 1, so its receiver wants no message", index + 1);
        return Err(ReadError::at(row.line, message));
    } else if let Some(column) = (0..grid.columns).find(|&column| !wanted(column)) {
        let message = format!("no row has a 1 in column {}: the file may be cut off", column + 1);
        return Err(ReadError::at(grid.rows[grid.rows.len() - 1].line, message));
    }
    let size =
        grid.rows.iter().map(|row| columns_of(row, &[Entry::One, Entry::Star, Entry::Two]).count());
    within_limit("wanted and known messages", size.sum(), MAX_ARCS)?;
    let message = |column: usize| Message::new(places[column]);
    let demand = |row| {
        Demand::new(
            columns_of(row, &[Entry::One]).map(message),
            columns_of(row, &KNOWS).map(message),
        )
    };
    let demands = in_message_order(grid.rows.iter().map(demand).collect(), grid.columns);
    Ok(Problem::new(grid.columns, demands)?)
}

fn write(problem: &Problem) -> Result<String, String> {
    directed(problem)?;
    let order = problem.receiver_count();
    let row = |demand: &Demand| {
        let mut entries = vec!["0"; order];
        demand.knows().iter().for_each(|message| entries[message.index()] = "1");
        entries.join(" ")
    };
    let rows: Vec<_> = problem.demands().iter().map(row).collect();
    // Two bare rows of two could be an edge list.
    Ok(if order == 2 { format!("[{}]\n", rows.join("; ")) } else { rows.join("\n") + "\n" })
}
