//! The Python peers in `xtask/peers`: their environment, and one run of one of them.

use std::io::{BufRead, BufReader, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Context, Result, bail, ensure};
use ldic_graph::Digraph;
use serde_json::{Value, json};

use crate::memory::Peak;

const DIRECTORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers");
const START_UP: Duration = Duration::from_secs(120);
const POLL: Duration = Duration::from_millis(50);

#[derive(clap::Args)]
#[group(id = "peers")]
pub(super) struct Arguments {
    /// Run this many peers side by side. Each uses one core, and ldic always runs alone.
    #[arg(long, value_name = "COUNT", default_value = "1")]
    jobs: NonZeroUsize,
    /// The address space that a peer may take.
    #[arg(long, value_name = "MB", default_value_t = 8000)]
    peer_memory: u32,
}

pub(super) struct Peers {
    pub(super) python: PathBuf,
    megabytes: u32,
    pub(super) jobs: usize,
}

pub(super) struct Run {
    /// The answer and the time that it took, or why there is none.
    pub(super) outcome: Result<(Value, Duration), &'static str>,
    pub(super) memory: Peak,
}

impl Peers {
    /// Fills a virtual environment in the target directory, unless it is up to date.
    pub(super) fn install(arguments: &Arguments) -> Result<Self> {
        let this = std::env::current_exe()?;
        let home = this.ancestors().nth(2).context("there is no target directory")?.join("peers");
        let (python, installed) = (home.join("bin/python"), home.join("requirements.txt"));
        let wanted = Path::new(DIRECTORY).join("requirements.txt");
        if !python.exists() || fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
            eprintln!("installing the peers in {}", home.display());
            let succeeds = |command: &mut Command| command.status().is_ok_and(|end| end.success());
            ensure!(
                succeeds(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&home)),
                "cannot make a virtual environment: the peers need Python 3.11 or later, with venv"
            );
            let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"];
            let is_filled = succeeds(Command::new(&python).args(pip).arg(&wanted));
            ensure!(is_filled, "pip cannot install {}", wanted.display());
            fs::copy(&wanted, &installed)?;
        }
        Ok(Self { python, megabytes: arguments.peer_memory, jobs: arguments.jobs.get() })
    }

    /// Runs a peer until it answers, or for `limit` after it has started up and read the problem.
    pub(super) fn run(&self, peer: &str, digraph: &Digraph, limit: Duration) -> Result<Run> {
        let mut child = Command::new(&self.python)
            .arg("-B")
            .arg(Path::new(DIRECTORY).join("run.py"))
            .env("OPENBLAS_NUM_THREADS", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot start {}", self.python.display()))?;
        let request = json!({
            "peer": peer,
            "order": digraph.order(),
            "arcs": digraph.arcs().collect::<Vec<_>>(),
            "seconds": limit.as_secs_f64(),
            "megabytes": self.megabytes,
        });
        let run = converse(&mut child, &request, limit);
        child.kill()?;
        child.wait()?;
        run.with_context(|| format!("the peer {peer} failed"))
    }
}

/// The peer's side of this is described in `run.py`.
fn converse(child: &mut Child, request: &Value, limit: Duration) -> Result<Run> {
    let output = BufReader::new(child.stdout.take().context("it has no output")?);
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|l| sender.send(l)));
    let input = child.stdin.as_mut().context("it has no input")?;
    input.write_all(format!("{request}\n").as_bytes())?;
    ensure!(lines.recv_timeout(START_UP).is_ok_and(|line| line == "ready"), "it did not start");
    let (start, mut memory) = (Instant::now(), Peak::default());
    let outcome = loop {
        let line = lines.recv_timeout(POLL);
        memory = memory.max(Peak::of(child.id()));
        match line {
            Ok(line) if line == "out of memory" => break Err("out of memory"),
            Ok(line) => {
                let (answer, seconds) = serde_json::from_str(&line)?;
                let time = Duration::try_from_secs_f64(seconds)?;
                break if time <= limit { Ok((answer, time)) } else { Err("out of time") };
            }
            Err(RecvTimeoutError::Timeout) if start.elapsed() > limit => break Err("out of time"),
            Err(RecvTimeoutError::Timeout) => {}
            // A solver in C++ aborts when an allocation fails. An exit code is a fault of the driver.
            Err(RecvTimeoutError::Disconnected) => match child.wait()?.code() {
                None => break Err("aborted"),
                Some(code) => bail!("it ended with status {code}"),
            },
        }
    };
    Ok(Run { outcome, memory })
}
