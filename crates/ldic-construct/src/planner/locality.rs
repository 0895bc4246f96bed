//! The least locality at a given rate.

use ldic_code::{Budget, Measure, Rational};
use ldic_field::Field;
use ldic_graph::Search;

use super::master::Aim;
use super::plan::{Plan, best};
use super::workshop::Workshop;
use crate::{Goal, Mixing};

impl<F: Field> Workshop<'_, F> {
    pub(super) fn least_locality(&mut self, rate: &Rational, search: &Search) -> Option<Plan> {
        let goal = Goal::LeastLocality(rate.clone());
        let whole = self.best_whole(&goal);
        if self.mixing() == Mixing::Whole
            || !self.task.is_small()
                && whole.as_ref().is_some_and(|plan| self.is_optimal(plan, &goal))
        {
            return whole;
        }
        if !self.task.is_small() {
            return self.least_locality_by_bisection(rate, whole, search);
        }
        self.generate(&Aim::Rate(Budget::Unlimited), rate, &search.share(0.2));
        let aim = Aim::Locality(Measure::Max, rate.clone());
        let mut locality = self
            .optimise(&aim, &Rational::ZERO, &search.share(0.3))
            .map(|mixture| mixture.point.locality);
        if let Some(reached) = &locality {
            let known = self.pool.len();
            // The bound that shows a locality to be least lies just before it.
            let before = Rational::simplest_between(&(reached - Rational::ratio(1, 20)), reached)
                .max(Rational::ONE);
            if let Some(mixture) = self.optimise(
                &Aim::Rate(Budget::Max(before.clone())),
                &Rational::ZERO,
                &search.share(0.2),
            ) {
                self.settle(&Budget::Max(before), &mixture.point.rate, &search.share(0.6));
            }
            if self.pool.len() > known {
                locality = self
                    .optimise(&aim, &Rational::ZERO, &search.share(0.3))
                    .map(|mixture| mixture.point.locality)
                    .or(locality);
            }
        }
        let Some(locality) = locality else { return whole };
        let exact = self
            .least_rate(&Budget::Max(locality.clone()), &search.share(0.5))
            .filter(|plan| plan.rate() <= *rate);
        if exact.is_some() {
            return best(exact.into_iter().chain(whole), &goal);
        }
        let found = self.capped_locality_plan(
            rate,
            &locality,
            self.practical_parts(),
            whole,
            &search.share(0.7),
        )?;
        best(
            self.least_rate(&Budget::Max(found.locality()), search).into_iter().chain([found]),
            &goal,
        )
    }

    fn least_locality_by_bisection(
        &mut self,
        rate: &Rational,
        mut found: Option<Plan>,
        search: &Search,
    ) -> Option<Plan> {
        const STEPS: usize = 6;
        let goal = Goal::LeastLocality(rate.clone());
        let mut low = self.prover.curve(Measure::Max).locality_for(rate)?;
        if found.is_none() && *self.task.goal() == goal {
            found = best(self.least_rate(&Budget::Unlimited, &search.share(0.3)), &goal);
        }
        for step in (0..STEPS).take_while(|_| !search.is_over()) {
            let high = found.as_ref().map_or(Rational::from(self.pool.order), Plan::locality);
            let third = (&high - &low) / Rational::from(3);
            let locality = match step {
                _ if high <= low => break,
                0 => low.clone(),
                _ => Rational::simplest_between(&(&low + &third), &(&high - &third))
                    .min(&low + Rational::ONE),
            };
            match best(
                self.least_rate(
                    &Budget::Max(locality.clone()),
                    &search.share(1.0 / (STEPS - step) as f64),
                ),
                &goal,
            ) {
                Some(plan) => found = Some(plan),
                None => low = locality,
            }
        }
        found
    }
}
