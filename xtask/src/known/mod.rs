//! The rates that the literature knows, against what the solver finds and proves.

mod families;

use std::num::NonZeroUsize;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use fastrand::Rng;
use itertools::Itertools;
use ldic::{Quantity, Rational, Solver};
use ldic_formats::problem;

use self::families::{Family, Member};
use crate::clock::{self, spell, timed};
use crate::markdown::{header, row};
use crate::workers;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Take only these families.
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    family: Vec<Family>,
    /// The most receivers of a member.
    #[arg(long, value_name = "N", default_value = "30", value_parser = clap::value_parser!(u8).range(2..=100))]
    max_size: u8,
    /// Solve only this many members of each family, drawn at random.
    #[arg(long, value_name = "COUNT")]
    sample: Option<NonZeroUsize>,
    /// The seed of the sample and of the renumberings.
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The seconds that each problem may take.
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = clock::parse_limit)]
    time_limit: Duration,
}

/// The interval that the solver gave for a member's rate.
struct Outcome {
    member: Member,
    lower: Rational,
    upper: Rational,
    time: Duration,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { family: chosen, max_size, sample, seed, time_limit } = arguments;
    let sample =
        sample.map_or("Every member".into(), |count| format!("A sample of {count} members"));
    println!("{sample} of each family, up to {max_size} receivers, renumbered with seed {seed}.");
    println!("Each has {time_limit:?} on one core.\n");
    let titles = ["Family", "Rate", "Source", "Members", "Exact", "No code", "No proof", "Slowest"];
    println!("{}", header(3, &titles));
    let mut misses = Vec::new();
    for family in Family::value_variants() {
        if chosen.is_empty() || chosen.contains(family) {
            let outcomes = solve_all(&members(*family, arguments), *time_limit)?;
            println!("{}", summary(*family, &outcomes));
            misses.extend(outcomes.into_iter().filter(|outcome| !outcome.is_exact()));
        }
    }
    print_misses(&misses)?;
    let wrong = misses.iter().filter(|miss| miss.contradicts_the_formula()).collect_vec();
    let names = wrong.iter().map(|miss| &miss.member.name).join(", ");
    ensure!(wrong.is_empty(), "a bound contradicts the known rate of {names}");
    Ok(())
}

/// The members to solve, renumbered. Each has the same numbering in a sample as in the whole run.
fn members(family: Family, arguments: &Arguments) -> Vec<Member> {
    let mut members = family.members(arguments.max_size.into());
    if let Some(count) = arguments.sample {
        Rng::with_seed(arguments.seed).shuffle(&mut members);
        members.truncate(count.get());
        members.sort_by_key(|member| member.digraph.order());
    }
    for Member { name, digraph, .. } in &mut members {
        let mix = |seed: u64, byte: u8| Rng::with_seed(seed ^ u64::from(byte)).u64(..);
        let mut order = (0..digraph.order()).collect_vec();
        Rng::with_seed(name.bytes().fold(arguments.seed, mix)).shuffle(&mut order);
        *digraph = digraph.induced(&order);
    }
    members
}

fn solve_all(members: &[Member], limit: Duration) -> Result<Vec<Outcome>> {
    let mut outcomes = Vec::new();
    let work = |member: &Member| Outcome::solve(member, limit).context(member.name.clone());
    workers::in_order(members, ldic_core::threads::cores(), work, |index, outcome| {
        let outcome = outcome?;
        if !outcome.is_exact() {
            let Outcome { member: Member { name, rate, .. }, lower, upper, .. } = &outcome;
            eprintln!(
                "{} of {}: {name} is {rate}, found {lower} to {upper}",
                index + 1,
                members.len()
            );
        }
        outcomes.push(outcome);
        Ok(())
    })?;
    Ok(outcomes)
}

impl Outcome {
    fn solve(member: &Member, limit: Duration) -> Result<Self> {
        let solver = Solver::new().with_time_limit(limit).with_threads(1);
        let (answer, time) =
            timed(|| solver.bounds(&member.digraph.to_problem(), &[Quantity::Rate]));
        let bound = answer?.document.bounds.remove(&Quantity::Rate).context("no rate was given")?;
        Ok(Self { member: member.clone(), lower: bound.lower, upper: bound.upper, time })
    }

    fn is_exact(&self) -> bool {
        self.lower == self.member.rate && self.upper == self.member.rate
    }

    fn contradicts_the_formula(&self) -> bool {
        self.lower > self.member.rate || self.upper < self.member.rate
    }
}

fn summary(family: Family, outcomes: &[Outcome]) -> String {
    let [problems, rate, source] = family.description();
    let count =
        |holds: fn(&Outcome) -> bool| outcomes.iter().filter(|outcome| holds(outcome)).count();
    let no_code = count(|outcome| outcome.upper > outcome.member.rate);
    let no_proof = count(|outcome| outcome.lower < outcome.member.rate);
    let slowest = spell(outcomes.iter().map(|outcome| outcome.time).max().unwrap_or_default());
    let (members, exact) = (outcomes.len(), count(Outcome::is_exact));
    row(&[&problems, &rate, &source, &members, &exact, &no_code, &no_proof, &slowest])
}

fn print_misses(misses: &[Outcome]) -> Result<()> {
    if misses.is_empty() {
        return Ok(());
    }
    println!("\n{}", header(2, &["Miss", "As renumbered", "Rate", "Lower", "Upper", "Time"]));
    for Outcome { member: Member { name, digraph, rate }, lower, upper, time } in misses {
        let text = problem::DIGRAPH6.write(&digraph.to_problem())?;
        // The text may hold backticks, but none of its runs is as long as this fence.
        let fence = "`".repeat(text.matches('`').count() + 1);
        let (name, text) = (format!("`{name}`"), format!("{fence} {} {fence}", text.trim()));
        println!("{}", row(&[&name, &text, rate, lower, upper, &spell(*time)]));
    }
    Ok(())
}
