//! How often codes in few parts are proven optimal, beside a plain SAT encoding.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use itertools::{Itertools, iproduct};
use ldic::{Budget, Code, Goal, Measure, Problem, Quantity, Rational, Request, Solver};
use ldic_code::{Curve, Point};

use super::peers::{self, Peers};
use crate::clock::{self, spell, timed};
use crate::markdown::{header, row};
use crate::paper::brute_force::{BinaryCodes, all_digraphs};
use crate::workers;

const DENSITIES: [f64; 5] = [0.2, 0.35, 0.5, 0.65, 0.8];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Rows {
    Cycles,
    Circulants,
    Staircases,
    Random,
    Bounds,
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The rows to run. By default all are.
    rows: Vec<Rows>,
    /// The random problems of each size and density.
    #[arg(long, value_name = "COUNT", default_value_t = 20)]
    draws: u64,
    /// The seconds that either side has for each problem.
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = clock::parse_limit)]
    time_limit: Duration,
    /// Leave out the plain encoding.
    #[arg(long)]
    alone: bool,
    #[command(flatten)]
    peers: peers::Arguments,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let is_asked = |rows| arguments.rows.is_empty() || arguments.rows.contains(&rows);
    let random = |size: usize| {
        let name = |(density, seed)| format!("random:{size}:{density}:{seed}");
        iproduct!(DENSITIES, 1..=arguments.draws).map(name).collect_vec()
    };
    println!("Each problem has {:?} on one core.\n", arguments.time_limit);
    let titles = ["Problems", "Count", "Proven", "Slowest", "Plain SAT settles"];
    println!("{}", header(1, &titles));
    if is_asked(Rows::Cycles) {
        arguments.cycles()?;
    }
    if is_asked(Rows::Circulants) {
        arguments.two_reads("Circulants, scalar, 2 reads", &circulants())?;
    }
    if is_asked(Rows::Staircases) {
        arguments.staircases()?;
    }
    for size in [12, 16].into_iter().filter(|_| is_asked(Rows::Random)) {
        arguments
            .two_reads(&format!("Random, {size} receivers, scalar, 2 reads"), &random(size))?;
    }
    if is_asked(Rows::Bounds) {
        arguments.bounds(&random(20))?;
    }
    Ok(())
}

/// Those with 6 to 10 receivers and 2 or 3 offsets, up to multipliers.
fn circulants() -> Vec<String> {
    let of_order = |order: usize| {
        let units =
            (1..order).filter(move |unit| (1..order).any(|other| unit * other % order == 1));
        let is_least = move |offsets: &Vec<usize>| {
            let image =
                |unit| offsets.iter().map(|offset| offset * unit % order).sorted().collect_vec();
            units.clone().all(|unit| image(unit) >= *offsets)
        };
        let all = (2..=3).flat_map(move |count| (1..order).combinations(count));
        all.filter(is_least)
            .map(move |offsets| format!("circulant:{order}:{}", offsets.iter().join(",")))
    };
    (6..=10).flat_map(of_order).collect()
}

impl Arguments {
    fn solver(&self) -> Solver {
        Solver::new().with_time_limit(self.time_limit).with_threads(1)
    }

    /// Solves each case on a core of its own, which gives its answer if that is proven.
    fn solve<T: Sync, R: Send>(
        &self,
        cases: &[T],
        name: impl Fn(&T) -> String + Sync,
        solve: impl Fn(&T) -> Result<Option<R>> + Sync,
    ) -> Result<(Vec<Option<R>>, Duration)> {
        let (mut answers, mut slowest) = (Vec::new(), Duration::ZERO);
        workers::in_order(
            cases,
            ldic_core::threads::cores(),
            |case| timed(|| solve(case)),
            |index, (answer, time)| {
                let answer = answer.with_context(|| name(&cases[index]))?;
                if answer.is_none() {
                    eprintln!("open after {}: {}", spell(time), name(&cases[index]));
                }
                answers.push(answer);
                slowest = slowest.max(time);
                Ok(())
            },
        )?;
        Ok((answers, slowest))
    }

    /// Lemma 7 gives the locality.
    fn cycles(&self) -> Result<()> {
        let cases =
            (3..=12).flat_map(|order| (1..=order).map(move |most| (order, most))).collect_vec();
        let solve = |&(order, most): &(usize, usize)| {
            let mut request = Request::new(Goal::LeastLocality((order - 1).into()));
            request.max_subpackets = Some(most);
            let found =
                self.solver().design(&format!("cycle:{order}").parse()?, &request)?.document;
            let paper =
                (1..=most).map(|m| Rational::from(2) - Rational::ratio(2 * m / order, m)).min();
            let is_proven = found.linear_bound == paper && Some(found.code.locality()) == paper;
            Ok(is_proven.then_some(()))
        };
        print(
            "`N`-cycles to 12, every `M`, rate `N − 1`",
            self.solve(&cases, |case| format!("{case:?}"), solve)?,
            "",
        );
        Ok(())
    }

    fn two_reads(&self, title: &str, names: &[String]) -> Result<()> {
        let solve = |name: &String| {
            let mut request = Request::new(Goal::LeastRate(Budget::Max(2.into())));
            request.max_subpackets = Some(1);
            let found = self.solver().design(&name.parse()?, &request)?.document;
            Ok(found.linear_bound.filter(|bound| *bound == found.code.rate()))
        };
        let (lengths, slowest) = self.solve(names, String::clone, solve)?;
        let mut settled = (!self.alone).then_some(0);
        if let Some(settled) = &mut settled {
            let peers = Peers::install(&self.peers)?;
            let race = |name: &String| {
                peers.run("two reads", &name.parse::<Problem>()?.digraph()?, self.time_limit)
            };
            workers::in_order(names, peers.jobs, race, |index, run| {
                if let Ok((theirs, _)) = run?.outcome {
                    let agrees = lengths[index]
                        .as_ref()
                        .is_none_or(|ours| ours.to_integer() == theirs.as_u64());
                    ensure!(agrees, "on {} the peer has {theirs}", names[index]);
                    *settled += 1;
                }
                Ok(())
            })?;
        }
        print(
            title,
            (lengths, slowest),
            &settled.map(|count| count.to_string()).unwrap_or_default(),
        );
        Ok(())
    }

    fn staircases(&self) -> Result<()> {
        let (digraphs, codes) = (all_digraphs(5), BinaryCodes::new(5));
        for (most, measure) in iproduct!([1, 2], [Measure::Max, Measure::Average]) {
            let solve = |digraph: &ldic_graph::Digraph| {
                let curve = self.solver().staircase(&digraph.to_problem(), measure, most)?.document;
                if most == 1 {
                    let points = (1..5).flat_map(|length| {
                        codes.localities(digraph, length).unique().map(move |reads| Point {
                            locality: measure.of(&reads.into_iter().map_into().collect_vec()),
                            rate: length.into(),
                        })
                    });
                    let uncoded = Point { locality: Rational::ONE, rate: 5.into() };
                    let tried = Curve::staircase(points.chain([uncoded]));
                    ensure!(!curve.exact || curve.lower == tried, "brute force gives {tried:?}");
                }
                Ok(curve.exact.then_some(()))
            };
            let name = if measure == Measure::Max { "greatest" } else { "average" };
            let solved =
                self.solve(&digraphs, |digraph| digraph.to_problem().to_string(), solve)?;
            print(&format!("Five-receiver staircases, `M` = {most}, {name} locality"), solved, "");
        }
        Ok(())
    }

    fn bounds(&self, names: &[String]) -> Result<()> {
        let solve = |name: &String| {
            let asked = [Quantity::Mais, Quantity::Chromatic, Quantity::Minrank];
            let mut bounds = Vec::new();
            for quantity in asked {
                bounds.extend(
                    self.solver()
                        .bounds(&name.parse()?, &[quantity])?
                        .document
                        .bounds
                        .into_values(),
                );
            }
            Ok(bounds
                .iter()
                .all(|bound| bound.lower == bound.upper && !bound.by_search)
                .then_some(()))
        };
        let title = "MAIS, chromatic number and min-rank of 20 receivers, each alone";
        print(title, self.solve(names, String::clone, solve)?, "");
        Ok(())
    }
}

fn print<R>(title: &str, (answers, slowest): (Vec<Option<R>>, Duration), peer: &str) {
    let proven = answers.iter().flatten().count();
    println!("{}", row(&[&title, &answers.len(), &proven, &spell(slowest), &peer]));
}
