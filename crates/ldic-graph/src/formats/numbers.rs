//! A matrix of whole numbers, in any syntax that an adjacency matrix may have.

use super::comments::doubt_rows;
use super::error::{ReadError, excerpt};
use super::frame::{self, Cell, Frame};
use super::labels::whole;
use super::reading::MAX_TITLE_LINES;
use super::source::{Source, clean, is_prose};
use super::syntax::Context;
use super::typeset::is_dash;

/// A matrix with at least one entry, whose rows are equally long.
#[derive(Debug)]
#[non_exhaustive]
pub struct NumberMatrix {
    /// The names of the columns, if they have any.
    pub header: Option<Vec<String>>,
    /// The names of the rows, if they have any.
    pub labels: Option<Vec<String>>,
    /// Each row with its line.
    pub rows: Vec<(usize, Vec<i64>)>,
    /// What was skipped or assumed.
    pub warnings: Vec<String>,
}

impl Cell for i64 {
    const SPELLINGS: &str = "a whole number";

    fn parse(text: &str) -> Option<Self> {
        let (sign, digits) = text.strip_prefix(is_dash).map_or((1, text), |digits| (-1, digits));
        Some(sign * Self::try_from(whole(digits)?).ok()?)
    }
}

impl NumberMatrix {
    /// Reads the matrix, or gives `None` if the text does not start like one.
    pub fn read(text: &str) -> Option<Result<Self, ReadError>> {
        let text = clean(text);
        let (mut context, source) = (Context::default(), Source { text: &text, line: 1 });
        for line in source.lines().take(MAX_TITLE_LINES + 1) {
            if frame::recognises::<i64>(line.onwards) {
                let frame = doubt_rows(source, line, &mut context)
                    .and_then(|()| Frame::read(line.onwards, &mut context));
                return Some(frame.map(|frame| {
                    let Frame { header, labels, rows } = frame;
                    Self { header, labels, rows, warnings: context.warnings }
                }));
            } else if !is_prose(line.text) {
                break;
            } else if !line.text.ends_with('=') {
                let title = excerpt(line.text);
                context.warn(line.number, format!("{title} is taken as a title and skipped"));
            }
        }
        None
    }
}
