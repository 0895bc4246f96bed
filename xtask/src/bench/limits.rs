//! How long the searching commands take, under a time limit, on problems at the size limits.

use std::time::Duration;

use anyhow::Result;

use super::programs::{Cost, release_binary};
use crate::clock;
use crate::markdown::{header, row};

/// Between them they reach the limit on receivers, on messages, on wants and on side information.
const PROBLEMS: [&str; 7] = [
    "random:10000:0.099:1",
    "sites:10000:10000:0.05:0.05:1",
    "losses:1000:9900:0.3:1",
    "sites:100:100000:0.3:0.5:1",
    "sites:3:1000000:0.5:1:1",
    "sites:10:1000000:0:1:1",
    "sites:100:1000000:0.05:0.05:1",
];

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The time limit of each command.
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = clock::parse_limit)]
    time_limit: Duration,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let (ldic, folder) = (release_binary()?, tempfile::tempdir()?);
    let limit = arguments.time_limit.as_secs_f64();
    println!("With a limit of {limit} s, a command may take {:.1} s.\n", 1.1 * limit + 1.0);
    println!("{}", header(1, &["Problem", "`design`", "`bounds`", "`tradeoff`"]));
    for problem in PROBLEMS {
        let cell = |command| -> Result<String> {
            let (mut cost, limit) = (Cost::default(), format!("--time-limit={limit}"));
            cost.measure(folder.path(), &ldic, &[command, problem, &limit, "-o", "answer.json"])?;
            Ok(format!("{:.1} s, {:.0} MB", cost.seconds, cost.megabytes))
        };
        let name = format!("`{problem}`");
        println!("{}", row(&[&name, &cell("design")?, &cell("bounds")?, &cell("tradeoff")?]));
    }
    println!();
    Ok(())
}
