//! Asking one question about every problem of a list.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use ldic::Solver;
use ldic_code::Document;
use ldic_core::Search;
use serde_json::json;

use super::answers::has_gap;
use super::list::{self, Entry};
use super::ordered::{self, Outcome};
use super::resume::{self, Stamp};
use super::shard::Shard;
use crate::error::{Exit, warn};
use crate::input::{Line, ProblemOptions};
use crate::question::{self, Repeatable};
use crate::session::Session;
use crate::{interrupt, output, progress};

#[derive(clap::Args)]
pub(crate) struct Sweep {
    /// A file with one problem or path a line, - for standard input, or a family such as cycle:3..20
    list: PathBuf,
    /// Take every Nth problem, starting with the Ith
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Write to this file, going on from the answers that it already holds
    #[arg(short, long, value_name = "FILE.jsonl")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: ProblemOptions,
}

/// One line of the output.
struct Answer {
    json: Vec<u8>,
    is_error: bool,
    has_gap: bool,
}

impl Outcome for Answer {
    fn size(&self) -> usize {
        self.json.capacity()
    }
}

#[derive(Default)]
struct Counts {
    resumed: u64,
    answered: u64,
    gaps: u64,
    errors: u64,
}

impl Sweep {
    pub(crate) fn run(self, question: impl Repeatable, session: &Session) -> Result<()> {
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let output = session.outputs.claim(path, &[&self.list])?;
        let source = list::open(&self.list, session)?;
        let (name, is_regular) = (source.name.clone(), source.size.is_some());
        let mut lines = self.shard.of(list::entries(source)).peekable();
        if let Some(Err(error)) = lines.next_if(Result::is_err) {
            return Err(error);
        }
        if lines.peek().is_none() && self.shard.is_whole() {
            bail!("{name} is empty: it should have one problem a line");
        }
        let asker = Asker::new(question, self.reading.clone(), session);
        let (sink, resumed, file) = match output.stream() {
            Some(stream) => (stream, 0, None),
            None => {
                let (file, resumed) = resume::open(path, asker.stamp, &mut lines)?;
                (Box::new(file) as Box<dyn Write>, resumed, Some(path))
            }
        };
        // Answers that scroll past on the terminal are their own progress.
        let has_bar =
            progress::is_shown() && !(session.outputs.include_stdout() && output::is_terminal());
        let total = if has_bar && is_regular {
            self.count(session)?.map(|count| count.saturating_sub(resumed))
        } else {
            None
        };
        let bar =
            if has_bar { progress::counting(total) } else { indicatif::ProgressBar::hidden() };

        // The searches never see Ctrl-C, so none is cut short: those in hand are dropped.
        let ctrl_c = Search::default();
        interrupt::stops(&ctrl_c);
        let (mut sink, mut counts) =
            (BufWriter::with_capacity(1 << 16, sink), Counts { resumed, ..Counts::default() });
        let cannot = || output.cannot_write();
        let outcome = ordered::run(
            lines,
            session.threads,
            move |line| asker.answer(&line),
            |due| {
                for answer in due {
                    sink.write_all(&answer.json).with_context(cannot)?;
                    counts.add(&answer);
                }
                sink.flush().with_context(cannot)?;
                bar.set_message(counts.to_string());
                bar.set_position(counts.answered);
                if ctrl_c.is_over() { Err(Exit(interrupt::INTERRUPTED).into()) } else { Ok(()) }
            },
        );
        drop(bar);
        if ctrl_c.is_over() && outcome.is_err() {
            let advice = if file.is_some() { "; the same command resumes" } else { "" };
            warn(format_args!("interrupted after {counts}{advice}"));
        }
        outcome.and(output.sync())?;
        counts.report(file, session)
    }

    /// The number of problems, unless they are too many to count: a range may be all but endless.
    fn count(&self, session: &Session) -> Result<Option<u64>> {
        const MOST: usize = 20_000_000;

        let mut entries = list::entries(list::open(&self.list, session)?);
        let count = self.shard.of(entries.by_ref().take(MOST)).take_while(Result::is_ok).count();
        Ok(entries.next().is_none().then_some(count as u64))
    }
}

impl Counts {
    fn add(&mut self, answer: &Answer) {
        self.answered += 1;
        self.gaps += u64::from(answer.has_gap);
        self.errors += u64::from(answer.is_error);
    }

    fn report(&self, file: Option<&Path>, session: &Session) -> Result<()> {
        let Self { resumed, answered, gaps, errors } = self;
        if *errors > 0 {
            warn(format_args!(
                "{errors} of {answered} lines gave an error, which stands in place of the answer"
            ));
        }
        let Some(path) = file else { return Ok(()) };
        let report = json!({
            "format": "ldic-batch", "version": 1,
            "resumed": resumed, "answered": answered, "gaps": gaps, "errors": errors,
        });
        session.print(&report, || format!("{}: {self}\n", path.display()))
    }
}

impl std::fmt::Display for Counts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { resumed, answered, gaps, errors } = self;
        write!(f, "{answered} answered, {gaps} with a gap, {errors} with an error")?;
        if *resumed > 0 { write!(f, ", after {resumed} from an earlier run") } else { Ok(()) }
    }
}

struct Asker<Q> {
    question: Q,
    reading: ProblemOptions,
    solver: Solver,
    stamp: Stamp,
}

impl<Q: Repeatable> Asker<Q> {
    fn new(question: Q, reading: ProblemOptions, session: &Session) -> Self {
        let (seed, limit) = (session.seed, session.time_limit.as_micros());
        let options =
            format!("{} {} {seed} {limit}", question.fingerprint(), reading.fingerprint());
        let solver = session.solver_for_lines();
        Self { question, reading, solver, stamp: Stamp::new(&options) }
    }

    fn answer(&self, line: &Line) -> Answer {
        let mut warnings = Vec::new();
        let entry = Entry::new(&line.text);
        let outcome = match &line.fault {
            Some(fault) => Err(fault.clone().into()),
            None => self.solve(entry, &mut warnings),
        };
        let mut json = self.stamp.opening(line).into_bytes();
        if let Some(name) = entry.name() {
            json.extend(format!(r#""name":{},"#, json!(name)).bytes());
        }
        if !warnings.is_empty() {
            json.extend(format!(r#""warnings":{},"#, json!(warnings)).bytes());
        }
        let brace = json.len();
        let written = match &outcome {
            Ok(document) => serde_json::to_writer(&mut json, document),
            Err(error) => serde_json::to_writer(&mut json, &json!({"error": format!("{error:#}")})),
        };
        written.expect("a document has a JSON form");
        // The document's fields go on the object that the opening began.
        json.remove(brace);
        json.push(b'\n');
        Answer { json, is_error: outcome.is_err(), has_gap: outcome.as_ref().is_ok_and(has_gap) }
    }

    fn solve(&self, entry: Entry, warnings: &mut Vec<String>) -> Result<Document> {
        let reading = entry.read(&self.reading)?;
        warnings.extend(reading.warnings);
        let answer = self.question.answer(self.solver.clone(), &reading.problem)?;
        warnings.extend(question::warnings(&answer));
        Ok(answer.document)
    }
}
