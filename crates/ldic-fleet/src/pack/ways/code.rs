//! The planner's index code, for a few kinds of site that hold what others want.
//!
//! Pieces that the same sites lack and the same sites hold are one message of a general problem.

use std::ops::Range;
use std::time::{Duration, Instant};

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use ldic::ldic_graph::{Demand, Message};
use ldic::{Budget, Code as _, Fields, Goal, Problem, Rational, Request, Solver};

use super::proposal::{Proposal, Task, Written};
use super::{order, stripes};
use crate::bundle::schema::{Code, Stripe};
use crate::error::Result;
use crate::ranges::{end_to_end, length};
use crate::view::View;
use crate::ways::Stock;
use crate::ways::stripes::sums::{self, Buffers, FIELD, Sums};

/// With more receivers, or more pairs of one and a message, the planner is slow and gains little.
pub(super) const MOST_RECEIVERS: usize = 64;
const MOST_PAIRS: usize = 1_000_000;

/// A code within one part in this many of the lower bound is not worth improving.
pub(super) const CLOSE: u64 = 100;

/// A search gets a second, and another for each so many bytes that it might save: about what a slow
/// link sends in that time.
const BYTES_A_SECOND: f64 = 250e3;

pub(super) struct Planned {
    code: Code,
    /// Where the symbols lie that the same demands read.
    runs: Vec<Range<u64>>,
    reads: Vec<u64>,
}

/// A code in which no demand reads more than `locality` times what it lacks, and the bytes that any
/// such code needs. The code that is known already may be `gap` above that.
///
/// Stripes come first: they are quick to find, to describe and to decode. If they leave a gap, every
/// scheme has its turn.
pub(super) fn propose(
    pieces: &[u32],
    locality: Rational,
    gap: u64,
    solver: &Solver,
    task: Task,
) -> Result<Option<(Planned, u64)>> {
    let role = |&piece: &u32| {
        task.demands
            .iter()
            .map(|demand| (demand.missing[piece as usize], demand.held[piece as usize]))
            .collect_vec()
    };
    let kinds = pieces
        .iter()
        .copied()
        .into_group_map_by(role)
        .into_iter()
        .sorted_by_key(|kind| kind.1[0])
        .collect_vec();
    let sizes =
        kinds.iter().map(|kind| task.forms.coded_bytes(kind.1.iter().copied())).collect_vec();
    let demand = |number: usize| {
        let messages = |role| {
            kinds.iter().positions(|kind| kind.0[number] == role).map(Message::new).collect_vec()
        };
        Some(messages((true, false)))
            .filter(|wants| !wants.is_empty())
            .map(|wants| Demand::new(wants, messages((false, true))))
    };
    let problem = (kinds.len() * task.demands.len() <= MOST_PAIRS).then(|| {
        Problem::new(kinds.len(), (0..task.demands.len()).filter_map(demand).collect())?
            .with_sizes(sizes.iter().copied())
    });
    let Some(Ok(problem)) = problem else { return Ok(None) };

    let design = |scheme: Option<&str>, gap: u64| -> Result<_> {
        let mut request = Request::new(Goal::LeastRate(Budget::Max(locality.clone())));
        (request.scheme, request.whole_parts) = (scheme.map(String::from), true);
        let time =
            solver.time_limit().min(Duration::from_secs_f64(1.0 + gap as f64 / BYTES_A_SECOND));
        let solver =
            solver.clone().with_fields(Fields::Only(FIELD.clone())).with_start_time(Instant::now());
        let found = solver.with_time_limit(time).design(&problem, &request)?.document;
        let bytes = |rate: Rational| rate.ceil().to_integer().unwrap_or(0);
        let bound: u64 = bytes(found.lower_bound.clone().unwrap_or_default());
        Ok((
            stripes::of(&found.code, end_to_end(0, sizes.iter().copied()).collect()),
            bound,
            bytes(found.code.rate()) - bound,
        ))
    };
    // Stripes do not take the case in which each site lacks a single byte of its own.
    let (mut best, mut bound, gap) = design(problem.digraph().is_err().then_some("stripes"), gap)?;
    if gap > bound / CLOSE {
        let (other, other_bound, _) = design(None, gap)?;
        best = std::cmp::min_by_key(best, other, |stripes| {
            stripes.iter().map(stripes::cost).sum::<u64>()
        });
        bound = bound.max(other_bound);
    }
    let code = Code { pieces: kinds.into_iter().flat_map(|kind| kind.1).collect(), stripes: best };
    Ok(Planned::new(code, task)?.map(|planned| (planned, bound)))
}

impl Planned {
    /// Gives the symbols their offsets, by who reads them. `None` unless every site can decode.
    fn new(mut code: Code, task: Task) -> Result<Option<Self>> {
        let solutions = task.work.map(task.demands.iter(), |(), demand| {
            let stock =
                Stock { pieces: &task.forms.pieces, held: &demand.held, missing: &demand.missing };
            let lacked =
                code.pieces.iter().filter(|&&piece| demand.missing[piece as usize]).count();
            let solutions = code.solve(stock, &demand.held);
            Ok((code.given(&solutions, stock).count() == lacked).then_some(solutions))
        })?;
        let Some(solutions) = solutions.into_iter().collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let symbols = code.stripes.iter_mut().enumerate().flat_map(|(number, stripe)| {
            let solutions = &solutions;
            stripe.symbols.iter_mut().enumerate().map(move |(place, symbol)| {
                let mut readers = FixedBitSet::with_capacity(solutions.len());
                readers.extend(
                    solutions.iter().positions(|solutions| solutions[number].read.contains(&place)),
                );
                (readers, symbol)
            })
        });
        let mut by_readers = symbols.into_group_map();
        let (sets, mut runs, mut reads, mut end) =
            (by_readers.keys().cloned().collect_vec(), Vec::new(), vec![0; solutions.len()], 0);
        for readers in order::tour(sets.iter().collect(), solutions.len()) {
            let start = end;
            for symbol in by_readers.remove(readers).into_iter().flatten() {
                (symbol.start, end) = (end, end + symbol.length);
            }
            readers.ones().for_each(|demand| reads[demand] += end - start);
            runs.push(start..end);
        }
        Ok(Some(Self { code, runs, reads }))
    }
}

impl Proposal for Planned {
    fn bytes(&self) -> u64 {
        self.code.stripes.iter().map(stripes::cost).sum()
    }

    fn add_reads(&self, reads: &mut [u64]) {
        reads.iter_mut().zip(&self.reads).for_each(|(reads, more)| *reads += more);
    }

    fn effort(&self) -> u64 {
        self.runs.iter().map(length).sum()
    }

    fn write(
        &self,
        Task { forms, scratch, work, .. }: Task,
        advance: &(dyn Fn(u64) + Sync),
    ) -> Result<Written> {
        let content: View =
            self.code.pieces.iter().flat_map(|&piece| &forms.coded[piece as usize]).collect();
        let start = scratch.reserve(self.effort())?.start;
        let jobs = self
            .code
            .stripes
            .iter()
            .flat_map(|stripe| sums::jobs(stripe).map(move |blocks| (stripe, blocks)));
        work.map(
            jobs,
            |[for_symbols, for_parts]: &mut [Buffers; 2], (Stripe { symbols, parts }, blocks)| {
                let (sums, mut content) =
                    (Sums::new(symbols.len(), &parts.iter().collect_vec()), content.reader());
                for block in blocks {
                    let mut buffers = for_symbols.for_block(symbols, block);
                    buffers.iter_mut().for_each(|buffer| buffer.fill(0));
                    sums.add(block, &mut buffers, for_parts, &mut content)?;
                    for (symbol, bytes) in symbols.iter().zip(buffers) {
                        scratch.write(start + symbol.block(block).start, bytes)?;
                        advance(bytes.len() as u64);
                    }
                }
                Ok(())
            },
        )?;
        let runs = self.runs.iter().map(|run| scratch.view(start + run.start..start + run.end));
        Ok(Written::Code(self.code.clone(), runs.collect::<Result<_>>()?))
    }
}
