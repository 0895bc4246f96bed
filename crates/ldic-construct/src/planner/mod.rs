//! The planner: [`split`] a problem, [`generate`] a mixture of subcodes, [`round`] it to a code, and
//! [`prove`] how good that is. [`planning`] is the loop, and [`Effort`](crate::effort::Effort) says
//! how hard each step tries.

mod answers;
mod fields;
mod gap;
mod generate;
mod phases;
mod piece;
mod plan;
mod planning;
mod pool;
mod prove;
mod quantities;
mod round;
mod split;
mod target;
mod time_sharing;

use std::sync::{Arc, LazyLock};

use ldic_code::{Bounds, Budget, Code, LinearCode, Measure, Quantity, Tradeoff};
use ldic_field::{Field, Gf};
use ldic_graph::{Problem, Search};

use crate::{Design, DesignError, Goal, Request, Scheme, Task, schemes};
use fields::Ground;
pub(crate) use prove::ProofEffort;
use target::Target;

/// The fields that are worth a look where GF(2) leaves a gap: the next two, and one with long MDS
/// codes.
static OTHER_FIELDS: LazyLock<Vec<Gf>> =
    LazyLock::new(|| [3, 4, 256].into_iter().flat_map(Gf::new).collect());

/// Designs codes from a list of schemes.
///
/// When the deadline strikes, each call returns its best answer so far. Large problems use the
/// [threads](Search::with_threads) of the search.
pub struct Planner<F: Field> {
    grounds: Vec<Ground<F>>,
    schemes: Vec<Arc<dyn Scheme<F>>>,
}

impl<F: Field> Planner<F> {
    /// A planner with every built-in scheme, over one field.
    pub fn new(field: F) -> Self {
        Self { grounds: vec![Ground { field, starts: Vec::new() }], schemes: schemes::built_in() }
    }

    /// The same planner with one more scheme, which replaces any other of the same name.
    pub fn with_scheme(self, scheme: impl Scheme<F> + 'static) -> Self {
        self.with_shared_scheme(Arc::new(scheme))
    }

    /// [`with_scheme`](Self::with_scheme) for a scheme that other planners use too.
    pub fn with_shared_scheme(mut self, scheme: Arc<dyn Scheme<F>>) -> Self {
        self.schemes.retain(|other| other.name() != scheme.name());
        self.schemes.push(scheme);
        self
    }

    /// Its schemes.
    pub fn schemes(&self) -> impl Iterator<Item = &dyn Scheme<F>> {
        self.schemes.iter().map(Arc::as_ref)
    }

    /// The best code found for the request, with a lower bound for all codes.
    pub fn design(
        &self,
        problem: &Problem,
        request: &Request,
        search: &Search,
    ) -> Result<Design<F>, DesignError> {
        let schemes = match &request.scheme {
            Some(name) => vec![schemes::named(&self.schemes, name)?],
            None => self.schemes().collect(),
        };
        let (task, target) =
            (self.task(problem, request.clone(), search)?, Target::of(&request.goal));
        let (mut plannings, stopped) =
            fields::plan(task, &schemes, &self.grounds, target.clone(), search)?;
        answers::design(&mut plannings, &target, stopped, search)
    }

    fn task(
        &self,
        problem: &Problem,
        request: Request,
        search: &Search,
    ) -> Result<Task<F>, DesignError> {
        let mut starts = self.grounds.iter().flat_map(|ground| &ground.starts);
        if starts.any(|code| code.problem() != problem) {
            return Err(DesignError::Request("a start is a code for another problem".into()));
        }
        Task::within(problem, self.grounds[0].field.clone(), request, search)
    }
}

impl Planner<Gf> {
    /// The same planner, which also looks at GF(3), GF(4) and GF(256) where its own field leaves a gap.
    pub fn with_other_fields(mut self) -> Self {
        OTHER_FIELDS.iter().for_each(|field| _ = self.ground(field.clone()));
        self
    }

    /// The same planner with a valid code that its answers are never worse than. The code's field
    /// becomes one of the planner's, unless it is the prime field of the first.
    pub fn with_start(mut self, code: LinearCode) -> Self {
        let first = self.grounds[0].field.clone();
        let code = code.over(&first).unwrap_or(code);
        self.ground(code.field().clone()).starts.push(code);
        self
    }

    fn ground(&mut self, field: Gf) -> &mut Ground<Gf> {
        let at = self.grounds.iter().position(|known| known.field == field).unwrap_or_else(|| {
            self.grounds.push(Ground { field, starts: Vec::new() });
            self.grounds.len() - 1
        });
        &mut self.grounds[at]
    }

    /// Brackets the best rate at every locality between codes, over any of the planner's fields,
    /// and certificates.
    pub fn tradeoff(
        &self,
        problem: &Problem,
        measure: Measure,
        search: &Search,
    ) -> Result<Tradeoff, DesignError> {
        let (task, schemes) = (self.open_task(problem, search)?, Vec::from_iter(self.schemes()));
        let (plannings, stopped) =
            fields::plan(task, &schemes, &self.grounds, Target::Curve(measure), search)?;
        answers::tradeoff(plannings, measure, stopped, search)
    }

    /// An interval with its witness for each of these quantities. The min-rank is over the
    /// planner's first field, and the rate's code over any.
    pub fn bounds(
        &self,
        problem: &Problem,
        quantities: &[Quantity],
        search: &Search,
    ) -> Result<Bounds, DesignError> {
        let (task, schemes) = (self.open_task(problem, search)?, Vec::from_iter(self.schemes()));
        quantities::bounds(task, &schemes, &self.grounds, quantities, search)
    }

    /// The task with no budget, over any field.
    fn open_task(&self, problem: &Problem, search: &Search) -> Result<Task<Gf>, DesignError> {
        let request = Request::new(Goal::LeastRate(Budget::Unlimited));
        self.task(problem, Request { any_field: true, ..request }, search)
    }
}

/// [`Planner::tradeoff`] with the built-in schemes. With no `field`, the codes are binary except
/// where [another field](Planner::with_other_fields) does better.
pub fn tradeoff(
    problem: &Problem,
    measure: Measure,
    field: Option<&Gf>,
    search: &Search,
) -> Result<Tradeoff, DesignError> {
    let any = || Planner::new(Gf::BINARY).with_other_fields();
    field.cloned().map_or_else(any, Planner::new).tradeoff(problem, measure, search)
}

/// [`Planner::bounds`] with the built-in schemes, over one field.
pub fn bounds(
    problem: &Problem,
    field: &Gf,
    quantities: &[Quantity],
    search: &Search,
) -> Result<Bounds, DesignError> {
    Planner::new(field.clone()).bounds(problem, quantities, search)
}
