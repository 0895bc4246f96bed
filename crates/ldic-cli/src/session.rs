//! The options that every command takes, and what follows from them.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use ldic_graph::Search;
use ldic_render::Text;
use rayon::ThreadPoolBuilder;
use serde::Serialize;

use crate::clock::Clock;
use crate::output::{Destinations, Output};
use crate::{interrupt, output, progress};

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct GlobalOptions {
    /// Print one JSON document and nothing else
    #[arg(long, global = true)]
    json: bool,
    /// Print everything: long lists in full, and the certificates
    #[arg(long, global = true)]
    all: bool,
    /// Give the best verified answer after this long (per problem in batch)
    #[arg(long, global = true, value_name = "SECONDS", default_value = "30")]
    #[arg(value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Duration,
    /// The seed of every random choice
    #[arg(long, global = true, default_value_t = 0)]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Do not wait for output files to reach the disk: faster, but a power cut may lose them
    #[arg(long, global = true)]
    no_sync: bool,
}

fn seconds(text: &str) -> Result<Duration> {
    const CENTURY: f64 = 100.0 * 365.0 * 86_400.0;

    let seconds: ldic_code::Rational = text.parse()?;
    ensure!(!seconds.is_negative(), "a time limit cannot be negative");
    Ok(Duration::from_secs_f64(seconds.to_f64().min(CENTURY)))
}

/// Threads with as much stack as the main one, since searches recurse once for each receiver.
pub(crate) fn thread_pool(threads: usize) -> ThreadPoolBuilder {
    ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20)
}

/// One run of the program.
pub(crate) struct Session {
    pub(crate) json: bool,
    pub(crate) time_limit: Duration,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) outputs: Destinations,
    all: bool,
    started: Instant,
    /// When a pipe gave its first bytes. The time before that was another program's.
    resumed: OnceLock<Instant>,
}

impl Session {
    /// Sets up the handling of signals.
    pub(crate) fn start(options: GlobalOptions, started: Instant) -> Self {
        let GlobalOptions { json, all, time_limit, seed, threads, no_sync } = options;
        interrupt::install();
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let threads = threads.map_or_else(cores, usize::from);
        let outputs = Destinations::new(!no_sync);
        Self { json, time_limit, seed, threads, outputs, all, started, resumed: OnceLock::new() }
    }

    /// Runs a search on `--threads` threads, which the first Ctrl-C stops.
    pub(crate) fn searching<T: Send>(
        &self,
        search: &Search,
        work: impl FnOnce() -> T + Send,
    ) -> Result<T> {
        let pool = thread_pool(self.threads).build();
        let pool =
            pool.map_err(|error| anyhow!("cannot start {} threads: {error}", self.threads))?;
        interrupt::stops(search);
        let activity =
            format!("of at most {:?}; Ctrl-C gives the best answer so far", self.time_limit);
        Ok(progress::during(activity, || pool.install(work)))
    }

    /// Starts the clock afresh, the first time that a pipe has given bytes.
    pub(crate) fn resume(&self) {
        self.resumed.get_or_init(Instant::now);
    }

    /// Claims an output for something else than what `--json` prints, which it must not displace.
    pub(crate) fn output_beside_json(&self, path: &Path, inputs: &[&Path]) -> Result<Output> {
        let output = self.outputs.claim(path, inputs)?;
        ensure!(
            !(self.json && self.outputs.include_stdout()),
            "--json needs standard output, so name a file in place of {}",
            path.display()
        );
        Ok(output)
    }

    pub(crate) fn clock(&self) -> Clock {
        let started = *self.resumed.get().unwrap_or(&self.started);
        Clock { started, limit: self.time_limit, seed: self.seed }
    }

    /// How much text to print.
    pub(crate) fn text(&self) -> Text {
        let mut text = Text::default();
        (text.all, text.evidence) = (self.all, self.all);
        text
    }

    /// Prints the document under `--json`, and otherwise the text, whose top line is the answer.
    /// Where standard output is one of the outputs, it gets nothing more.
    pub(crate) fn print(
        &self,
        document: &impl Serialize,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        if self.outputs.include_stdout() {
            return Ok(());
        }
        if self.json { output::print_json(document) } else { output::print_answer(&text()) }
    }
}
