//! Planning under a limit on subpackets, where the mark is the bound for linear codes in so few parts.
//!
//! Rounds of the planner take turns with rounds of questions, each of which asks whether some better
//! code exists. The schemes and the lines have a go at each, and then the provers that decide.

mod questions;

use itertools::Itertools;
use ldic_bounds::refutation::{Decision, Question};
use ldic_code::{
    Budget, CodeDocument, Curve, LinearBounds, Measure, Refutation, Staircase, Stop, Tradeoff,
};
use ldic_core::Search;
use ldic_field::Gf;

use self::questions::Frontier;
use super::fields::{self, Ground};
use super::generate::start;
use super::methods::Methods;
use super::phases::Phases;
use super::piece::Piece;
use super::planning::Planning;
use super::report::{DECIDING, timed};
use super::target::Target;
use super::{answers, share};
use crate::task::{Prover, Task};
use crate::{Design, DesignError};

/// The planner goes to so many budgets of open questions for a design, and to all for a curve.
const MOST_VISITS: usize = 4;

pub(super) struct Linear<'a> {
    /// The first is over the field that the bounds speak of.
    plannings: Vec<Planning<'a, Gf>>,
    target: Target,
    max_subpackets: usize,
    refutations: Vec<Refutation>,
    visited: Vec<Budget>,
    /// The questions that are not to be asked again.
    closed: Vec<Question>,
    /// Whether the time has cut a question short.
    is_cut: bool,
    stopped: Stop,
}

impl<'a> Linear<'a> {
    pub(super) fn plan(
        task: Task<Gf>,
        methods: &'a Methods<'a, Gf>,
        grounds: &'a [Ground<Gf>],
        target: Target,
        search: &Search,
    ) -> Result<Self, DesignError> {
        let max_subpackets = task.request().max_subpackets.unwrap_or(usize::MAX);
        let decides = |prover: &&dyn Prover<Gf>| task.has_even_parts() && prover.decides(&task);
        let deciders = methods.provers.iter().copied().filter(decides).collect_vec();
        let first = match (&target, &deciders[..]) {
            (_, [_, ..]) => share::BRIEF,
            (Target::Curve(_), []) => share::MAIN,
            _ => share::NEARLY_ALL,
        };
        let first = search.share(first);
        let plannings = match deciders.is_empty() {
            true => fields::plan(task, methods, grounds, target.clone(), &first)?.0,
            false => fields::first_rounds(task, methods, grounds, target.clone(), &first)?,
        };
        let (refutations, visited, closed) = Default::default();
        let (stopped, is_cut) = (Stop::Time, false);
        let mut linear = Self {
            plannings,
            target,
            max_subpackets,
            refutations,
            visited,
            closed,
            is_cut,
            stopped,
        };
        linear.stopped = match linear.go_round(&deciders, search)? {
            _ if linear.is_proven() => Stop::Proven,
            _ if linear.is_cut => Stop::Time,
            Stop::Proven => Stop::Methods,
            other => other,
        };
        Ok(linear)
    }

    /// Goes on until no question is open, or neither the provers nor the planner can do more.
    fn go_round(
        &mut self,
        deciders: &[&dyn Prover<Gf>],
        search: &Search,
    ) -> Result<Stop, DesignError> {
        let visiting = if deciders.is_empty() { share::MAIN } else { share::BRIEF };
        for round in (0..).take_while(|_| !search.is_over()) {
            self.visit(&search.share(visiting));
            let is_unfinished = self.ask(deciders, round, &search.share(share::NEARLY_ALL));
            let (is_proven, main) = (self.is_proven(), &mut self.plannings[0]);
            if is_proven {
                return Ok(Stop::Proven);
            } else if !is_unfinished {
                return main.finish(search);
            } else if main.stopped.is_none() && !main.piece.is_proven(&main.target) {
                main.round(&search.share(share::BRIEF))?;
            }
        }
        Ok(Stop::Time)
    }

    pub(super) fn design(&mut self, search: &Search) -> Result<Design, DesignError> {
        // The bound for all codes is not worth a long wait once the one that was asked for is met.
        let search = &search.share(if self.stopped == Stop::Proven { share::BRIEF } else { 1.0 });
        let design = answers::design(&mut self.plannings, &self.target, self.stopped, search);
        let has_rival =
            self.plannings.iter().any(|over| over.piece.best(&self.target.goal()).is_some());
        match (&design, &self.target, self.piece()) {
            (Err(DesignError::NoCode(_)), Target::Locality(_, rate), piece)
                if self.is_proven() && !has_rival && piece.bound(&Budget::Unlimited) <= *rate =>
            {
                let (field, most) = (piece.task.field(), self.max_subpackets);
                Err(DesignError::NoCode(format!(
                    "no linear code over {field} has rate {rate} or less with subpackets at most {most}"
                )))
            }
            _ => design,
        }
    }

    /// The design with its bound for linear codes.
    pub(super) fn document(self, design: Design) -> CodeDocument {
        let (mut document, piece) = (CodeDocument::from(design), self.piece());
        document.max_subpackets = Some(self.max_subpackets);
        if !piece.task.has_even_parts() {
            document.linear_bound = document.minimised().1.cloned();
            return document;
        }
        document.certificates.extend(piece.certificates.iter().cloned());
        if document.code.field() == piece.task.field() {
            document.refutations = self.refutations;
        }
        document.claim_linear_bound();
        if document.linear_bound == Some(document.minimised().0) && self.stopped == Stop::Proven {
            document.stopped = Some(Stop::Proven);
        }
        document
    }

    pub(super) fn staircase(mut self, measure: Measure) -> Result<Tradeoff, DesignError> {
        let piece = self.plannings.swap_remove(0).piece;
        let steps = Curve::staircase(piece.eligible().map(|plan| plan.point(measure)));
        let mut codes = Vec::new();
        for step in steps.corners() {
            let plans = piece.eligible().filter(|plan| plan.point(measure) == *step);
            if let Some(plan) = plans.min_by_key(|plan| plan.parts) {
                let (code, schemes) = piece.code(plan)?;
                let mut document = CodeDocument::new(code);
                document.scheme = Some(schemes);
                codes.push(document);
            }
        }
        let Self { max_subpackets, refutations, .. } = self;
        let staircase =
            Staircase { max_subpackets, field: piece.task.field().clone(), refutations };
        let problem = piece.task.demands().problem.clone();
        let mut curve =
            Tradeoff::among(problem, measure, codes, piece.certificates, Some(staircase));
        curve.stopped = Some(if curve.exact { Stop::Proven } else { self.stopped });
        Ok(curve)
    }

    fn piece(&self) -> &Piece<'a, Gf> {
        &self.plannings[0].piece
    }

    /// What `read` makes of the frontier for each number of parts; `None` if there are no such bounds.
    fn along<T>(&self, read: impl Fn(&Frontier) -> Vec<T>) -> Option<Vec<T>> {
        let piece = Some(self.piece()).filter(|piece| piece.task.has_even_parts())?;
        let problem = &piece.task.demands().problem;
        let bounds = &LinearBounds::new(
            problem,
            self.max_subpackets,
            &piece.certificates,
            &self.refutations,
        )?;
        Some(
            (1..=self.max_subpackets)
                .flat_map(|parts| read(&Frontier { piece, bounds, parts }))
                .collect(),
        )
    }

    fn open(&self) -> Option<Vec<Question>> {
        self.along(|frontier| frontier.open(&self.target))
    }

    fn is_proven(&self) -> bool {
        let has_answer = self.piece().best(&self.target.goal()).is_some()
            || matches!(self.target, Target::Locality(..));
        has_answer && self.open().is_some_and(|open| open.is_empty())
    }

    /// Plans for the budgets of open questions, which are rounded ones.
    fn visit(&mut self, search: &Search) {
        let most = if matches!(self.target, Target::Curve(_)) { usize::MAX } else { MOST_VISITS };
        while self.visited.len() < most && !search.is_over() {
            let budgets =
                self.open().unwrap_or_default().into_iter().map(|question| question.budget);
            let mut budgets = budgets.filter(|budget| !self.visited.contains(budget)).collect_vec();
            let (left, Some(budget)) = (budgets.len().min(most), budgets.pop()) else { return };
            let main = &mut self.plannings[0];
            if !matches!(&main.target, Target::Rate(planned) if *planned == budget) {
                let mut phases = Phases { piece: &mut main.piece, rounded_columns: 0 };
                phases.run(&Target::Rate(budget.clone()), &search.share(share::one_of(left + 1)));
            }
            self.visited.push(budget);
        }
    }

    /// Puts each open question to the provers once, and tells whether any is unfinished.
    fn ask(&mut self, provers: &[&dyn Prover<Gf>], round: usize, search: &Search) -> bool {
        let mut unfinished = Vec::new();
        while !provers.is_empty() {
            let approaches = |frontier: &Frontier| {
                frontier
                    .open(&self.target)
                    .iter()
                    .flat_map(|open| frontier.approaches(open))
                    .collect()
            };
            let is_new =
                |question: &_| !unfinished.contains(question) && !self.closed.contains(question);
            let Some(question) = self.along(approaches).into_iter().flatten().find(is_new) else {
                break;
            };
            if search.is_over() {
                return true;
            }
            let (mut is_hopeful, search) = (false, search.share(share::NEARLY_ALL).watched());
            let is_settled = provers.iter().any(|prover| {
                let task = &self.piece().task;
                let (decision, time) = timed(|| prover.decision(task, &question, round, &search));
                let is_settled = matches!(decision, Decision::Found(_) | Decision::Refuted(_));
                DECIDING.report(prover.name(), time, is_settled.into());
                match decision {
                    Decision::Found(code) => {
                        start::add(&mut self.plannings[0].piece, code, prover.name())
                    }
                    Decision::Refuted(refutation) => self.refutations.push(refutation),
                    Decision::Unfinished => is_hopeful = true,
                    Decision::TooLarge => {}
                }
                is_settled
            });
            self.is_cut |= search.has_struck();
            let list = if is_hopeful && !is_settled { &mut unfinished } else { &mut self.closed };
            list.push(question);
        }
        !unfinished.is_empty()
    }
}
