//! What a start or a search has shown reaches the answer.

use std::time::Duration;

use ldic::ldic_graph::{Demand, Message};
use ldic::ldic_verify::code_document;
use ldic::{
    Budget, Code, CodeDocument, Document, Goal, LinearCode, Measure, Problem, Quantity, Request,
    Search, Stop,
};

use crate::{design, number, problem, solver, within};

/// Theorem 4 puts the 5-cycle's corner at locality 8/5, and 3 subpackets reach only 5/3.
#[test]
fn a_limit_on_the_code_does_not_weaken_the_bound_on_its_locality() {
    let mut request = Request::new(Goal::LeastLocality(4.into()));
    request.max_subpackets = Some(3);
    let mut found = solver().design(&problem("cycle:5"), &request).unwrap().document;
    assert_eq!(
        (found.code.locality(), &found.locality_bound),
        (number("5/3"), &Some(number("8/5")))
    );

    found.locality_bound = Some(number("5/3"));
    let refusal = code_document(&found, &Search::default()).unwrap_err();
    assert!(refusal.to_string().contains("a locality bound of 8/5, not 5/3"));
    (found.locality_bound, found.rate_limit) = (None, Some(3.into()));
    assert!(code_document(&found, &Search::default()).is_err());
}

#[test]
fn the_bound_on_locality_is_that_of_the_whole_curve() {
    for (text, rate) in [("circulant:5:1,2", "7/2"), ("cycle:4", "7/2"), ("caching:3:1:1,1,2", "1")]
    {
        let (problem, rate) = (problem(text), number(rate));
        let curve = solver().tradeoff(&problem, Measure::Max).unwrap().document;
        for most in [None, Some(1)] {
            let mut request = Request::new(Goal::LeastLocality(rate.clone()));
            request.max_subpackets = most;
            let found = solver().design(&problem, &request).unwrap().document;
            assert_eq!(found.locality_bound, curve.lower.locality_for(&rate), "{text} {most:?}");
        }
    }
}

/// With no time to search, each upper end is the start's or worse.
fn upper_end(start: &LinearCode, quantity: Quantity) -> String {
    let document = Document::Code(CodeDocument::new(start.clone()).into());
    let solver = solver().with_start(document).unwrap().with_time_limit(Duration::ZERO);
    let found = solver.bounds(start.problem(), &[quantity]).unwrap().document;
    found.bounds[&quantity].upper.to_string()
}

#[test]
fn a_start_serves_every_quantity_that_it_bounds() {
    let scalar = |text: &str| {
        let mut request = Request::new(Goal::LeastRate(Budget::Unlimited));
        request.max_subpackets = Some(1);
        solver().design(&problem(text), &request).unwrap().document.code
    };
    let start = scalar("circulant:7:1,3");
    for quantity in [Quantity::Mais, Quantity::Minrank, Quantity::Rate] {
        assert_eq!(upper_end(&start, quantity), "4", "{quantity}");
    }
    assert_eq!(upper_end(&start, Quantity::Chromatic), "7");

    let halves = design(&problem("undirected-cycle:5"), within("1")).code;
    assert_eq!(upper_end(&halves, Quantity::FractionalChromatic), "5/2");
    assert_ne!(upper_end(&halves, Quantity::Minrank), "2");

    // One parity bit repairs all five, who each lack one packet.
    let repair = scalar("(1|2,3,4),(1|2,3,4),(2|1,3,4),(3|1,2,4),(4|1,2,3)");
    assert_eq!(upper_end(&repair, Quantity::Minrank), "1");
}

/// The two receivers swap 60,000 packets each, which one sum for each pair serves.
#[test]
fn vast_demands_are_coded_if_there_is_time_and_else_sent_as_they_are() {
    let half = |first: usize| (first..first + 60_000).map(Message::new);
    let demands = vec![Demand::new(half(0), half(60_000)), Demand::new(half(60_000), half(0))];
    let (problem, request) = (Problem::new(120_000, demands).unwrap(), Request::new(within("1")));
    let coded = solver().design(&problem, &request).unwrap().document;
    assert_eq!(coded.code.rate(), 60_000.into());

    let hurried = solver().with_time_limit(Duration::ZERO);
    let plain = hurried.design(&problem, &request).unwrap().document;
    assert_eq!((plain.code.rate(), plain.stopped), (120_000.into(), Some(Stop::Time)));
    let started = solver().with_start(Document::Code(coded.into()));
    let found = started.unwrap().with_time_limit(Duration::ZERO).bounds(&problem, Quantity::ALL);
    assert!(found.unwrap().document.bounds.values().all(|bound| bound.upper == 60_000.into()));
}
