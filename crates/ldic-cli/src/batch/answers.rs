//! Checking and listing the answers that `ldic batch` wrote.

use std::io::{self, Write};
use std::time::Instant;

use anyhow::{Result, anyhow, bail};
use ldic_code::Document;
use serde::{Deserialize, Serialize};

use super::ordered::{self, Outcome};
use crate::clock::Clock;
use crate::error::Failed;
use crate::input::{Line, Source};
use crate::session::Session;
use crate::verdict::Verdict;
use crate::{check, progress};

/// What a file of answers holds.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Tally {
    documents: u64,
    /// The valid documents that leave no gap.
    without_gap: u64,
    invalid: u64,
    /// The lines that record an error in place of a document.
    errors: u64,
}

enum Finding {
    Valid { has_gap: bool },
    RecordedError,
    Invalid(String),
    NoVerdict(anyhow::Error),
}

struct Checked {
    number: u64,
    end: u64,
    finding: Finding,
    /// The line of a listing.
    row: String,
}

impl Outcome for Checked {
    fn size(&self) -> usize {
        self.row.len()
    }
}

pub(super) fn has_gap(document: &Document) -> bool {
    match document {
        Document::Tradeoff(curve) => !curve.exact,
        Document::Bounds(bounds) => bounds.bounds.values().any(|bound| bound.lower != bound.upper),
        _ => false,
    }
}

#[derive(Clone, Copy)]
struct Checker {
    exhaustive: bool,
    lists: bool,
    clock: Clock,
}

#[derive(Default, Deserialize)]
struct Entry {
    line: Option<u64>,
    error: Option<String>,
}

impl Checker {
    fn line(self, Line { number, end, text }: Line) -> Checked {
        let entry = || serde_json::from_str::<Entry>(&text).unwrap_or_default();
        let row = |answer: String| format!("{:<6}  {answer}\n", entry().line.unwrap_or(number));
        let (finding, row) = match Document::from_json(&text) {
            Ok(document) => {
                let answer =
                    || format!("{}  {}", document.problem(), ldic_render::answer(&document));
                (self.document(&document), self.lists.then(answer).map(row))
            }
            Err(fault) => match entry().error.filter(|_| !text.contains("\"format\":")) {
                Some(error) => (
                    Finding::RecordedError,
                    Some(row(format!("error: {}", error.replace(char::is_control, " ")))),
                ),
                // The place that the fault names is within this line, which it calls line 1.
                None => (
                    Finding::NoVerdict(anyhow!(
                        fault.to_string().replace("line 1 column", "column")
                    )),
                    None,
                ),
            },
        };
        Checked { number, end, finding, row: row.unwrap_or_default() }
    }

    fn document(self, document: &Document) -> Finding {
        let search = Clock { started: Instant::now(), ..self.clock }.check();
        match check::run(document, self.exhaustive, &search) {
            Ok(()) => Finding::Valid { has_gap: has_gap(document) },
            Err(failure) if failure.is_refutation() => Finding::Invalid(failure.to_string()),
            Err(failure) => Finding::NoVerdict(check::no_verdict(&failure)),
        }
    }
}

/// Checks every line, with the time limit for each.
pub(crate) fn verify(source: Source, exhaustive: bool, session: &Session) -> Result<()> {
    let checker = Checker { exhaustive, lists: false, clock: session.clock() };
    let (name, bar) = (source.name.clone(), progress::counting(source.size));
    let (mut tally, mut reason, mut undecided) = (Tally::default(), None, None);
    ordered::run(
        source.lines(),
        session.threads,
        move |line| checker.line(line),
        |due| {
            due.last().inspect(|last| bar.set_position(last.end));
            for Checked { number, finding, .. } in due {
                tally.documents += u64::from(!matches!(finding, Finding::RecordedError));
                match finding {
                    Finding::Valid { has_gap } => tally.without_gap += u64::from(!has_gap),
                    Finding::RecordedError => tally.errors += 1,
                    Finding::Invalid(cause) => {
                        tally.invalid += 1;
                        reason.get_or_insert(format!("line {number}: {cause}"));
                    }
                    Finding::NoVerdict(error) => drop(
                        undecided.get_or_insert(error.context(format!("{name}: line {number}"))),
                    ),
                }
            }
            bar.set_message(format!("{} checked", tally.documents));
            Ok(())
        },
    )?;
    drop(bar);
    if let (None, Some(error)) = (&reason, undecided) {
        return Err(error);
    }
    let Tally { documents, without_gap, invalid, errors } = tally;
    let mut verdict = Verdict::new(
        reason.map(|reason| format!("{reason} (invalid lines: {invalid} of {documents})")),
    );
    verdict.tally = Some(tally);
    verdict.print(session, || {
        format!("Documents: {documents}, of which {without_gap} leave no gap. Lines that record an error: {errors}\n")
    })
}

/// Prints each line's problem and answer, and stops at the first that is not accepted.
pub(crate) fn list(source: Source, session: &Session) -> Result<()> {
    let checker = Checker { exhaustive: false, lists: true, clock: session.clock() };
    let (name, mut stdout) = (source.name.clone(), io::BufWriter::new(io::stdout()));
    ordered::run(
        source.lines(),
        session.threads,
        move |line| checker.line(line),
        |due| {
            for Checked { number, finding, row, .. } in due {
                match finding {
                    Finding::Invalid(cause) => {
                        bail!(Failed(format!("{name}: line {number} is invalid: {cause}")))
                    }
                    Finding::NoVerdict(error) => bail!("{name}: line {number}: {error}"),
                    _ => stdout.write_all(row.as_bytes())?,
                }
            }
            Ok(stdout.flush()?)
        },
    )
}
