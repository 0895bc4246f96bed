//! One number of several problems, computed by `ldic` and by its peers, and the times compared.

use std::fmt::Display;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use ldic::Solver;
use ldic_code::{Bound, Quantity};
use ldic_core::Rational;
use ldic_graph::Problem;

use super::peers::{Peers, Run};
use crate::clock::{spell, timed};
use crate::markdown::{header, row};
use crate::memory::Peak;
use crate::workers;

/// The peers' linear programs are solved in floating point.
const TOLERANCE: f64 = 1e-5;

/// A fraction longer than this is shown as a decimal.
const LONGEST_FRACTION: usize = 16;

pub(super) struct Race<'a> {
    pub(super) quantity: Quantity,
    /// The peers' names in `run.py`.
    pub(super) peers: &'a [&'a str],
    /// For either side. A failure counts as this long.
    pub(super) limit: Duration,
}

struct Ours {
    bound: Bound,
    time: Duration,
    memory: Peak,
}

/// A problem's times, `None` for a failure: `ldic`'s and then each peer's.
type Times = Vec<Option<Duration>>;

impl Race<'_> {
    /// Prints the table and its summary, and returns `ldic`'s verified intervals.
    pub(super) fn run(&self, problems: &[(String, Problem)], peers: &Peers) -> Result<Vec<Bound>> {
        // Neither side is charged with starting up.
        self.measure(&"undirected-cycle:5".parse()?)?;
        let mut ours = Vec::new();
        for (name, problem) in problems {
            let found = self.measure(problem).with_context(|| format!("ldic failed on {name}"))?;
            eprintln!("ldic: {name} gives {} in {}", interval(&found.bound), spell(found.time));
            ours.push(found);
        }
        let titles = [&["Problem", "Value", "ldic"], self.peers, &["Speed-up"]].concat();
        println!("Time and peak memory. A failure counts as the limit, {:?}.\n", self.limit);
        println!("{}", header(1, &titles));
        let heats = problems.iter().cartesian_product(self.peers).collect_vec();
        let work = |((_, problem), peer): &(&(String, Problem), &&str)| {
            peers.run(peer, &problem.digraph()?, self.limit)
        };
        let (mut runs, mut times, mut disputed) = (Vec::new(), Vec::new(), Vec::new());
        workers::in_order(&heats, peers.jobs, work, |_, run| {
            runs.push(run?);
            if runs.len() == self.peers.len() {
                let (name, ours) = (&problems[times.len()].0, &ours[times.len()]);
                disputed.extend(disputes(name, &ours.bound, &runs));
                times.push(self.print_row(name, ours, &std::mem::take(&mut runs)));
            }
            Ok(())
        })?;
        self.print_summary(problems, &times);
        ensure!(disputed.is_empty(), "the answers differ: {}", disputed.join("; "));
        println!("Every answer of a peer agrees with ldic's.\n");
        Ok(ours.into_iter().map(|ours| ours.bound).collect())
    }

    fn measure(&self, problem: &Problem) -> Result<Ours> {
        Peak::reset();
        let solver = Solver::new().with_time_limit(self.limit);
        let (answer, time) = timed(|| solver.bounds(problem, &[self.quantity]));
        let bound =
            answer?.document.bounds.remove(&self.quantity).context("there is no interval")?;
        Ok(Ours { bound, time, memory: Peak::of_this_process() })
    }

    fn print_row(&self, name: &str, ours: &Ours, runs: &[Run]) -> Times {
        let is_solved = ours.bound.lower == ours.bound.upper && ours.time <= self.limit;
        let mut outcomes = vec![(is_solved.then_some(ours.time).ok_or("out of time"), ours.memory)];
        outcomes.extend(runs.iter().map(|run| (run.outcome.clone().map(|end| end.1), run.memory)));
        let times = outcomes.iter().map(|(outcome, _)| outcome.ok()).collect();
        let mut cells = vec![format!("`{name}`"), interval(&ours.bound)];
        cells.extend(outcomes.iter().map(|(outcome, memory)| {
            format!("{}, {memory}", outcome.map_or_else(String::from, spell))
        }));
        cells.push(factor(self.speed_up(&times)));
        println!("{}", row(&cells.iter().map(|cell| cell as &dyn Display).collect_vec()));
        times
    }

    /// Over the best peer.
    fn speed_up(&self, times: &Times) -> f64 {
        let best = times[1..].iter().flatten().min().unwrap_or(&self.limit);
        best.div_duration_f64(times[0].unwrap_or(self.limit))
    }

    fn print_summary(&self, problems: &[(String, Problem)], times: &[Times]) {
        let ratios = times.iter().map(|times| self.speed_up(times)).collect_vec();
        let Some(worst) = ratios.iter().position_min_by(|a, b| a.total_cmp(b)) else { return };
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!(
            "\nSpeed-up over the best peer: {} as a geometric mean, and {} at worst, on `{}`.",
            factor(mean),
            factor(ratios[worst]),
            problems[worst].0
        );
        let solved = |side: usize| times.iter().filter(|times| times[side].is_some()).count();
        let sides = ["ldic"].iter().chain(self.peers).enumerate();
        let mut counts = sides.map(|(side, name)| format!("{name} {}", solved(side)));
        println!("Solved, of {}: {}.", times.len(), counts.join(", "));
    }
}

fn disputes(name: &str, bound: &Bound, runs: &[Run]) -> Vec<String> {
    let range = bound.lower.to_f64() * (1.0 - TOLERANCE)..=bound.upper.to_f64() * (1.0 + TOLERANCE);
    runs.iter()
        .flat_map(|run| &run.outcome)
        .filter(|(answer, _)| !answer.as_f64().is_some_and(|value| range.contains(&value)))
        .map(|(answer, _)| format!("on {name} a peer has {answer} and ldic {}", interval(bound)))
        .collect()
}

fn factor(ratio: f64) -> String {
    format!("{ratio:.*}×", if ratio < 10.0 { 2 } else { 0 })
}

fn interval(bound: &Bound) -> String {
    let end = |value: &Rational| match value.to_string() {
        fraction if fraction.len() <= LONGEST_FRACTION => fraction,
        _ => format!("≈ {:.9}", value.to_f64()),
    };
    if bound.lower == bound.upper {
        end(&bound.lower)
    } else {
        format!("{} to {}", end(&bound.lower), end(&bound.upper))
    }
}
