//! The fractional chromatic number of DIMACS graphs, against two linear programs on HiGHS.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use ldic_code::Quantity;
use ldic_core::Rational;
use ldic_formats::ReadOptions;
use ldic_graph::Problem;

use super::peers::{self, Peers};
use super::race::Race;
use crate::clock;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A directory with dimacs/*.col, and dimacs/expected.tsv: a header, then files and values.
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// Take only the files whose names contain one of these.
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// The seconds that either side has for each graph.
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = clock::parse_limit)]
    time_limit: Duration,
    #[command(flatten)]
    peers: peers::Arguments,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let directory = arguments.data.join("dimacs");
    let expected = read_expected(&directory.join("expected.tsv"))?;
    let graphs = read_graphs(&directory, &arguments.only)?;
    let race = Race {
        quantity: Quantity::FractionalChromatic,
        peers: &["listing", "column generation"],
        limit: arguments.time_limit,
    };
    let bounds = race.run(&graphs, &Peers::install(&arguments.peers)?)?;
    let mut matched = 0;
    for ((name, _), bound) in graphs.iter().zip(bounds) {
        let Some([least, most]) = expected.get(name) else {
            println!("`{name}` has no expected value.");
            continue;
        };
        ensure!(bound.lower <= *most && *least <= bound.upper, "{name} is not as expected");
        matched += usize::from(bound.lower == bound.upper);
    }
    println!("{matched} of {} values are exact, verified and as expected.\n", graphs.len());
    Ok(())
}

fn read_text(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

fn read_expected(path: &Path) -> Result<BTreeMap<String, [Rational; 2]>> {
    let entry = |(index, line): (usize, &str)| {
        let place =
            || format!("{}, line {}: expected a file and a value", path.display(), index + 1);
        let (name, value) = line.split('\t').next_tuple().with_context(place)?;
        Ok((name.to_owned(), range(value.trim()).with_context(place)?))
    };
    read_text(path)?
        .lines()
        .enumerate()
        .skip(1)
        .filter(|line| !line.1.is_empty())
        .map(entry)
        .collect()
}

/// A fraction stands for itself, and a decimal for whatever rounds to it.
fn range(text: &str) -> Result<[Rational; 2]> {
    let value: Rational = text.parse()?;
    let slack = match text.split_once('.') {
        Some((_, digits)) => format!("0.{}5", "0".repeat(digits.len())).parse()?,
        None => Rational::ZERO,
    };
    Ok([&value - &slack, &value + &slack])
}

fn read_graphs(directory: &Path, only: &[String]) -> Result<Vec<(String, Problem)>> {
    let mut options = ReadOptions::default();
    options.interference = true;
    let files: Vec<_> = fs::read_dir(directory)?.try_collect()?;
    let names = files.iter().map(|file| file.file_name().to_string_lossy().into_owned());
    let is_chosen = |name: &str| only.is_empty() || only.iter().any(|part| name.contains(part));
    let mut graphs = Vec::new();
    for name in names.filter(|name| name.ends_with(".col") && is_chosen(name)).sorted() {
        let reading = ldic_formats::read(&read_text(&directory.join(&name))?, &options);
        graphs.push((name.clone(), reading.context(name)?.problem));
    }
    ensure!(!graphs.is_empty(), "{} has no .col file to measure", directory.display());
    Ok(graphs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_is_rounded_and_a_fraction_is_exact() {
        let ends = |text| range(text).unwrap().map(|end| end.to_string());
        assert_eq!(ends("2.67"), ["533/200", "107/40"]);
        assert_eq!(ends("8/3"), ["8/3", "8/3"]);
    }
}
