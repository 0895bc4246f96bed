//! The list of problems that a batch works through.

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use itertools::Either;
use ldic_formats::{ReadError, Reading};
use ldic_graph::families::{is_family, members};

use crate::input::{Line, ProblemOptions, Source};
use crate::output::is_standard;
use crate::session::Session;

/// Opens a list. A family in place of its path is a list of one line.
pub(super) fn open(argument: &Path, session: &Session) -> Result<Source> {
    match argument.to_str().filter(|text| is_family(text) && !argument.exists()) {
        Some(family) => Ok(Source::of_text(family)),
        None => Source::open(argument, session),
    }
}

/// The lines, with one such as `cycle:3..20` repeated for each of its members.
pub(super) fn entries(list: Source) -> impl Iterator<Item = Result<Line>> + Send {
    list.lines().flat_map(|line| {
        let members = line.as_ref().ok().and_then(|line| {
            let Line { number, end, .. } = *line;
            Some(
                members(unquoted(&line.text))?
                    .map(move |text| Ok(Line { number, end, text, fault: None })),
            )
        });
        members.map_or(Either::Right(std::iter::once(line)), Either::Left)
    })
}

/// A spreadsheet quotes a cell that has a comma, and Windows a path that is copied.
fn unquoted(text: &str) -> &str {
    let inside = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|inside| !inside.contains('"')).unwrap_or(text)
}

/// What a line holds.
#[derive(Clone, Copy)]
pub(super) enum Entry<'a> {
    Path(&'a str),
    Family(&'a str),
    Problem(&'a str),
}

impl<'a> Entry<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let (bare, path) = (unquoted(text), Path::new(unquoted(text)));
        if ProblemOptions::names_a_file(path) && !is_standard(path) {
            Self::Path(bare)
        } else if is_family(bare) {
            Self::Family(bare)
        } else {
            Self::Problem(text)
        }
    }

    /// What the problem is called, unless it is spelt out.
    pub(super) fn name(self) -> Option<&'a str> {
        match self {
            Self::Path(name) | Self::Family(name) => Some(name),
            Self::Problem(_) => None,
        }
    }

    pub(super) fn read(self, options: &ProblemOptions) -> Result<Reading> {
        match self {
            Self::Path(name) => {
                // A pipe could hold up the run for ever, or be the list itself.
                let path = Path::new(name);
                ensure!(path.is_file() || !path.exists(), "{name} is not a regular file");
                Source::open_untimed(path)?.parse(|text| options.reading(text))
            }
            // The reader sees this line alone, and would call it line 1.
            Self::Family(text) | Self::Problem(text) => {
                let mut reading = options.reading(text).map_err(|error| {
                    error
                        .downcast::<ReadError>()
                        .map_or_else(|error| error, |fault| anyhow!("{}", fault.message()))
                })?;
                for warning in &mut reading.warnings {
                    *warning = warning.trim_start_matches("line 1: ").into();
                }
                Ok(reading)
            }
        }
    }
}
