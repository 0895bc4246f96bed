//! The rows of a matrix or an edge list, whether they are lines of a file or lists in a script.

use std::borrow::Cow;

use ldic_graph::MAX_RECEIVERS;

use crate::cells::{
    MAX_CELLS, Row, Separator, content, find_arrow, pieces, separator, tuple_names,
};
use crate::error::ReadError;
use crate::source::{Line, Source};
use crate::tokens::{Token, Tokens, closing};
use crate::typeset::plain;

/// How many rows are looked at to tell what a table is.
pub(crate) const SAMPLE: usize = 12;

/// Room for a row of [`MAX_RECEIVERS`] long names.
const MAX_ROW_BYTES: usize = 4 << 20;

/// `np.array([[0, 1], [1, 0]])` is three deep.
const MAX_NESTING: usize = 8;

pub(crate) type Rows<'a> = Box<dyn Iterator<Item = Result<Row<'a>, ReadError>> + 'a>;

pub(crate) struct Table<'a> {
    text: Cow<'a, str>,
    line: usize,
    pub(crate) bracketed: bool,
}

impl<'a> Table<'a> {
    pub(crate) fn new(source: Source<'a>) -> Self {
        let head = plain(source.head());
        let mut tokens = Tokens::new(&head, source.line);
        tokens.skip_assignment();
        let bracketed = matches!(tokens.next(), Token::Open(_)) && !names_tuples(source);
        let text = if bracketed { plain(source.text) } else { source.text.into() };
        Self { text, line: source.line, bracketed }
    }

    pub(crate) fn rows(&self) -> Rows<'_> {
        if self.bracketed {
            let mut tokens = Tokens::new(&self.text, self.line);
            tokens.skip_assignment();
            let mut lists = Lists { tokens, open: Vec::new() };
            return Box::new(std::iter::from_fn(move || lists.row().transpose()));
        }
        let lines = Source { text: &self.text, line: self.line }.lines();
        if let Some(line) = lines.clone().take(SAMPLE).find(|line| line.text.len() > MAX_ROW_BYTES)
        {
            return Box::new(std::iter::once(Err(too_long(line))));
        }
        if names_tuples(Source { text: &self.text, line: self.line }) {
            return Box::new(lines.map(tuple_row));
        }
        let only = lines.clone().nth(1).is_none();
        let first = lines.clone().next().filter(|_| !only);
        let usual = first.map_or(' ', |line| separator(content(line.text), ' '));
        let rows = move || lines.clone().flat_map(move |line| rows_of(line, only, usual));
        // A spreadsheet's table need not start in its first column.
        let blanks = |row: Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let indent = rows().take(SAMPLE).flatten().map(blanks).min().unwrap_or(0);
        Box::new(rows().map(move |row| {
            let mut row = row?;
            let blanks = row.cells.iter().take(indent).take_while(|cell| cell.is_empty()).count();
            row.cells.drain(..blanks);
            Ok(row)
        }))
    }

    /// The first few rows, up to any fault.
    pub(crate) fn sample(&self) -> Vec<Row<'_>> {
        self.rows().take(SAMPLE).map_while(Result::ok).collect()
    }
}

/// Whether the lines are arcs between tuples. One line alone is more likely two arcs.
fn names_tuples(source: Source) -> bool {
    source.lines().take(2).filter_map(|line| tuple_names(line.text)).count() == 2
}

fn too_long(line: Line) -> ReadError {
    ReadError::at(
        line.number,
        format!("the row is longer than the limit of {} MiB", MAX_ROW_BYTES >> 20),
    )
}

fn tuple_row(line: Line<'_>) -> Result<Row<'_>, ReadError> {
    let Some([from, to, rest]) = tuple_names(line.text) else {
        return Err(ReadError::at(line.number, "expected an arc between two tuples, as above"));
    };
    let cells = [from, to, content(rest)].into_iter().filter(|cell| !cell.is_empty());
    let cells = cells.map(Cow::Borrowed).collect();
    Ok(Row { line: line.number, separator: Separator::Mark(' '), cells })
}

/// A line is one row, unless it lists arrows, or is a whole table such as `1 2, 2 3, 3 1`.
fn rows_of(
    line: Line<'_>,
    only: bool,
    usual: char,
) -> impl Iterator<Item = Result<Row<'_>, ReadError>> {
    let text = content(line.text);
    let divides = |mark: char, inner: &[char]| {
        let is_row =
            |piece: &str| piece.trim().contains(inner) && !piece.contains(char::is_uppercase);
        only && text.contains(mark) && pieces(text, |c| c == mark).all(is_row)
    };
    let marks = if find_arrow(text).is_some() {
        ",;"
    } else if divides(';', &[' ', ',']) {
        ";"
    } else if divides(',', &[' ']) {
        ","
    } else {
        ""
    };
    pieces(text, move |c| marks.contains(c)).map(move |piece| {
        if marks.len() == 2 && find_arrow(piece).is_none() {
            return Err(ReadError::at(line.number, "write each arc with an arrow of its own"));
        }
        Row::split(piece, line.number, usual)
    })
}

/// Rows in brackets: `[0 1; 1 0]`, `[[0, 1], [1, 0]]` or `[(1, 2), (2, 1)]`.
struct Lists<'a> {
    tokens: Tokens<'a>,
    open: Vec<char>,
}

impl<'a> Lists<'a> {
    fn row(&mut self) -> Result<Option<Row<'a>>, ReadError> {
        let mut row =
            Row { line: self.tokens.line, separator: Separator::Tuple, cells: Vec::new() };
        // Whether the row has brackets of its own, inside which it may run over several lines.
        let mut enclosed = false;
        loop {
            let token = self.tokens.next();
            if row.cells.is_empty() {
                row.line = self.tokens.line;
            }
            match token {
                Token::Open(bracket) if row.cells.is_empty() => {
                    if self.open.len() == MAX_NESTING {
                        let message =
                            format!("brackets are nested past the limit of {MAX_NESTING}");
                        return Err(ReadError::at(row.line, message));
                    }
                    self.open.push(bracket);
                    enclosed = true;
                }
                Token::Close(bracket)
                    if self.open.last().copied().map(closing) == Some(bracket) =>
                {
                    self.open.pop();
                    if enclosed && bracket != ')' {
                        row.separator = Separator::List;
                    }
                    if enclosed || !row.cells.is_empty() {
                        return Ok(Some(row));
                    }
                }
                Token::Word(_) | Token::Nothing if !self.open.is_empty() => {
                    if row.cells.len() == MAX_CELLS {
                        return Err(ReadError::too_many("messages", MAX_RECEIVERS).on(row.line));
                    }
                    row.cells.push(if let Token::Word(word) = token { word } else { "-" }.into());
                    let more = || matches!(self.tokens.peek(), Token::Word(_));
                    if self.open.len() == 1 && self.tokens.at_line_end() && more() {
                        return Ok(Some(row));
                    }
                }
                Token::Mark(';') if !row.cells.is_empty() => return Ok(Some(row)),
                Token::Mark(',' | ';') | Token::Continuation => {}
                Token::End if self.open.is_empty() => return Ok(None),
                other => {
                    return Err(self.tokens.unexpected(other, "an entry or a closing bracket"));
                }
            }
        }
    }
}
