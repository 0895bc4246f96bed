//! One code for one goal.

use ldic_code::{Budget, Code, Measure, Rational};
use ldic_field::Field;
use ldic_graph::Search;

use super::master::{Aim, Master};
use super::plan::{Plan, best};
use super::prover::Method;
use super::workshop::{LARGEST_MIXED, Workshop};
use crate::task::{MOST_SUBPACKETS, PRACTICAL_SUBPACKETS};
use crate::{Design, DesignError, Goal, Mixing, Scheme, Task};

pub(super) fn design<F: Field>(
    task: &Task<F>,
    schemes: Vec<&dyn Scheme<F>>,
    search: &Search,
) -> Result<Design<F>, DesignError> {
    let mut workshop = Workshop::new(task, schemes, &search.share(listing_share(task)))?;
    let plan = match task.goal() {
        Goal::LeastRate(Budget::Unlimited) => {
            let shortest = workshop.least_rate(&Budget::Unlimited, &search.share(0.7));
            let rate = shortest.as_ref().map(Plan::rate);
            best(
                shortest
                    .into_iter()
                    .chain(rate.and_then(|rate| workshop.least_locality(&rate, search))),
                task.goal(),
            )
        }
        Goal::LeastRate(budget) => workshop.least_rate(budget, search),
        Goal::LeastLocality(rate) => workshop.least_locality(rate, search),
    };
    workshop.finish(plan, search)
}

/// The share of the time that schemes get to list their codes. Most of it goes to the fractional
/// colouring, which the design of a large problem rests on if it has just one budget to meet.
fn listing_share<F: Field>(task: &Task<F>) -> f64 {
    let one_budget = matches!(task.goal(), Goal::LeastRate(budget) if *budget != Budget::Unlimited);
    if one_budget && !task.is_small() && task.order() <= LARGEST_MIXED { 0.7 } else { 0.45 }
}

/// The code of least rate with every scheme, whatever its locality.
pub(crate) fn least_rate<F: Field>(
    task: &Task<F>,
    search: &Search,
) -> Result<Design<F>, DesignError> {
    let schemes = crate::schemes::built_in();
    let mut workshop = Workshop::new(
        task,
        schemes.iter().map(Box::as_ref).collect(),
        &search.share(listing_share(task)),
    )?;
    let plan = workshop.least_rate(&Budget::Unlimited, search);
    workshop.finish(plan, search)
}

impl<F: Field> Workshop<'_, F> {
    /// The most parts for a plan that is not proven optimal.
    pub(super) fn practical_parts(&self) -> usize {
        let limited = self.task.request.max_subpackets.is_none()
            && !self.task.is_small()
            && self.mixing() != Mixing::Whole;
        self.most_parts().min(if limited { PRACTICAL_SUBPACKETS } else { MOST_SUBPACKETS })
    }

    pub(super) fn is_optimal(&self, plan: &Plan, goal: &Goal) -> bool {
        let is_leftmost =
            || self.prover.curve(Measure::Max).locality_for(&plan.rate()) == Some(plan.locality());
        match goal {
            Goal::LeastRate(Budget::Unlimited) => {
                plan.rate() == self.prover.at(&Budget::Unlimited) && is_leftmost()
            }
            Goal::LeastRate(budget) => plan.rate() == self.prover.at(budget),
            Goal::LeastLocality(rate) => {
                self.prover.curve(Measure::Max).locality_for(rate) == Some(plan.locality())
            }
        }
    }

    pub(super) fn best_whole(&self, goal: &Goal) -> Option<Plan> {
        best(
            self.whole_plans()
                .filter(|plan| plan.parts <= self.practical_parts() || self.is_optimal(plan, goal)),
            goal,
        )
    }

    pub(super) fn least_rate(&mut self, budget: &Budget, search: &Search) -> Option<Plan> {
        let goal = Goal::LeastRate(budget.clone());
        let whole = self.best_whole(&goal)?;
        self.prover.prove(Method::Patterns, budget, &whole.rate(), &search.share(0.2));
        let enough = self.prover.at(budget);
        if self.mixing() == Mixing::Whole
            || whole.rate() <= enough && (whole.parts == 1 || !self.task.is_small())
        {
            return Some(whole);
        }
        let mut plans = vec![whole];
        if !self.task.is_small() {
            let share = if self.pool.order > LARGEST_MIXED { 1.0 } else { 0.1 };
            plans.extend(self.packed_plan(
                budget,
                self.practical_parts(),
                &enough,
                &search.share(share),
            ));
        }
        let mut start = best(plans, &goal)?;
        if self.pool.order > LARGEST_MIXED || start.rate() <= enough && !self.task.is_small() {
            return Some(start);
        }
        if !self.task.is_small() && !self.task.has_one_scheme() {
            // Cliques and rings come first, so that a wider budget starts from all that locality 1
            // would give. While cliques still improve, they gain more than any other code does.
            let settled = self.task.colouring(search).is_optimal();
            let first = search.share(if settled { 0.4 } else { 1.0 });
            let cliques = self.generate(
                &Aim::Rate(Budget::Max(Rational::ONE)),
                &self.prover.at(&Budget::Max(Rational::ONE)),
                &first.share(0.4),
            );
            let rounded = cliques
                .map(|master| self.rounded_plans(&master, budget, self.practical_parts(), &first));
            start = best(rounded.into_iter().flatten().chain([start]), &goal)?;
            if start.rate() <= enough || !settled {
                return Some(start);
            }
        }
        let aim = Aim::Rate(budget.clone());
        let Some(mut master) = self.generate(&aim, &enough, &search.share(0.6)) else {
            return Some(start);
        };
        if self.task.is_small()
            && let Some(mixture) = master.mixture(&self.pool, search)
        {
            self.settle(budget, &mixture.point.rate, &search.share(0.8));
            master.sync(&self.pool);
        }
        Some(self.realise(master, budget, start, search))
    }

    /// The best plan within the budget that the master leads to, or else `start`.
    pub(super) fn realise(
        &mut self,
        mut master: Master,
        budget: &Budget,
        start: Plan,
        search: &Search,
    ) -> Plan {
        let goal = Goal::LeastRate(budget.clone());
        let cost = master.simplex.solve(&search.share(0.3)).ok();
        let mixture = cost.and_then(|_| master.mixture(&self.pool, &search.share(0.1)));
        let exact = mixture.and_then(|mixture| {
            let most = if mixture.point.rate == self.prover.at(budget) {
                self.most_parts()
            } else {
                self.practical_parts()
            };
            self.exact_plan(
                &master,
                &mixture,
                budget,
                most,
                &search.share(if self.task.is_small() { 1.0 } else { 0.2 }),
            )
        });
        let done =
            exact.as_ref().is_some_and(|plan| self.task.is_small() || self.is_optimal(plan, &goal));
        let rounded = if done || self.task.is_small() {
            Vec::new()
        } else {
            self.rounded_plans(&master, budget, self.practical_parts(), search)
        };
        let plan =
            best(exact.into_iter().chain(rounded).chain([start.clone()]), &goal).unwrap_or(start);
        match cost.filter(|_| !done) {
            Some(cost) => {
                self.capped_plan(&master, cost, budget, self.practical_parts(), plan, search)
            }
            None => plan,
        }
    }

    /// Works on the gap between a rate that mixtures reach and the lower bound, from both sides.
    pub(super) fn settle(&mut self, budget: &Budget, rate: &Rational, search: &Search) {
        let last = if self.task.has_one_scheme() { Method::Broadcast } else { Method::Queries };
        for method in [Method::Patterns, Method::Broadcast, Method::Queries]
            .into_iter()
            .filter(|&method| method <= last)
        {
            self.prove(method, budget, rate, &search.share(0.5));
        }
        if self.task.has_one_scheme() || self.prover.at(budget) >= *rate {
            return;
        }
        match budget {
            Budget::Max(locality) => _ = self.bracket(Measure::Max, Some(locality), &[], search),
            Budget::Average(locality) => {
                _ = self.bracket(Measure::Average, Some(locality), &[], search)
            }
            _ => {
                self.search_vector_codes(std::slice::from_ref(budget), &search.share(0.4));
                let reached =
                    self.optimise(&Aim::Rate(budget.clone()), &self.prover.at(budget), search);
                self.prover.prove(
                    Method::Shared,
                    budget,
                    reached.as_ref().map_or(rate, |mixture| &mixture.point.rate),
                    search,
                );
            }
        }
    }

    fn finish(&mut self, plan: Option<Plan>, search: &Search) -> Result<Design<F>, DesignError> {
        let Some(plan) = plan else { return Err(self.no_code(search)) };
        let plan = match self.task.goal() {
            Goal::LeastRate(budget) => self.plainest(plan, budget, search),
            Goal::LeastLocality(_) => self.plainest(plan, &Budget::Unlimited, search),
        };
        let code = plan.code(&self.pool, self.task)?;
        let budget = match self.task.goal() {
            Goal::LeastRate(budget) => budget.clone(),
            Goal::LeastLocality(_) => Budget::Max(code.locality()),
        };
        self.prover.prove(Method::Patterns, &budget, &code.rate(), search);
        let scheme = if self.task.has_one_scheme() {
            self.schemes[0].name().into()
        } else {
            plan.schemes(&self.pool)
        };
        Ok(Design {
            code,
            scheme,
            lower_bound: self.prover.at(&budget),
            certificate: self.prover.best(&budget).clone(),
            budget,
        })
    }

    fn no_code(&mut self, search: &Search) -> DesignError {
        let source = if self.task.has_one_scheme() {
            format!("the scheme {} has", self.schemes[0].name())
        } else {
            "the search found".into()
        };
        let limit = self
            .task
            .request
            .max_subpackets
            .map_or(String::new(), |most| format!(" with at most {most} subpackets"));
        let Goal::LeastLocality(rate) = self.task.goal() else {
            let nearest = self.whole_plans().map(|plan| plan.locality()).min();
            let hint = nearest
                .map_or(String::new(), |locality| format!(": its least locality is {locality}"));
            return DesignError::NoCode(format!("{source} no code within the budget{limit}{hint}"));
        };
        self.prover.prove(Method::Broadcast, &Budget::Unlimited, &self.pool.order.into(), search);
        DesignError::NoCode(match self.prover.at(&Budget::Unlimited) {
            bound if bound > *rate => {
                format!("no code has rate {rate} or less: every code needs at least {bound}")
            }
            bound => format!(
                "{source} no code of rate {rate} or less{limit}; the lower bound is {bound}"
            ),
        })
    }
}
