//! Codes for random problems at localities 1 and 2, against what greedy methods reach.

use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use itertools::Itertools;
use ldic::Solver;
use ldic_code::Budget;
use ldic_core::Rational;
use ldic_graph::Problem;

use super::designed::{Designed, decimal};
use super::peers::{self, Peers};
use super::random::Draws;
use crate::clock::{self, spell};
use crate::markdown::{header, row};
use crate::memory::Peak;
use crate::workers;

/// The peer divides its time into this many equal shares: one for each colouring, and one spare.
const SHARES: u32 = 13;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The numbers of receivers.
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "30,100,300")]
    sizes: Vec<usize>,
    #[command(flatten)]
    draws: Draws,
    /// The seconds that ldic has for each code.
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = clock::parse_limit)]
    time_limit: Duration,
    /// The seconds that each of networkx's twelve colourings has.
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = clock::parse_limit)]
    peer_limit: Duration,
    #[command(flatten)]
    peers: peers::Arguments,
}

struct Greedy {
    /// The best colouring's rate, and that of the best clique cover with cycle packing.
    rates: [Rational; 2],
    /// How many colourings ran out of time.
    unfinished: usize,
    time: Duration,
    memory: Peak,
}

struct Comparison<'a> {
    name: &'a str,
    /// At localities 1 and 2.
    designs: [Designed; 2],
    greedy: Greedy,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let problems = arguments.draws.problems(&arguments.sizes)?;
    let peers = Peers::install(&arguments.peers)?;
    let mut baselines = Vec::new();
    let work = |(_, problem): &(_, Problem)| greedy(&peers, problem, arguments.peer_limit);
    workers::in_order(&problems, peers.jobs, work, |index, found| {
        let (found, name) = (found?, &problems[index].0);
        eprintln!("greedy: {name} gives {:?} in {}", found.rates, spell(found.time));
        baselines.push(found);
        Ok(())
    })?;
    println!("The greedy rate is that of networkx's best colouring at locality 1, and of the best");
    println!("clique cover with cycle packing at 2. ldic has {:?}.\n", arguments.time_limit);
    let titles = ["Problem", "Locality", "Greedy", "Rate", "Lower bound", "M", "Time", "Memory"];
    println!("{}", header(1, &titles));
    let solver = Solver::new().with_time_limit(arguments.time_limit);
    let mut comparisons = Vec::new();
    for ((name, problem), greedy) in problems.iter().zip(baselines) {
        let design = |locality: usize| -> Result<Designed> {
            let designed = Designed::measure(&solver, problem, Budget::Max(locality.into()))
                .with_context(|| format!("{name} at locality {locality}"))?;
            let (rate, bound) = (decimal(&designed.rate), decimal(&designed.lower_bound));
            let (name, peer, time) =
                (format!("`{name}`"), &greedy.rates[locality - 1], designed.time());
            let (parts, time) = (designed.subpackets, spell(time));
            println!(
                "{}",
                row(&[&name, &locality, peer, &rate, &bound, &parts, &time, &designed.memory])
            );
            Ok(designed)
        };
        comparisons.push(Comparison { name, designs: [design(1)?, design(2)?], greedy });
    }
    print_conditions(&comparisons, arguments.time_limit);
    let runs = || comparisons.iter().map(|comparison| &comparison.greedy);
    println!(
        "\nThe greedy methods took at most {} and {} on a problem, and {} colourings ran out of time.\n",
        spell(runs().map(|run| run.time).max().unwrap_or_default()),
        runs().map(|run| run.memory).max().unwrap_or_default(),
        runs().map(|run| run.unfinished).sum::<usize>(),
    );
    Ok(())
}

fn greedy(peers: &Peers, problem: &Problem, limit: Duration) -> Result<Greedy> {
    let run = peers.run("greedy", &problem.digraph()?, limit * SHARES)?;
    let (answer, time) = run.outcome.map_err(|why| anyhow!("the greedy peer stopped: {why}"))?;
    let [colouring, packing, unfinished]: [usize; 3] = serde_json::from_value(answer)?;
    Ok(Greedy { rates: [colouring.into(), packing.into()], unfinished, time, memory: run.memory })
}

fn print_conditions(comparisons: &[Comparison], limit: Duration) {
    println!("\n{}", header(3, &["Condition", "Holds", "Exceptions", "Problems"]));
    let all = comparisons.len();
    let condition = |text: &str, needed: usize, holds: &dyn Fn(&Comparison) -> bool| {
        let exceptions = comparisons.iter().filter(|one| !holds(one)).collect_vec();
        let names = exceptions.iter().map(|one| format!("`{}`", one.name)).join(", ");
        let count = all - exceptions.len();
        let verdict = if count >= needed { "yes" } else { "no" };
        println!("{}", row(&[&text, &verdict, &names, &format!("{count} of {all}")]));
    };
    condition("at 1, no worse than greedy", all, &|one| one.designs[0].rate <= one.greedy.rates[0]);
    condition("at 2, no worse than at 1", all, &|one| one.designs[1].rate <= one.designs[0].rate);
    condition("at 2, no worse than greedy", all, &|one| one.designs[1].rate <= one.greedy.rates[1]);
    condition("at 2, better than both on two thirds", (2 * all).div_ceil(3), &|one| {
        one.designs[1].rate < one.designs[0].rate && one.designs[1].rate < one.greedy.rates[1]
    });
    let allowed = limit.mul_f64(1.1) + Duration::from_secs(1);
    condition("verified within the limit plus 10% and a second", all, &|one| {
        one.designs.iter().all(|designed| designed.time() <= allowed)
    });
}
