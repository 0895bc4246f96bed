//! Checking and listing the answers that `ldic batch` wrote.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use anyhow::{Result, anyhow, bail};
use itertools::Itertools;
use ldic::Solver;
use ldic_code::{Document, Quantity};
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
    /// Kept only for those who show it.
    answer: Option<Answer>,
    bytes: usize,
}

/// One line of a batch file.
pub(super) struct Answer {
    /// The line of the list that it answers.
    pub(super) line: u64,
    /// The path or family, or else the problem spelt out.
    pub(super) name: String,
    /// The document, or the error that was recorded in its place.
    pub(super) outcome: Result<Document, String>,
}

impl Outcome for Checked {
    fn size(&self) -> usize {
        self.answer.as_ref().map_or(0, |_| self.bytes)
            + self.skipped.iter().map(String::len).sum::<usize>()
    }
}

/// Whether the document leaves room for a better answer. A code with no lower bound does.
pub(super) fn has_gap(document: &Document) -> bool {
    match document {
        Document::Code(document) => {
            let (reached, bound) = document.minimised();
            bound.max(document.linear_bound.as_ref()) != Some(&reached)
        }
        Document::Table(_) => true,
        Document::Tradeoff(curve) => !curve.exact,
        Document::Bounds(bounds) => bounds.bounds.values().any(|bound| bound.lower != bound.upper),
        _ => false,
    }
}

struct Checker {
    exhaustive: bool,
    keeps_answers: bool,
    solver: Solver,
}

#[derive(Default, Deserialize)]
struct Entry {
    line: Option<u64>,
    name: Option<String>,
    error: Option<String>,
}

impl Checker {
    fn line(&self, Line { number, end, text, fault }: Line) -> Checked {
        let entry = || serde_json::from_str::<Entry>(&text).unwrap_or_default();
        let parsed = fault.map_or_else(|| Parsed::from_json(&text), |fault| Err(fault.into()));
        let (finding, outcome, skipped) = match parsed {
            Ok(Parsed { document, skipped }) => {
                (self.document(&document), Some(Ok(document)), skipped)
            }
            Err(fault) => match entry().error.filter(|_| !text.contains("\"format\":")) {
                Some(error) => (Finding::RecordedError, Some(Err(error)), Vec::new()),
                None => {
                    // The place that the fault names is within this line, which it calls line 1.
                    let fault = fault.to_string().replace("line 1 column", "column");
                    (Finding::NoVerdict(anyhow!(fault)), None, Vec::new())
                }
            },
        };
        let answer = outcome.filter(|_| self.keeps_answers).map(|outcome| {
            let Entry { line, name, .. } = entry();
            let spelt = || outcome.as_ref().ok().map(|document| document.problem().to_string());
            Answer {
                line: line.unwrap_or(number),
                name: name.or_else(spelt).unwrap_or_default(),
                outcome,
            }
        });
        Checked { number, end, finding, skipped, answer, bytes: text.len() }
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
    let checker = Checker { exhaustive, keeps_answers: false, solver: session.solver_for_lines() };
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

/// Hands over each answer with the keys that were skipped, and stops at one that is not accepted.
pub(super) fn each(
    source: Source,
    session: &Session,
    mut take: impl FnMut(Answer, &[String]) -> Result<()>,
) -> Result<()> {
    let checker =
        Checker { exhaustive: false, keeps_answers: true, solver: session.solver_for_lines() };
    let name = source.name.clone();
    let mut accept = |Checked { number, finding, answer, skipped, .. }| match finding {
        Finding::Invalid(cause) => {
            bail!(Failed(format!("{name}: line {number} is invalid: {cause}")))
        }
        Finding::NoVerdict(error) => bail!("{name}: line {number}: {error}"),
        _ => answer.map_or(Ok(()), |answer| take(answer, &skipped)),
    };
    ordered::run(
        source.lines(),
        session.threads,
        move |line| checker.line(line),
        |due| due.into_iter().try_for_each(&mut accept),
    )
}

/// Prints each line's problem and answer.
pub(crate) fn list(source: Source, session: &Session) -> Result<()> {
    each(source, session, |Answer { line, name, outcome }, skipped| {
        let answer = match outcome {
            Ok(document) => {
                let caveats = caveats(&by_search(&document), skipped, false);
                ldic_render::answer(&document)
                    + &caveats.map(|caveat| format!(" ({caveat})")).join("")
            }
            Err(error) => format!("error: {error}"),
        };
        let text = format!("{name}  {answer}").replace(char::is_control, " ");
        Ok(writeln!(io::stdout(), "{line:<6}  {}", text.trim_start())?)
    })
}
