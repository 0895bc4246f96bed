//! Checking and listing the answers that `ldic batch` wrote.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use anyhow::{Result, anyhow, bail};
use itertools::Itertools;
use ldic::Solver;
use ldic_code::{Code, Document, Quantity};
use serde::Deserialize;

use super::ordered::{self, Outcome};
use crate::error::Failed;
use crate::input::{Line, Parsed, Source};
use crate::session::Session;
use crate::verdict::{Tally, Verdict, by_search, caveats};
use crate::{check, progress};

enum Finding {
    Valid { has_gap: bool, by_search: BTreeSet<Quantity> },
    RecordedError,
    Invalid(String),
    NoVerdict(anyhow::Error),
}

struct Checked {
    number: u64,
    end: u64,
    finding: Finding,
    skipped: Vec<String>,
    /// The line of a listing.
    row: String,
}

impl Outcome for Checked {
    fn size(&self) -> usize {
        self.row.len() + self.skipped.iter().map(String::len).sum::<usize>()
    }
}

/// Whether the document leaves room for a better answer. A code with no lower bound does.
pub(super) fn has_gap(document: &Document) -> bool {
    match document {
        Document::Code(document) => document.lower_bound != Some(document.code.rate()),
        Document::Table(_) => true,
        Document::Tradeoff(curve) => !curve.exact,
        Document::Bounds(bounds) => bounds.bounds.values().any(|bound| bound.lower != bound.upper),
        _ => false,
    }
}

struct Checker {
    exhaustive: bool,
    lists: bool,
    solver: Solver,
}

#[derive(Default, Deserialize)]
struct Entry {
    line: Option<u64>,
    error: Option<String>,
}

impl Checker {
    fn line(&self, Line { number, end, text }: Line) -> Checked {
        let entry = || serde_json::from_str::<Entry>(&text).unwrap_or_default();
        let row = |answer: String| format!("{:<6}  {answer}\n", entry().line.unwrap_or(number));
        let (finding, row, skipped) = match Parsed::from_json(&text) {
            Ok(Parsed { document, skipped }) => {
                let answer = || {
                    let caveats = caveats(&by_search(&document), &skipped, false);
                    let caveats = caveats.map(|caveat| format!(" ({caveat})")).join("");
                    format!("{}  {}{caveats}", document.problem(), ldic_render::answer(&document))
                };
                (self.document(&document), self.lists.then(answer).map(row), skipped)
            }
            Err(fault) => match entry().error.filter(|_| !text.contains("\"format\":")) {
                Some(error) => {
                    let answer = format!("error: {}", error.replace(char::is_control, " "));
                    (Finding::RecordedError, Some(row(answer)), Vec::new())
                }
                None => {
                    // The place that the fault names is within this line, which it calls line 1.
                    let fault = fault.to_string().replace("line 1 column", "column");
                    (Finding::NoVerdict(anyhow!(fault)), None, Vec::new())
                }
            },
        };
        Checked { number, end, finding, skipped, row: row.unwrap_or_default() }
    }

    fn document(&self, document: &Document) -> Finding {
        match self.solver.verify(document, self.exhaustive) {
            Ok(()) => Finding::Valid { has_gap: has_gap(document), by_search: by_search(document) },
            Err(failure) if failure.is_refutation() => Finding::Invalid(failure.to_string()),
            Err(failure) => Finding::NoVerdict(check::no_verdict(&failure)),
        }
    }
}

/// Checks every line, with the time limit for each.
pub(crate) fn verify(source: Source, exhaustive: bool, session: &Session) -> Result<()> {
    let checker = Checker { exhaustive, lists: false, solver: session.solver_for_lines() };
    let (name, bar) = (source.name.clone(), progress::counting(source.size));
    let (mut tally, mut reason, mut undecided) = (Tally::default(), None, None);
    // Each skipped key is kept once, with its first line, however many lines have it.
    let (mut trusted, mut first_lines) = (BTreeSet::new(), BTreeMap::new());
    ordered::run(
        source.lines(),
        session.threads,
        move |line| checker.line(line),
        |due| {
            due.last().inspect(|last| bar.set_position(last.end));
            for Checked { number, finding, skipped, .. } in due {
                for key in skipped {
                    first_lines.entry(key).or_insert(number);
                }
                tally.documents += u64::from(!matches!(finding, Finding::RecordedError));
                match finding {
                    Finding::Valid { has_gap, by_search } => {
                        tally.without_gap += u64::from(!has_gap);
                        tally.on_trust += u64::from(!by_search.is_empty());
                        trusted.extend(by_search);
                    }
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
    let Tally { documents, without_gap, on_trust, invalid, errors } = tally;
    let mut verdict = Verdict::new(
        reason.map(|reason| format!("{reason} (invalid lines: {invalid} of {documents})")),
    );
    (verdict.tally, verdict.by_search) = (Some(tally), trusted);
    verdict.skipped =
        first_lines.iter().map(|(key, line)| format!("{key} (line {line})")).collect();
    verdict.print(session, || {
        let trust = if on_trust > 0 { format!(", and {on_trust} have an end on trust") } else { String::new() };
        format!("Documents: {documents}, of which {without_gap} leave no gap{trust}. Lines that record an error: {errors}\n")
    })
}

/// Prints each line's problem and answer, and stops at the first that is not accepted.
pub(crate) fn list(source: Source, session: &Session) -> Result<()> {
    let checker = Checker { exhaustive: false, lists: true, solver: session.solver_for_lines() };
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
