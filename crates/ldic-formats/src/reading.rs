//! Finding the format of a text, and where its data starts.

use ldic_graph::Problem;
use ldic_graph::families::{self, is_family};
use ldic_graph::words::{excerpt, natural};

use crate::arcs::reinterpret;
use crate::cells::tuple_names;
use crate::comments::{doubt_in_lists, doubt_rows};
use crate::encoding::check_size;
use crate::error::ReadError;
use crate::foreign::{refuse_foreign, refuse_weighted_metis};
use crate::format::{Context, Delivery, Format, Layout, ReadOptions};
use crate::marked_names::quote_marked_names;
use crate::pasted::unwrapped;
use crate::problem::{BAR, DETECTED, DIMACS};
use crate::source::{Line, Source, clean, is_prose};
use crate::table::Table;

/// How many lines of prose may stand above the data.
pub(crate) const MAX_TITLE_LINES: usize = 10;

/// A problem, and how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The problem.
    pub problem: Problem,
    /// Its format, or `None` for a family.
    pub format: Option<Format>,
    /// What was dropped or assumed, one line each, for the user to see.
    pub warnings: Vec<String>,
    /// The code that the text also gives, if it is a placement delivery array.
    pub delivery: Option<Delivery>,
}

/// Reads one problem in any [`Format`], or a family such as `cycle:5`.
///
/// ```
/// use ldic_formats::{ReadOptions, problem, read};
///
/// let reading = read("&BX_", &ReadOptions::default())?;
/// assert_eq!(reading.format, Some(problem::DIGRAPH6));
/// assert_eq!(reading.problem.to_string(), "(1|2,3),(2|3),(3|1)");
/// # Ok::<(), ldic_formats::ReadError>(())
/// ```
pub fn read(text: &str, options: &ReadOptions) -> Result<Reading, ReadError> {
    check_size(text.as_bytes(), text.len() as u64)?;
    let text = clean(text);
    read_source(Source { text: &quote_marked_names(&text), line: 1 }, *options)
}

fn read_source(source: Source, options: ReadOptions) -> Result<Reading, ReadError> {
    let mut lines = source.lines();
    let only = lines.next().filter(|_| lines.next().is_none());
    match only.and_then(|line| Some((unwrapped(line)?, line.number))) {
        Some((text, line)) => read_bare(Source { text: &text, line }, options),
        None => read_bare(source, options),
    }
}

fn read_bare(source: Source, options: ReadOptions) -> Result<Reading, ReadError> {
    let mut lines = source.lines();
    let Some(first) = lines.next() else {
        let apart = if source.text.trim().is_empty() { "" } else { ", apart from comments" };
        return Err(ReadError::new(format!("the input is empty{apart}")));
    };
    if lines.next().is_none() && is_family(first.text) {
        let (problem, left_out) = families::build(first.text)?;
        let (problem, warnings) =
            (reinterpret(problem, options)?, Vec::from_iter(left_out.warning()));
        return Ok(Reading { problem, format: None, warnings, delivery: None });
    }
    let given = options.format.or(options.assumed_format);
    if given.is_none() {
        refuse_weighted_metis(first)?;
    }
    let detected = [options.more_formats, &DETECTED].concat();
    let start = find_start(source, if given.is_some() { given.as_slice() } else { &detected });
    let last_title = start.map_or(first.number, |(_, line)| line.number);
    source.lines().take_while(|line| line.number <= last_title).try_for_each(refuse_foreign)?;
    refuse_several(source)?;
    let Some((format, start)) = start else {
        return match given {
            Some(format) => read_as(format, source, first, options),
            None => Err(unrecognised(first)),
        };
    };
    if start.number != first.number {
        refuse_several(start.onwards)?;
    }
    read_as(format, source, start, options)
}

fn unrecognised(line: Line) -> ReadError {
    let found = excerpt(line.text);
    let advice = "write a problem like (1|2),(2|3),(3|1), or name the format with --from";
    ReadError::at(line.number, format!("{found} is not in a format that ldic knows: {advice}"))
}

fn read_as(
    format: Format,
    source: Source,
    start: Line,
    options: ReadOptions,
) -> Result<Reading, ReadError> {
    let mut context = Context::new(options);
    let is_in_lines = format.layout == Layout::Table && !Table::new(start.onwards).bracketed;
    if is_in_lines {
        doubt_rows(source, start, &mut context)?;
    }
    let mut problem = (format.read)(start.onwards, &mut context);
    if format.layout != Layout::Free && !is_in_lines {
        problem = doubt_in_lists(source, problem);
    }
    let problem = problem?;
    if start.number != source.line {
        for title in source.lines().take_while(|line| line.number < start.number) {
            skip_title(title, &problem, &mut context)?;
        }
    }
    Ok(Reading {
        problem,
        format: Some(format),
        warnings: context.warnings,
        delivery: context.delivery,
    })
}

/// A line that starts with one of the problem's own labels is data, and must not be lost.
fn skip_title(title: Line, problem: &Problem, context: &mut Context) -> Result<(), ReadError> {
    let word = title.text.split([' ', '\t', ',', ';', ':']).next().unwrap_or_default();
    let found = excerpt(title.text);
    let is_number = natural(word).is_some_and(|number| number <= problem.message_count());
    if is_number || problem.labels().is_some_and(|labels| labels.iter().any(|label| label == word))
    {
        let advice = "mend it, put `# ` before it, or name the format with --from";
        let message = format!("{found} does not have the form of the lines below: {advice}");
        return Err(ReadError::at(title.number, message));
    } else if !title.text.ends_with('=') {
        context.warn(title.number, format!("{found} is taken as a title and skipped"));
    }
    Ok(())
}

/// The first line that a format recognises, if there is only prose above it.
fn find_start<'a>(source: Source<'a>, formats: &[Format]) -> Option<(Format, Line<'a>)> {
    for line in source.lines().take(MAX_TITLE_LINES + 1) {
        if let Some(&format) = formats.iter().find(|format| (format.recognises)(line.onwards)) {
            return Some((format, line));
        } else if !is_prose(line.text) {
            break;
        }
    }
    None
}

/// Refuses a text whose first two lines are each a whole problem.
fn refuse_several(source: Source) -> Result<(), ReadError> {
    let mut lines = source.lines();
    let (Some(first), Some(second)) = (lines.next(), lines.next()) else { return Ok(()) };
    let is_whole = |line: Line| {
        // One line of a table or of `1: 2 3` can pass for a problem, but is not meant as one.
        let closed = |reading: Reading| match reading.format {
            // Its one warning is of a message that nobody wants, as in one receiver of several.
            Some(format) if format == BAR => reading.warnings.is_empty(),
            Some(format) if format.layout != Layout::Free => {
                line.text.starts_with(['[', '{', '(', '"', '`'])
                    && line.text[1..].contains(['[', '{', '(', ';'])
                    && tuple_names(line.text).is_none()
            }
            format => format != Some(DIMACS),
        };
        is_family(line.text) || read_source(line.alone(), ReadOptions::default()).is_ok_and(closed)
    };
    let continues =
        || first.text.ends_with(',') && !lines.last().unwrap_or(second).text.ends_with(',');
    if is_whole(first) && is_whole(second) && !continues() {
        return Err(ReadError::several_problems(second.number));
    }
    Ok(())
}
