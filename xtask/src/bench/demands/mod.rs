//! Codes for general demands, against greedy XOR, one MDS code and stored baselines.

mod cases;
mod deliveries;

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use ldic::{Budget, Fields, Gf, Solver};

use self::cases::Case;
use super::designed::{Designed, decimal};
use crate::clock::{self, spell, timed};
use crate::markdown::{header, row};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A folder with demands/baselines.tsv and the problems that it lists. Without it, only the
    /// generated problems are run.
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// The order of the field.
    #[arg(long, value_name = "Q", default_value = "256", value_parser = parse_field)]
    field: Gf,
    /// The seconds that ldic has for each code.
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = clock::parse_limit)]
    time_limit: Duration,
    /// The problem whose optimum is to be proven.
    #[arg(long, value_name = "PROBLEM", default_value = "losses:200:200:0.05:1")]
    losses: String,
    /// The large problem.
    #[arg(long, value_name = "PROBLEM", default_value = "sites:100:100000:0.6:0.05:1")]
    large: String,
    /// The seconds that ldic has for the large problem.
    #[arg(long, value_name = "SECONDS", default_value = "25", value_parser = clock::parse_limit)]
    large_limit: Duration,
    /// Print only this row, counted from 0. Each has its own process, and so its own peak memory.
    #[arg(long, hide = true)]
    row: Option<usize>,
}

fn parse_field(order: &str) -> Result<Gf> {
    Ok(Gf::new(order.parse()?)?)
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { data, field, time_limit, losses, large, large_limit, row } = arguments;
    let cases = cases::all(arguments)?;
    if let Some(index) = row {
        return print_row(cases.get(*index).context("there is no such row")?, field);
    }
    println!(
        "ldic works over {field}, with {time_limit:?} for a code and {large_limit:?} for the last."
    );
    println!("Each row is a process of its own, and its time includes the check. Greedy XOR has");
    println!("locality 1, and the MDS code keeps to no limit.\n");
    let problem = ["Problem", "Target", "Met", "Locality"];
    let peers = ["Uncoded", "One MDS code", "Greedy XOR", "Its time"];
    let ours = ["Rate", "Lower bound", "Time", "Memory"];
    println!("{}", header(3, &[problem, peers, ours].concat()));
    for (index, case) in cases.iter().enumerate() {
        let status = Command::new(std::env::current_exe()?)
            .args(["bench", "demands", "--losses", losses, "--large", large])
            .args(data.iter().flat_map(|data| ["--data".as_ref(), data.as_os_str()]))
            .arg(format!("--field={}", field.size()))
            .arg(format!("--time-limit={}", time_limit.as_secs_f64()))
            .arg(format!("--large-limit={}", large_limit.as_secs_f64()))
            .arg(format!("--row={index}"))
            .status()?;
        ensure!(status.success(), "{} failed at locality {}", case.name, case.locality);
    }
    println!();
    Ok(())
}

fn print_row(case: &Case, field: &Gf) -> Result<()> {
    let problem =
        ldic::read(&case.text, &Default::default()).with_context(|| case.name.clone())?.problem;
    let solver = Solver::new().with_time_limit(case.limit).with_fields(Fields::Only(field.clone()));
    let designed = Designed::measure(&solver, &problem, Budget::Max(case.locality.clone()))?;
    let (greedy, greedy_time) = timed(|| deliveries::greedy_xor(&problem));
    let greedy = greedy?;
    let (target, is_met) = case.target.judge(&designed, &greedy);
    let cells = row(&[
        &format!("`{}`", case.name),
        &target,
        &if is_met { "yes" } else { "no" },
        &case.locality,
        &decimal(&deliveries::uncoded(&problem)),
        &decimal(&deliveries::one_mds_code(&problem)),
        &decimal(&greedy),
        &spell(greedy_time),
        &decimal(&designed.rate),
        &decimal(&designed.lower_bound),
        &spell(designed.time()),
        &designed.memory,
    ]);
    println!("{cells}");
    Ok(())
}
