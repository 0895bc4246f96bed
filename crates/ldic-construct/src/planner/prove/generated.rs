//! Level 1 by generation, where each solve is dear and its budget must be well chosen.

use fastrand::Rng;
use itertools::Itertools;
use ldic_bounds::lower::PatternProgram;
use ldic_code::{Budget, Certificate, Curve, Measure, Point, Rational};
use ldic_field::Field;
use ldic_graph::Search;

use super::scope::around;
use crate::Goal;
use crate::effort::share;
use crate::planner::piece::Piece;

/// A larger piece gives its lines from a subproblem of this many receivers.
const MOST_MEMBERS: usize = 40;

/// A curve gets at most this many solves in a round.
const MOST_SOLVES: usize = 12;

/// One over the least locality beyond 1 at which it is solved.
const NEAREST: u32 = 64;

/// The program of a piece, once it has been needed.
#[derive(Default)]
pub(super) struct Generated(Option<PatternProgram>);

impl Generated {
    pub(super) fn solve<F: Field>(
        &mut self,
        piece: &Piece<F>,
        budget: &Budget,
        rate: &Rational,
        rounds: usize,
        search: &Search,
    ) -> Option<Certificate> {
        if self.0.is_none() {
            let (chain, mut rng) = (piece.task.chain(search), Rng::with_seed(search.seed()));
            let members = around(chain, MOST_MEMBERS, piece.pool.order, &mut rng)?;
            self.0 = PatternProgram::new(piece.task.digraph(), &members);
        }
        let program = self.0.as_mut()?;
        let plans =
            [budget.clone(), Budget::Unlimited].map(|own| piece.best(&Goal::LeastRate(own)));
        for &(number, _) in plans.into_iter().flatten().flat_map(|plan| &plan.uses) {
            let queries = piece.pool.subcodes[number].queries(std::iter::once);
            let reads = queries
                .into_iter()
                .flat_map(|(reader, own)| own.into_iter().map(move |symbol| (symbol, reader)));
            for (_, readers) in &reads.sorted().chunk_by(|read| read.0) {
                program.suggest(readers.map(|read| read.1));
            }
        }
        program.solve(budget, rate, rounds, search)
    }

    /// Raises the lower curve, each time where it may be farthest from what the program can prove.
    /// That is convex, so it lies below both the codes and the chords between earlier solves.
    pub(super) fn trace<F: Field>(
        &mut self,
        piece: &mut Piece<F>,
        measure: Measure,
        upper: &Curve,
        rounds: usize,
        search: &Search,
    ) {
        let (mut ceiling, nearest) = (upper.clone(), Rational::ONE + Rational::ratio(1, NEAREST));
        for _ in (0..MOST_SOLVES).take_while(|_| !search.is_over()) {
            let lower = piece.lower_curve(measure);
            let room = |corner: &Point| {
                let locality = corner.locality.clone().max(nearest.clone());
                Some((ceiling.at(&locality)? - lower.at(&locality)?, locality))
            };
            let widest = lower.corners().iter().filter_map(room).max();
            let Some((_, locality)) = widest.filter(|own| own.0 > Rational::ZERO) else { return };
            let Some(rate) = upper.at(&locality) else { return };
            let budget = measure.at_most(locality.clone());
            let found = self.solve(piece, &budget, &rate, rounds, &search.share(share::MAIN));
            let known = piece.bound(&budget);
            piece.certificates.extend(found.filter(|own| own.line.at(&budget) > known));
            let solved = Point { locality, rate: piece.bound(&budget) };
            ceiling = Curve::hull(ceiling.corners().iter().cloned().chain([solved]));
        }
    }
}
