//! General demands: many wants, shared wants and unequal sizes.

use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use ldic::ldic_graph::{Demand, Message};
use ldic::{
    Budget, Code, Document, Fields, Gf, Goal, Measure, Problem, Quantity, Rational, Request, Solver,
};

use crate::{corners, design, number, problem, solver, within};

fn sized(text: &str, sizes: &[u64]) -> Problem {
    problem(text).with_sizes(sizes.to_vec()).unwrap()
}

#[test]
fn the_reference_curves_come_out() {
    for (problem, expected) in [
        (problem("(1,2|3),(1,3|2),(2,3|1)"), "(1, 2)"),
        (problem("(1|2),(1|3),(2|1),(3|2)"), "(1, 3) (4/3, 2)"),
        (problem("(1|2),(2|3),(3,4|1)"), "(1, 4) (5/4, 3)"),
        (problem("(1|2),(2,3|4),(3,4|1)"), "(1, 4) (6/5, 3)"),
        (sized("cycle:3", &[3, 2, 1]), "(1, 6) (7/6, 5)"),
        (sized("(1|2),(2|3),(1,2|3),(3|1)", &[2, 3, 4]), "(1, 9) (11/9, 7)"),
    ] {
        let curve = solver().tradeoff(&problem, Measure::Max).unwrap().document;
        assert_eq!((corners(&curve.lower), curve.exact), (expected.into(), true));
    }
}

/// Scalar codes need rate 3 here. With two parts, `x1[1] + x2[1]`, `x1[1] + x3[1]` and
/// `x2[1] + x3[2]` leave only `x1[2]` and `x2[2]` to send.
#[test]
fn a_vector_code_beats_every_scalar_one_at_locality_one() {
    let found = design(&problem("(1|2),(1|3),(2|3),(2,3|1)"), within("1"));
    assert_eq!((found.code.rate(), found.lower_bound), (number("5/2"), Some(number("5/2"))));
}

fn choose(n: usize, k: usize) -> usize {
    (0..n).combinations(k).count()
}

fn shuffled(problem: &Problem, rng: &mut Rng) -> Problem {
    let mut names = (0..problem.message_count()).collect_vec();
    rng.shuffle(&mut names);
    let renamed = |list: &[Message]| {
        list.iter().map(|message| Message::new(names[message.index()])).collect_vec()
    };
    let demand = |demand: &Demand| Demand::new(renamed(demand.wants()), renamed(demand.knows()));
    let mut demands = problem.demands().iter().map(demand).collect_vec();
    rng.shuffle(&mut demands);
    let sizes = vec![problem.size(Message::new(0)).clone(); names.len()];
    Problem::new(names.len(), demands).unwrap().with_sizes(sizes).unwrap()
}

#[test]
fn caching_reaches_the_known_rates_in_any_numbering() {
    let mut rng = Rng::with_seed(1);
    for (users, cached) in (2..=10).flat_map(|users| (0..users).map(move |cached| (users, cached)))
    {
        let problem = shuffled(&problem(&format!("caching:{users}:{cached}")), &mut rng);
        let rate = design(&problem, within("1")).code.rate();
        assert_eq!(rate, Rational::ratio(users - cached, cached + 1), "{users}:{cached}");
    }
    for (users, cached, files) in [(4, 1, 2), (5, 2, 2), (6, 2, 3), (6, 3, 1), (10, 4, 4)] {
        let asked = (0..users).map(|user| user % files + 1).join(",");
        let problem = shuffled(&problem(&format!("caching:{users}:{cached}:{asked}")), &mut rng);
        let mut request = Request::new(within("1"));
        request.scheme = Some("demand-sums".into());
        let rate =
            |request: &Request| solver().design(&problem, request).unwrap().document.code.rate();
        assert!(rate(&request) <= Rational::ratio(users - cached, cached + 1));
        request.goal = Goal::LeastRate(Budget::Unlimited);
        let symbols = choose(users, cached + 1) - choose(users - files, cached + 1);
        assert_eq!(rate(&request), Rational::ratio(symbols, choose(users, cached)), "{asked}");
    }
}

#[test]
fn retransmission_sends_what_the_unluckiest_receiver_lost() {
    let problem = problem("losses:200:200:0.05:1");
    let most = problem.demands().iter().map(|demand| demand.wants().len()).max().unwrap();
    let solver = solver().with_fields(Fields::Only(Gf::new(256).unwrap()));
    let found = solver.design(&problem, &Request::new(within("1"))).unwrap().document;
    assert_eq!((found.code.rate(), found.lower_bound), (most.into(), Some(most.into())));

    // No two receivers' losses can share a sum, but two MDS symbols serve all six pairs.
    let pairs = crate::problem("(1,2|3,4),(1,3|2,4),(1,4|2,3),(2,3|1,4),(2,4|1,3),(3,4|1,2)");
    let mut scalar = Request::new(within("1"));
    scalar.max_subpackets = Some(1);
    let binary = crate::solver().design(&pairs, &scalar).unwrap();
    let better = binary.over_other_field.unwrap().code;
    assert_eq!((binary.document.code.rate(), better.rate()), (3.into(), 2.into()));
}

#[test]
fn each_scheme_keeps_its_promise_on_general_demands() {
    for (scheme, problem, locality, rate) in [
        // Each receiver lacks two of three messages, which one MDS code serves and no sum does.
        ("audience", problem("(1,2|3),(1,3|2),(2,3|1)"), "1", "2"),
        // Everyone lacks a third of 3,000,003.
        (
            "audience",
            sized("(1|2,3,4),(2|1,3,4),(3,4|1,2)", &[1_000_001, 1_000_001, 1_000_000, 1]),
            "1",
            "1000001",
        ),
        ("demand-sums", problem("caching:5:2:1,1,1,2,2"), "1", "1"),
        ("demand-search", problem("(1|2),(2,3|4),(3,4|1)"), "6/5", "3"),
        // The paper's schemes work on the digraph of the messages.
        ("cycle", sized("cycle:3", &[3, 2, 1]), "7/6", "5"),
    ] {
        let mut request = Request::new(within(locality));
        request.scheme = Some(scheme.into());
        let solver = solver().with_fields(Fields::Only(Gf::new(256).unwrap()));
        let found = solver.design(&problem, &request).unwrap().document;
        assert_eq!(found.code.rate(), number(rate), "{scheme} on {problem}");
    }
}

fn random_problem(rng: &mut Rng) -> Problem {
    let (messages, mut demands) = (rng.usize(1..=6), Vec::<Demand>::new());
    for _ in 0..rng.usize(1..=4) {
        let first = rng.usize(..messages);
        let roles = (0..messages)
            .map(|message| if message == first { 0 } else { rng.usize(..5) })
            .collect_vec();
        let with =
            |role: fn(&usize) -> bool| roles.iter().positions(role).map(Message::new).collect_vec();
        let new = Demand::new(with(|&role| role == 0), with(|&role| role > 1));
        demands.push(demands.last().filter(|_| rng.usize(..6) == 0).cloned().unwrap_or(new));
    }
    let choices: &[&str] = match rng.usize(..5) {
        0 => &["1"],
        1 => &["0", "1", "2", "3"],
        2 => &["1000003", "999983", "7", "0"],
        3 => &["1e40", "3", "1/7", "123456789012345678901234567891"],
        _ => &["1/2", "1/3", "5/7", "0"],
    };
    let sizes = (0..messages).map(|_| choices[rng.usize(..choices.len())]).collect_vec();
    Problem::new(messages, demands).unwrap().with_spelt_sizes(sizes).unwrap()
}

#[test]
fn every_request_gets_a_code_that_keeps_to_it_and_is_no_longer_than_no_coding() {
    let mut rng = Rng::with_seed(3);
    for round in 0..300 {
        let problem = random_problem(&mut rng);
        let uncoded = problem.uncoded_size();
        let limit = |rng: &mut Rng| Rational::ratio(rng.u32(6..=12), 6);
        let limits = (0..problem.receiver_count()).map(|_| limit(&mut rng)).collect();
        let budgets = [
            Budget::Max(limit(&mut rng)),
            Budget::Average(limit(&mut rng)),
            Budget::Each(limits),
            Budget::Unlimited,
        ];
        let mut request = Request::new(Goal::LeastRate(budgets[round % 4].clone()));
        request.max_subpackets = rng.choice([None, None, Some(1), Some(3)]).unwrap();
        request.uneven_parts = rng.bool();
        let messages = || (0..problem.message_count()).map(Message::new);
        request.whole_parts =
            rng.bool() && messages().all(|message| problem.size(message).clone().is_integer());
        let field = Gf::new([2, 3, 256][round % 3]).unwrap();
        let solver = Solver::new()
            .with_time_limit(Duration::from_millis(200))
            .with_fields(Fields::Only(field));
        let case = format!("{problem} {:?} {request:?}", problem.sizes());

        let code = solver.design(&problem, &request).expect(&case).document.code;
        assert!(code.meets(&budgets[round % 4]) && code.rate() <= uncoded, "{case}");
        assert!(code.subpackets() <= request.max_subpackets.unwrap_or(usize::MAX), "{case}");
        let mut parts = messages()
            .flat_map(|message| (0..code.part_count(message)).map(move |part| (message, part)));
        assert!(
            !request.whole_parts
                || parts.all(|(message, part)| code.part_size(message, part).is_integer()),
            "{case}"
        );
        if code.rate() > Rational::ZERO {
            request.goal = Goal::LeastLocality(code.rate());
            let started = solver
                .clone()
                .with_start(Document::Code(ldic::CodeDocument::new(code.clone()).into()));
            let nearest = started.unwrap().design(&problem, &request).expect(&case).document.code;
            assert!(
                nearest.rate() <= code.rate() && nearest.locality() <= code.locality(),
                "{case}"
            );
        }
        let curve = solver
            .tradeoff(&problem, [Measure::Max, Measure::Average][round / 2 % 2])
            .expect(&case)
            .document;
        assert!(curve.lower.at(&code.locality()).unwrap() <= code.rate(), "{case}");
        let bounds = solver.bounds(&problem, Quantity::ALL).expect(&case).document.bounds;
        assert_eq!(bounds.keys().collect_vec()[..1], [&Quantity::Mais]);
        assert!(bounds[&Quantity::Rate].lower <= code.rate(), "{case}");
    }
}

#[test]
fn uneven_parts_need_no_common_denominator() {
    // The line of Theorem 4 gives 5·(4 − r)/3, which even parts reach only with 30,021 of them.
    let mut request = Request::new(within("12345/10007"));
    request.uneven_parts = true;
    let code = solver().design(&problem("cycle:5"), &request).unwrap().document.code;
    let least = Rational::ratio(5, 3) * (Rational::from(4) - number("12345/10007"));
    assert!(code.rate() == least && code.subpackets() <= 6);
}

#[test]
fn sizes_in_bytes_get_the_least_locality_to_within_their_rounding() {
    // As for sizes 3, 2 and 1, the curve is a line from (1, total) to (7/6, total less the smallest).
    let mut request = Request::new(Goal::LeastLocality(5_500_002.into()));
    request.whole_parts = true;
    let problem = sized("cycle:3", &[3_000_001, 2_000_000, 1_000_001]);
    let locality = solver().design(&problem, &request).unwrap().document.code.locality();
    assert!(number("1.0833") < locality && locality < number("1.0835"), "{locality}");
}

/// `x1 + x2` and `x2 + x3` are as long as the chain of receivers 2 and 1.
#[test]
fn the_shortest_scalar_code_pads_as_little_as_it_can() {
    for sizes in [3, 2, 1].into_iter().permutations(3) {
        let bounds = solver().bounds(&sized("cycle:3", &sizes), &[Quantity::Minrank]).unwrap();
        let minrank = &bounds.document.bounds[&Quantity::Minrank];
        assert_eq!([&minrank.lower, &minrank.upper], [&Rational::from(5); 2], "{sizes:?}");
    }
}

#[test]
fn the_colourings_do_not_apply() {
    let error = solver().bounds(&problem("(1,2|3),(3|1)"), &[Quantity::Chromatic]).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("receiver 1 wants 1,2"), "{error}");
}

/// No code is shorter than the most that one receiver lacks.
#[test]
fn stripes_come_near_the_most_that_is_lacked() {
    for (text, field, percent) in
        [("sites:24:1500:0.7:1:1", 256, 2u32), ("sites:5:200:0.6:1:2", 2, 25)]
    {
        let (problem, mut request) = (problem(text), Request::new(within("1")));
        (request.scheme, request.whole_parts) = (Some("stripes".into()), true);
        let solver = solver().with_fields(Fields::Only(Gf::new(field).unwrap()));
        let code = solver.design(&problem, &request).unwrap().document.code;
        let lacked = problem.demands().iter().map(|demand| problem.size_of(demand.wants()));
        assert!(
            code.rate() <= lacked.max().unwrap() * Rational::ratio(100 + percent, 100),
            "{text}"
        );
    }
}
