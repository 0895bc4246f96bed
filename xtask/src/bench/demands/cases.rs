//! The problems of the benchmark, each with the rate to beat.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use itertools::Itertools;
use ldic_core::Rational;

use super::Arguments;
use crate::bench::designed::{Designed, decimal};

pub(super) struct Case {
    pub(super) name: String,
    /// The problem, in any format.
    pub(super) text: String,
    pub(super) locality: Rational,
    pub(super) limit: Duration,
    pub(super) target: Target,
}

pub(super) enum Target {
    /// At most 2% above this optimum of the linear program over MDS codes by audience.
    AudienceLp(Rational),
    /// At most this rate of XORs from column generation.
    TimeSharedXors(Rational),
    Proven,
    BelowGreedyXor,
}

impl Target {
    /// What it asks for, and whether the code meets it.
    pub(super) fn judge(&self, designed: &Designed, greedy: &Rational) -> (String, bool) {
        match self {
            Self::AudienceLp(rate) => (
                format!("audience LP, {}, plus 2%", decimal(rate)),
                designed.rate <= rate * Rational::ratio(102, 100),
            ),
            Self::TimeSharedXors(rate) => {
                (format!("time-shared XORs, {}", decimal(rate)), designed.rate <= *rate)
            }
            Self::Proven => ("the optimum, proven".into(), designed.rate == designed.lower_bound),
            Self::BelowGreedyXor => ("below greedy XOR".into(), designed.rate < *greedy),
        }
    }
}

pub(super) fn all(arguments: &Arguments) -> Result<Vec<Case>> {
    let Arguments { data, losses, large, time_limit, large_limit, .. } = arguments;
    let generated = |name: &String, limit, target| Case {
        name: name.clone(),
        text: name.clone(),
        locality: Rational::ONE,
        limit,
        target,
    };
    let stored = data.as_ref().map(|data| stored(&data.join("demands"), *time_limit));
    let mut cases = stored.transpose()?.unwrap_or_default();
    cases.push(generated(losses, *time_limit, Target::Proven));
    cases.push(generated(large, *large_limit, Target::BelowGreedyXor));
    Ok(cases)
}

/// A case for each line of `baselines.tsv` and each of its columns `at locality R`.
fn stored(folder: &Path, limit: Duration) -> Result<Vec<Case>> {
    let read = |name: &str| {
        let path = folder.join(name);
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
    };
    let table = read("baselines.tsv")?;
    let mut lines = table.lines().filter(|line| !line.is_empty());
    let titles = lines.next().unwrap_or_default().split('\t');
    let mut cases = Vec::new();
    for line in lines {
        let cells = titles.clone().zip(line.split('\t')).collect_vec();
        let cell = |title: &str| {
            let found = cells.iter().find(|cell| cell.0 == title).map(|cell| cell.1);
            found.with_context(|| format!("baselines.tsv has no `{title}` in {line:?}"))
        };
        let name = cell("file")?;
        let target = match cell("baseline")? {
            "audience LP" => Target::AudienceLp,
            "time-shared XORs" => Target::TimeSharedXors,
            other => bail!("baselines.tsv has an unknown baseline for {name}: {other}"),
        };
        let number = |text: &str| text.parse().with_context(|| format!("baselines.tsv, {name}"));
        for (title, rate) in &cells {
            let Some(locality) = title.strip_prefix("at locality ") else { continue };
            let (locality, target) = (number(locality)?, target(number(rate)?));
            cases.push(Case { name: name.into(), text: read(name)?, locality, limit, target });
        }
    }
    Ok(cases)
}
