//! Searches and checks. Each gives way to Ctrl-C.

use std::time::Duration;

use ldic::{
    Answer, Budget, Code, CodeDocument, Fields, Gf, Goal, Measure, Problem, Quantity, Request,
};
use ldic_code::Document as Content;
use ldic_core::Rational;
use pyo3::prelude::*;

use crate::document::{Document, quantity};
use crate::error::{bad_input, classified, no_answer};
use crate::threads;

/// Up to this many receivers and messages, most searches take a fraction of a millisecond.
const LARGEST_TINY: usize = 4;

type Outcome = Result<Answer<Content>, ldic::Error>;

/// A document, and the warnings about it.
type Found = (Document, Vec<String>);

/// The settings of one call.
#[pyclass(frozen, module = "ldic._native")]
pub(crate) struct Solver {
    solver: ldic::Solver,
    starts: Vec<Content>,
}

/// The keys of a dict that asks for a design.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Question {
    locality: Option<String>,
    avg_locality: Option<String>,
    localities: Option<Vec<Option<String>>>,
    rate: Option<String>,
    measure: String,
    max_subpackets: Option<usize>,
    uneven_parts: bool,
    whole_parts: bool,
    scheme: Option<String>,
}

/// The order of a field, or the word `any`.
#[derive(FromPyObject)]
pub(crate) enum Field {
    Order(u64),
    Word(String),
}

#[pymethods]
impl Solver {
    #[new]
    fn new(
        seconds: f64,
        seed: u64,
        threads: usize,
        field: Option<Field>,
        starts: Vec<PyRef<'_, Document>>,
    ) -> PyResult<Self> {
        let fields = match field {
            None => Fields::Usual,
            Some(Field::Order(order)) => Fields::Only(Gf::new(order).map_err(bad_input)?),
            Some(Field::Word(word)) if word == "any" => Fields::Any,
            Some(Field::Word(word)) => {
                return Err(bad_input(format_args!(
                    "a field is its order, such as 2, 3 or 256, or \"any\", and not {word:?}"
                )));
            }
        };
        let solver = ldic::Solver::new()
            .with_seed(seed)
            .with_time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
            .with_threads(threads)
            .with_fields(fields);
        Ok(Self { solver, starts: starts.iter().map(|start| Content::clone(&start.0)).collect() })
    }

    fn design(&self, py: Python<'_>, problem: &Document, question: Question) -> PyResult<Found> {
        let request = question.request(problem.0.problem())?;
        self.search(py, problem, request.max_subpackets.is_none(), move |solver, problem| {
            Ok(solver.design(problem, &request)?.map(|code| Content::Code(code.into())))
        })
    }

    fn tradeoff(
        &self,
        py: Python<'_>,
        problem: &Document,
        measure: &str,
        max_subpackets: Option<usize>,
    ) -> PyResult<Found> {
        let measure = self::measure(measure)?;
        self.search(py, problem, max_subpackets.is_none(), move |solver, problem| {
            let answer = match max_subpackets {
                Some(most) => solver.staircase(problem, measure, most),
                None => solver.tradeoff(problem, measure),
            };
            Ok(answer?.map(|curve| Content::Tradeoff(curve.into())))
        })
    }

    fn bounds(&self, py: Python<'_>, problem: &Document, only: Vec<String>) -> PyResult<Found> {
        let only: Vec<_> = only.iter().map(|name| quantity(name)).collect::<PyResult<_>>()?;
        let mut asked = Quantity::ALL.to_vec();
        asked.retain(|quantity| only.is_empty() || only.contains(quantity));
        self.search(py, problem, true, move |solver, problem| {
            Ok(solver.bounds(problem, &asked)?.map(|bounds| Content::Bounds(bounds.into())))
        })
    }

    /// The reason that the document is invalid, if it is.
    fn refutation(
        &self,
        py: Python<'_>,
        document: &Document,
        exhaustive: bool,
    ) -> PyResult<Option<String>> {
        let content = document.0.clone();
        let check =
            if exhaustive { ldic_verify::document_exhaustively } else { ldic_verify::document };
        // `Solver::verify` ignores the switch, and would go on after Ctrl-C.
        self.run(py, move |solver| {
            match check(&content, &solver.switch().with_time_limit(solver.time_to_verify())) {
                Ok(()) => Ok(None),
                Err(failure) if failure.is_refutation() => Ok(Some(failure.to_string())),
                Err(failure) => Err(no_answer(format_args!("no verdict: {failure}"))),
            }
        })
    }

    /// A valid code with the fewest queries found, and whether they are proven fewest.
    fn smallest_queries(&self, py: Python<'_>, code: &Document) -> PyResult<(Document, bool)> {
        let code = code.code()?.clone();
        let (sparsest, is_proven) =
            self.run(py, |solver| solver.smallest_queries(code).map_err(classified))?;
        Ok((sparsest.into(), is_proven))
    }

    /// The best that is known beside a valid code, as JSON.
    fn compare(&self, py: Python<'_>, code: &Document) -> PyResult<String> {
        let code = code.code()?.clone();
        self.run(py, move |solver| {
            Ok(ldic_code::to_json(&solver.compare(&code).map_err(classified)?))
        })
    }
}

impl Solver {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(ldic::Solver) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let solver = self.solver.clone();
        threads::run(py, solver.switch().clone(), || work(solver))
    }

    /// `has_short_codes` says that a stopped search of a tiny problem has little left to do.
    fn search(
        &self,
        py: Python<'_>,
        problem: &Document,
        has_short_codes: bool,
        find: impl Fn(&ldic::Solver, &Problem) -> Outcome + Send + Sync + 'static,
    ) -> PyResult<Found> {
        let (problem, starts) = (problem.0.problem().clone(), self.starts.clone());
        if let Some(index) = starts.iter().position(|start| *start.problem() != problem) {
            return Err(bad_input(format_args!("start {} is for another problem", index + 1)));
        }
        let is_tiny = problem.receiver_count().max(problem.message_count()) <= LARGEST_TINY;
        if is_tiny && has_short_codes && starts.is_empty() {
            // Setting the seed gives the attempt a switch of its own.
            let solver = self.solver.clone().with_seed(self.solver.switch().seed());
            if let Some(outcome) =
                threads::attempt(py, solver.switch(), || find(&solver, &problem))?
            {
                return found(outcome);
            }
        }
        self.run(py, move |solver| {
            let solver = starts.into_iter().try_fold(solver, ldic::Solver::with_start);
            found(solver.and_then(|solver| find(&solver, &problem)))
        })
    }
}

impl Question {
    fn request(self, problem: &Problem) -> PyResult<Request> {
        let number = |name, text: &str| {
            text.parse::<Rational>().map_err(|error| bad_input(format_args!("{name}: {error}")))
        };
        let measure = measure(&self.measure)?;
        if measure != Measure::Max && self.rate.is_none() {
            return Err(bad_input(
                "measure goes with rate; a budget on the average is avg_locality",
            ));
        }
        let goal = match (self.locality, self.avg_locality, self.localities, self.rate) {
            (None, None, None, None) => Goal::LeastRate(Budget::Unlimited),
            (Some(limit), None, None, None) => {
                Goal::LeastRate(Budget::Max(number("locality", &limit)?))
            }
            (None, Some(limit), None, None) => {
                Goal::LeastRate(Budget::Average(number("avg_locality", &limit)?))
            }
            (None, None, Some(limits), None) => {
                let limit = |text: &Option<String>| {
                    text.as_ref().map(|text| number("localities", text)).transpose()
                };
                let limits: Vec<_> = limits.iter().map(limit).collect::<PyResult<_>>()?;
                Goal::LeastRate(Budget::for_some(problem, limits))
            }
            (None, None, None, Some(rate)) => Goal::least_locality(measure, number("rate", &rate)?),
            _ => {
                return Err(bad_input(
                    "give only one of locality, avg_locality, localities and rate",
                ));
            }
        };
        let mut request = Request::new(goal);
        (request.max_subpackets, request.scheme) = (self.max_subpackets, self.scheme);
        (request.uneven_parts, request.whole_parts) = (self.uneven_parts, self.whole_parts);
        Ok(request)
    }
}

fn measure(name: &str) -> PyResult<Measure> {
    serde_json::from_value(name.into())
        .map_err(|_| bad_input(format_args!("the measure is \"max\" or \"avg\", and not {name:?}")))
}

fn found(outcome: Outcome) -> PyResult<Found> {
    let answer = outcome.map_err(classified)?;
    let dropped =
        "a lower bound is left out, as its proof could not be checked within the time limit";
    let better = answer.over_other_field.iter().map(|CodeDocument { code, .. }| {
        let (order, rate, locality) = (code.field().size(), code.rate(), code.locality());
        format!("field={order} does better: rate {rate} at locality {locality}")
    });
    let warnings = answer.has_dropped_proofs.then(|| dropped.into()).into_iter().chain(better);
    let warnings = warnings.collect();
    Ok((answer.document.into(), warnings))
}
