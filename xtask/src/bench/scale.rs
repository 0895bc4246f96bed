//! The cost of designing and verifying codes for large sparse problems.

use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use itertools::iproduct;
use ldic::Solver;
use ldic_code::Budget;
use ldic_core::Rational;

use super::designed::{Designed, decimal};
use crate::clock::{self, spell};
use crate::markdown::{header, row};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The numbers of receivers.
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "300,1000,3000")]
    sizes: Vec<usize>,
    /// The limits on the locality.
    #[arg(long, value_name = "R,...", value_delimiter = ',', default_value = "2")]
    localities: Vec<Rational>,
    /// How many messages a receiver of a random problem knows, on average.
    #[arg(long, default_value_t = 3.0)]
    degree: f64,
    /// The seed of the random problems.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The seconds that ldic has for each code.
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = clock::parse_limit)]
    time_limit: Duration,
    /// Print only the row of this problem. Each row has its own process, and so its own peak memory.
    #[arg(long, hide = true)]
    row: Option<String>,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { sizes, localities, degree, seed, time_limit, .. } = arguments;
    if let Some(name) = &arguments.row {
        return print_row(name, &localities[0], *time_limit);
    }
    let cycles = sizes.iter().map(|size| format!("cycle:{size}"));
    let sparse = sizes.iter().map(|&size| {
        format!("random:{size}:{:.5}:{seed}", (degree / (size as f64 - 1.0)).min(1.0))
    });
    println!("Each row is a process of its own, with up to {time_limit:?} to design.\n");
    let titles = ["Problem", "Locality", "Rate", "Lower bound", "M", "Design", "Verify", "Memory"];
    println!("{}", header(1, &titles));
    for (locality, name) in iproduct!(localities, cycles.chain(sparse)) {
        let status = Command::new(std::env::current_exe()?)
            .args(["bench", "scale", "--row", &name])
            .arg(format!("--localities={locality}"))
            .arg(format!("--time-limit={}", time_limit.as_secs_f64()))
            .status()?;
        ensure!(status.success(), "{name} failed at locality {locality}");
    }
    println!();
    Ok(())
}

fn print_row(name: &str, locality: &Rational, limit: Duration) -> Result<()> {
    let problem = name.parse().with_context(|| name.to_owned())?;
    let solver = Solver::new().with_time_limit(limit);
    let designed = Designed::measure(&solver, &problem, Budget::Max(locality.clone()))?;
    let (name, rate, bound) =
        (format!("`{name}`"), decimal(&designed.rate), decimal(&designed.lower_bound));
    let (parts, design, verify) =
        (designed.subpackets, spell(designed.designing), spell(designed.verifying));
    println!(
        "{}",
        row(&[&name, locality, &rate, &bound, &parts, &design, &verify, &designed.memory])
    );
    Ok(())
}
