//! The whole trade-off: corners of the upper curve by intersecting tangents, and lines for the
//! lower curve wherever it is still below.

use itertools::Itertools;
use ldic_code::{Budget, Code, CodeDocument, Curve, Measure, Point, Rational, Tradeoff};
use ldic_field::{Field, Gf};
use ldic_graph::{Problem, Search};

use super::master::{Aim, Master};
use super::plan::Plan;
use super::prover::Method;
use super::workshop::Workshop;
use crate::{DesignError, Goal, Request, Task, schemes};

/// The fields that are tried where GF(2) leaves a gap, on problems up to this size.
const OTHER_FIELDS: [u64; 2] = [3, 4];
const LARGEST_IN_OTHER_FIELDS: usize = 8;

/// Brackets the best rate at every locality between codes and certificates.
///
/// With no `field`, the codes are binary except where GF(3) or GF(4) does better. Corners in
/// different fields still time-share, in the limit of long messages (Lemmas 15 and 16).
pub fn tradeoff(
    problem: &Problem,
    measure: Measure,
    field: Option<&Gf>,
    search: &Search,
) -> Result<Tradeoff, DesignError> {
    let schemes = schemes::built_in();
    let task = |field| Task::new(problem, field, Request::new(Goal::LeastRate(Budget::Unlimited)));
    let main = task(field.cloned().unwrap_or(Gf::BINARY))?;
    let mut workshop =
        Workshop::new(&main, schemes.iter().map(Box::as_ref).collect(), &search.share(0.4))?;
    if !main.is_small() {
        let plans = workshop.sample(measure, search);
        let codes = plans.iter().map(|plan| workshop.document(plan)).try_collect()?;
        return Ok(Tradeoff::new(problem.clone(), measure, codes, workshop.prover.certificates));
    }
    let others = OTHER_FIELDS
        .into_iter()
        .filter(|_| field.is_none() && main.order() <= LARGEST_IN_OTHER_FIELDS);
    let others: Vec<_> = others.flat_map(Gf::new).map(task).try_collect()?;
    // A field with a shorter code is tried before any proof is attempted, and the others last.
    let is_shorter = |other: &&Task<Gf>| {
        let binary = main.minrank(&search.share(0.1));
        binary.upper > binary.acyclic.len()
            && other.minrank(&search.share(0.1)).upper < binary.upper
    };
    let (shorter, rest): (Vec<_>, Vec<_>) = others.iter().partition(is_shorter);
    let mut codes = Vec::new();
    for other in shorter {
        codes.extend(codes_over(other, measure, &search.share(0.3))?);
    }
    let point = |found: &CodeDocument| Point {
        locality: measure.of(&found.code.localities()),
        rate: found.code.rate(),
    };
    let upper = workshop.bracket(
        measure,
        None,
        &codes.iter().map(point).collect_vec(),
        &search.share(0.95),
    );
    codes.splice(0..0, workshop.corner_codes(&upper, measure, &search.share(0.7))?);
    if upper != workshop.prover.curve(measure) {
        for other in rest.into_iter().take_while(|_| !search.is_over()) {
            codes.extend(codes_over(other, measure, &search.share(0.6))?);
        }
    }
    Ok(Tradeoff::new(problem.clone(), measure, codes, workshop.prover.certificates))
}

/// The corners of the upper curve over the task's field.
fn codes_over(
    task: &Task<Gf>,
    measure: Measure,
    search: &Search,
) -> Result<Vec<CodeDocument>, DesignError> {
    let schemes = schemes::built_in();
    let mut workshop =
        Workshop::new(task, schemes.iter().map(Box::as_ref).collect(), &search.share(0.6))?;
    let curve = workshop.upper_curve(measure, search);
    workshop.corner_codes(&curve, measure, search)
}

impl Workshop<'_, Gf> {
    fn document(&self, plan: &Plan) -> Result<CodeDocument, DesignError> {
        let mut document = CodeDocument::new(plan.code(&self.pool, self.task)?);
        document.scheme = Some(plan.schemes(&self.pool));
        Ok(document)
    }

    fn corner_codes(
        &mut self,
        curve: &Curve,
        measure: Measure,
        search: &Search,
    ) -> Result<Vec<CodeDocument>, DesignError> {
        // The programs are tiny, and the corners are lost without them, so they get a moment even
        // after the deadline.
        let grace = Search::new(search.seed()).with_time_limit(
            search.remaining().map_or(std::time::Duration::MAX, |left| left.max(GRACE)),
        );
        let code = |corner: &Point| {
            let budget = measure.at_most(corner.locality.clone());
            let plan = self.realise(
                Master::new(&self.pool, &Aim::Rate(budget.clone())),
                &budget,
                Plan::of_one(&self.pool, 0),
                &grace.share(0.5),
            );
            self.document(&self.plainest(plan, &budget, &grace))
        };
        curve.corners().iter().map(code).collect()
    }
}

const GRACE: std::time::Duration = std::time::Duration::from_millis(300);

impl<F: Field> Workshop<'_, F> {
    /// Narrows the gap between the curves, everywhere or around one locality, and returns the upper.
    /// `reached` holds points that codes outside the pool reach.
    pub(super) fn bracket(
        &mut self,
        measure: Measure,
        focus: Option<&Rational>,
        reached: &[Point],
        search: &Search,
    ) -> Curve {
        let mut upper = Curve::hull(
            self.upper_curve(measure, &search.share(0.5)).corners().iter().chain(reached).cloned(),
        );
        for method in [Method::Patterns, Method::Broadcast, Method::Queries, Method::Shared] {
            self.raise(
                method,
                &upper,
                measure,
                focus,
                &search.share(if method == Method::Broadcast { 0.3 } else { 0.9 }),
            );
            let lower = self.prover.curve(measure);
            let has_gap = |locality: &Rational| lower.at(locality) < upper.at(locality);
            if focus.map_or(lower == upper, |locality| !has_gap(locality)) {
                break;
            }
            if method >= Method::Queries {
                let known = self.pool.len();
                let gaps =
                    lower.corners().iter().map(|corner| &corner.locality).filter(|&at| has_gap(at));
                let budgets: Vec<_> = gaps.map(|at| measure.at_most(at.clone())).collect();
                self.search_vector_codes(&budgets, &search.share(0.5));
                if self.pool.len() > known {
                    upper = Curve::hull(
                        [upper, self.upper_curve(measure, search)]
                            .iter()
                            .flat_map(Curve::corners)
                            .cloned(),
                    );
                }
            }
        }
        upper
    }

    /// What the pool reaches by time-sharing. Between two points of it, the best mixture at the
    /// slope of their chord is either on the chord or a new point below it.
    fn upper_curve(&mut self, measure: Measure, search: &Search) -> Curve {
        let mut point = |aim: Aim, enough: Rational| {
            Some(self.optimise(&aim, &enough, &search.share(0.4))?.point)
        };
        let first = point(Aim::Rate(Budget::Max(Rational::ONE)), Rational::ZERO);
        let least = point(Aim::Rate(Budget::Unlimited), Rational::ZERO).map(|least| least.rate);
        let last = least.and_then(|rate| point(Aim::Locality(measure, rate), Rational::ZERO));
        let mut points: Vec<_> = first.into_iter().chain(last).collect();
        let mut chords: Vec<(_, _)> = points.iter().cloned().tuple_windows().collect();
        while let Some((left, right)) = chords.pop() {
            if left.locality < right.locality
                && let fall = left.fall_to(&right)
                && let Some(found) = point(Aim::Blend(measure, fall.clone()), Rational::ZERO)
                && &found.rate + &fall * &found.locality < &left.rate + &fall * &left.locality
            {
                points.push(found.clone());
                chords.extend([(left, found.clone()), (found, right)]);
            }
        }
        Curve::hull(
            points
                .into_iter()
                .chain([Point { locality: Rational::ONE, rate: self.pool.order.into() }]),
        )
    }

    /// Lifts the lower curve to the upper one, or to the method's own curve where that is lower.
    ///
    /// A line that touches a segment of the upper curve inside it proves all of it, so those points
    /// come first. The lower curve is as high as the method allows once it is so at every corner.
    fn raise(
        &mut self,
        method: Method,
        upper: &Curve,
        measure: Measure,
        focus: Option<&Rational>,
        search: &Search,
    ) {
        let Some(last) = upper.corners().last() else { return };
        self.prover.prove(method, &Budget::Unlimited, &last.rate, search);
        let middle = |(left, right): (&Point, &Point)| {
            Rational::simplest_between(&left.locality, &right.locality)
        };
        let middles: Vec<_> = upper.corners().iter().tuple_windows().map(middle).collect();
        let mut tried = Vec::new();
        loop {
            let lower = self.prover.curve(measure);
            let has_gap = |locality: &Rational| lower.at(locality) < upper.at(locality);
            let corners = lower.corners().iter().map(|corner| &corner.locality);
            let next = focus
                .into_iter()
                .chain(&middles)
                .chain(corners)
                .find(|&at| has_gap(at) && !tried.contains(at));
            let Some(locality) = next.filter(|_| focus.is_none_or(has_gap) && !search.is_over())
            else {
                return;
            };
            self.prove(
                method,
                &measure.at_most(locality.clone()),
                &upper.at(locality).unwrap_or_default(),
                search,
            );
            tried.push(locality.clone());
        }
    }

    /// Plans for a large problem at a few localities.
    fn sample(&mut self, measure: Measure, search: &Search) -> Vec<Plan> {
        let at = |quarters: u32| measure.at_most(Rational::ratio(quarters, 4));
        let budgets = [at(4), at(8), Budget::Unlimited, at(6), at(5)];
        let mut plans: Vec<Plan> = Vec::new();
        for (index, budget) in budgets.iter().enumerate() {
            let point =
                |plan: &Plan| Point { locality: measure.of(&plan.localities()), rate: plan.rate() };
            if index > 0
                && (search.is_over()
                    || Curve::hull(plans.iter().map(point)) == self.prover.curve(measure))
            {
                break;
            }
            plans.extend(
                self.least_rate(budget, &search.share(1.0 / (budgets.len() - index) as f64)),
            );
        }
        plans
    }
}
