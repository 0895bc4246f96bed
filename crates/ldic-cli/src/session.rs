//! The options that every command takes, and what follows from them.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use ldic_graph::Search;
use ldic_render::Text;
use rayon::ThreadPoolBuilder;
use serde::Serialize;

use crate::clock::Clock;
use crate::input::Source;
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
}

fn seconds(text: &str) -> Result<Duration> {
    const CENTURY: f64 = 100.0 * 365.0 * 86_400.0;

    let seconds: ldic_code::Rational = text.parse()?;
    anyhow::ensure!(!seconds.is_negative(), "a time limit cannot be negative");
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
    all: bool,
    started: Instant,
    /// When a pipe gave its first bytes. The time before that was another program's.
    resumed: OnceLock<Instant>,
}

impl Session {
    /// Sets up Ctrl-C.
    pub(crate) fn start(options: GlobalOptions, started: Instant) -> Self {
        let GlobalOptions { json, all, time_limit, seed, threads } = options;
        interrupt::install();
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let threads = threads.map_or_else(cores, usize::from);
        Self { json, time_limit, seed, threads, all, started, resumed: OnceLock::new() }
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

    pub(crate) fn open(&self, path: &Path) -> Result<Source> {
        let source = Source::open(path)?;
        if source.size.is_none() {
            self.resumed.get_or_init(Instant::now);
        }
        Ok(source)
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
    pub(crate) fn print(
        &self,
        document: &impl Serialize,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        if self.json { output::print_json(document) } else { output::print_answer(&text()) }
    }
}
