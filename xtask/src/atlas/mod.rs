//! The atlas: the trade-off of every problem on a few receivers, solved and verified.

mod entry;
mod report;

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ldic_code::Measure;

use crate::digraphs::{Digraphs, MAX_ORDER};
use crate::memory::Peak;
use crate::{clock, workers};
use entry::Entry;
use report::Report;

const PROGRESS_INTERVAL: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The number of receivers.
    #[arg(value_parser = clap::value_parser!(u8).range(1..=i64::from(MAX_ORDER)))]
    receivers: u8,
    /// The seconds that each problem may take.
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = clock::parse_limit)]
    time_limit: Duration,
    /// How the receivers' localities become one number.
    #[arg(long, default_value = "max", value_parser = measures())]
    measure: Measure,
    /// Solve only this many problems, drawn at random.
    #[arg(long, value_name = "COUNT")]
    sample: Option<NonZeroUsize>,
    /// The seed of the sample.
    #[arg(long, default_value_t = 0, requires = "sample")]
    seed: u64,
    /// Write the report to this file as well.
    #[arg(short, long, value_name = "FILE.md")]
    output: Option<PathBuf>,
}

fn measures() -> impl TypedValueParser<Value = Measure> {
    PossibleValuesParser::new(["max", "avg"])
        .map(|name| if name == "max" { Measure::Max } else { Measure::Average })
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    arguments.output.as_deref().map(check_writable).transpose()?;
    let start = Instant::now();
    let mut digraphs = Digraphs::all(arguments.receivers);
    let classes = digraphs.masks.len();
    if let Some(count) = arguments.sample {
        digraphs.sample(count.get(), arguments.seed);
    }
    let (entries, failures) = solve(&digraphs, arguments)?;
    let report = Report {
        arguments,
        classes,
        entries: &entries,
        failures: &failures,
        wall_time: start.elapsed(),
        memory: Peak::own(),
    };
    print!("{report}");
    if let Some(path) = &arguments.output {
        fs::write(path, report.to_string())
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    ensure!(failures.is_empty(), "{} problems have no verified curve", failures.len());
    Ok(())
}

/// A slip in the path should not come to light after the last problem.
fn check_writable(path: &Path) -> Result<()> {
    ensure!(!path.is_dir(), "cannot write {}: it is a directory", path.display());
    tempfile::tempfile_in(Path::new(".").join(path).with_file_name(""))
        .map(drop)
        .with_context(|| format!("cannot write {}", path.display()))
}

/// The verified entries, and a line about each problem that has none.
fn solve(digraphs: &Digraphs, arguments: &Arguments) -> Result<(Vec<Entry>, Vec<String>)> {
    let (mut entries, mut failures, mut reported) = (Vec::new(), Vec::new(), Instant::now());
    let work = |&mask: &u32| {
        let problem = digraphs.digraph(mask).to_problem();
        Entry::solve(&problem, arguments.measure, arguments.time_limit)
            .map_err(|error| format!("`{problem}`: {error:#}"))
            .inspect_err(|failure| eprintln!("failed: {failure}"))
    };
    workers::in_order(&digraphs.masks, workers::cores(), work, |index, solved| {
        match solved {
            Ok(entry) => {
                if !entry.is_exact() {
                    eprintln!("open after {}: {}", clock::spell(entry.finding), entry.problem);
                }
                entries.push(entry);
            }
            Err(failure) => failures.push(failure),
        }
        if reported.elapsed() >= PROGRESS_INTERVAL {
            eprintln!("{} of {} done", index + 1, digraphs.masks.len());
            reported = Instant::now();
        }
        Ok(())
    })?;
    Ok((entries, failures))
}
