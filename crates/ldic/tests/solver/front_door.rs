//! Added schemes, starts, fields, and how a search ends.

use std::sync::LazyLock;
use std::time::Duration;

use ldic::ldic_code::Document;
use ldic::{
    Budget, Code, CodeDocument, Error, Fields, Gf, Goal, Inapplicable, LinearCode, Measure,
    Quantity, Request, Scheme, Search, Solver, Stop, Subcode, Task,
};

use crate::{corners, design, number, problem, solver, within};

/// Its min-rank is 3 over GF(2), and 2 over GF(3).
const TERNARY: &str = "(1|2,3,4,5),(2|1,3,4,5),(3|1,2,4,6),(4|1,5,6),(5|2,3,6),(6|1,2,3,4)";

struct Added(fn(&Task<Gf>) -> Subcode<Gf>);

impl Scheme<Gf> for Added {
    fn name(&self) -> &'static str {
        "added"
    }

    fn summary(&self) -> &'static str {
        "whatever the test needs"
    }

    fn subcodes(&self, task: &Task<Gf>, _: &Search) -> Result<Vec<Subcode<Gf>>, Inapplicable> {
        Ok(vec![self.0(task)])
    }
}

fn errors(solver: &Solver, text: &str) -> [Option<Error>; 3] {
    let problem = problem(text);
    [
        solver.design(&problem, &Request::new(within("2"))).err(),
        solver.tradeoff(&problem, Measure::Max).err(),
        solver.bounds(&problem, &[Quantity::Rate]).err(),
    ]
}

#[test]
fn an_added_scheme_reaches_every_call_and_its_faults_reach_no_user() {
    let one_sum =
        Added(|task| Subcode::clique(task.field(), &Vec::from_iter(0..task.digraph().order())));
    let (lying, panicking) =
        (solver().with_scheme(one_sum), solver().with_scheme(Added(|_| panic!())));
    for text in ["cycle:4", "cycle:20"] {
        for error in errors(&lying, text) {
            assert!(matches!(error, Some(Error::Rejected(_))), "{text}: {error:?}");
        }
        assert_eq!(errors(&panicking, text), [const { Some(Error::Panicked) }; 3]);
    }
}

fn written(text: &str, field: u64, symbols: &str) -> LinearCode {
    let code = LinearCode::from_notation(problem(text), Gf::new(field).unwrap(), symbols).unwrap();
    solver().smallest_queries(code).unwrap().0.code
}

fn starting(solver: Solver, code: &LinearCode) -> Result<Solver, Error> {
    solver.with_start(Document::Code(CodeDocument::new(code.clone()).into()))
}

#[test]
fn a_start_is_kept_even_with_no_time_and_joins_a_curve() {
    // With y_j = x_j[1] + x_{j−1}[2], the sums y_j + y_{j+1} have rate 3.
    let y = |j: usize| format!("x{}[1] + x{}[2]", j % 7 + 1, (j + 6) % 7 + 1);
    let symbols = Vec::from_iter((0..6).map(|j| format!("{} + {}", y(j), y(j + 1)))).join(", ");
    let code = written("circulant:7:1,2,6", 2, &symbols);
    let hurried = starting(Solver::new().with_time_limit(Duration::ZERO), &code).unwrap();
    let request = Request::new(Goal::LeastRate(Budget::Unlimited));
    for fields in [Fields::Usual, Fields::Only(Gf::new(256).unwrap())] {
        let answer = hurried.clone().with_fields(fields).design(code.problem(), &request).unwrap();
        assert_eq!(answer.document.code.rate(), 3.into());
    }
    let curve = hurried.tradeoff(code.problem(), Measure::Max).unwrap().document;
    assert_eq!(curve.upper.last().unwrap().rate, 3.into());
}

#[test]
fn a_start_must_be_valid_and_fit_the_problem_and_the_field() {
    let code = written("cycle:3", 3, "x1 + x2, x1 + x3");
    let request = Request::new(within("2"));
    let started = starting(solver(), &code).unwrap();
    let other = started.design(&problem("cycle:4"), &request).unwrap_err();
    assert_eq!(other.to_string(), "a start is a code for another problem");
    let binary = started.with_fields(Fields::Only(Gf::BINARY)).design(code.problem(), &request);
    assert_eq!(binary.unwrap_err().to_string(), "a start is over GF(3), but the field is GF(2)");
    let unread = code.with_queries(vec![Vec::new(); 3]).unwrap();
    assert!(matches!(starting(solver(), &unread), Err(Error::Start(_))));
}

#[test]
fn a_code_is_compared_with_the_best_at_its_locality_and_at_its_rate() {
    let best = solver().compare(&written("cycle:3", 2, "x1 + x2, x1 + x3")).unwrap();
    assert_eq!([best.rate, best.rate_lower_bound], ["2", "2"].map(number));
    assert_eq!([best.locality, best.locality_lower_bound], ["4/3", "4/3"].map(number));
}

#[test]
fn another_field_is_named_or_used_where_it_does_better() {
    let (problem, mut request) = (problem(TERNARY), Request::new(within("2")));
    request.max_subpackets = Some(1);
    let binary = solver().design(&problem, &request).unwrap();
    let better = binary.over_other_field.unwrap().code;
    assert_eq!((binary.document.code.rate(), binary.document.code.field().size()), (3.into(), 2));
    assert_eq!((better.rate(), better.field().size()), (2.into(), 3));
    let any = solver().with_fields(Fields::Any).design(&problem, &request).unwrap().document;
    assert_eq!((any.code.rate(), any.stopped), (2.into(), Some(Stop::Proven)));
}

#[test]
fn an_answer_says_why_the_search_stopped() {
    let vector = problem("circulant:5:1,2");
    let proven = design(&vector, within("13/10"));
    assert_eq!((proven.code.rate(), proven.stopped), (3.into(), Some(Stop::Proven)));

    let mut scalar = Request::new(within("4/3"));
    scalar.max_subpackets = Some(1);
    let limited = solver().design(&problem("cycle:3"), &scalar).unwrap().document;
    assert_eq!((limited.code.rate(), limited.stopped), (3.into(), Some(Stop::Proven)));

    let mut named = Request::new(within("4/3"));
    named.scheme = Some("fractional-colouring".into());
    let limited = solver().design(&problem("cycle:3"), &named).unwrap().document;
    assert_eq!((limited.code.rate(), limited.stopped), (3.into(), Some(Stop::Methods)));

    let stopped = solver();
    stopped.switch().stop();
    let curve = stopped.tradeoff(&vector, Measure::Max).unwrap().document;
    assert_eq!((curve.exact, curve.stopped), (false, Some(Stop::Time)));
    assert!(corners(&curve.upper_curve()).starts_with("(1, 5)"));
}

#[test]
fn a_search_with_no_deadline_can_be_stopped_under_way() {
    static SOLVER: LazyLock<Solver> = LazyLock::new(solver);
    let stopping = Added(|task| {
        SOLVER.switch().stop();
        Subcode::clique(task.field(), &[0])
    });
    let answer =
        SOLVER.clone().with_scheme(stopping).tradeoff(&problem("circulant:5:1,2"), Measure::Max);
    assert_eq!(answer.unwrap().document.stopped, Some(Stop::Time));
}

#[test]
fn the_quantities_keep_their_order_however_soon_the_search_ends() {
    use Quantity::{Chromatic, FractionalChromatic, Mais, Minrank, Rate};

    for (family, limit) in
        [("random:60:0.5:1", 0), ("random:90:0.3:2", 40), ("random:40:0.7:3", 150)]
    {
        let solver = Solver::new().with_time_limit(Duration::from_millis(limit));
        let bounds = solver.bounds(&problem(family), Quantity::ALL).unwrap().document.bounds;
        for ascending in
            [[Mais, Rate, Minrank, Chromatic], [Mais, Rate, FractionalChromatic, Chromatic]]
        {
            assert!(ascending.map(|quantity| &bounds[&quantity].lower).is_sorted(), "{family}");
            assert!(ascending.map(|quantity| &bounds[&quantity].upper).is_sorted(), "{family}");
        }
    }
}
