//! A matrix of whole numbers, in any syntax that an adjacency matrix may have.

use ldic_graph::words::excerpt;

use crate::comments::doubt_rows;
use crate::error::ReadError;
use crate::format::Context;
use crate::frame::{self, Cell, Frame};
use crate::labels::whole;
use crate::reading::MAX_TITLE_LINES;
use crate::source::{Source, clean, is_prose};
use crate::typeset::is_dash;

/// A matrix with at least one entry, whose rows are equally long.
#[derive(Debug)]
pub(super) struct NumberMatrix {
    /// The names of the columns, if they have any.
    pub(super) header: Option<Vec<String>>,
    /// The names of the rows, if they have any.
    pub(super) labels: Option<Vec<String>>,
    /// Each row with its line.
    pub(super) rows: Vec<(usize, Vec<i64>)>,
    /// What was skipped or assumed.
    pub(super) warnings: Vec<String>,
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
    pub(super) fn read(text: &str) -> Option<Result<Self, ReadError>> {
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
