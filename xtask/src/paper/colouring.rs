//! §III: Theorem 1, its lemmas, and Corollary 1.

use anyhow::Result;
use itertools::Itertools;
use ldic_code::{Code, LinearCode};
use ldic_core::Rational;
use ldic_graph::{Digraph, Problem};

use super::brute_force::{BinaryCodes, all_digraphs};
use super::ledger::Ledger;
use super::verified::{design, within};

pub(super) fn check(ledger: &mut Ledger) -> Result<()> {
    let colour =
        |problem: &Problem, most| design(problem, 3, "fractional-colouring", within(1), most);
    let pentagon = |a: usize, b: usize| (a + 1) % 5 == b % 5 || (b + 1) % 5 == a % 5;
    let join = Digraph::from_fn(10, |a, b| a / 5 == b / 5 && pentagon(a, b)).to_problem();
    let named = [
        ("the 5-cycle", "undirected-cycle:5".parse()?, "5/2"),
        ("the join of two 5-cycles", join.clone(), "5"),
    ];
    for (name, problem, value) in named {
        let found = colour(&problem, None)?;
        ledger.matches(
            &format!("Theorem 1: the rate when the interference graph is {name}"),
            "known χ_f",
            value,
            found.code.rate(),
        )?;
        ledger.matches(
            "Theorem 1, converse: the certified bound there",
            "known χ_f",
            value,
            found.lower_bound.unwrap_or_default(),
        )?;
    }
    let digraphs = all_digraphs(5);
    let designs: Vec<_> =
        digraphs.iter().map(|digraph| colour(&digraph.to_problem(), None)).try_collect()?;
    let cases = || digraphs.iter().zip(&designs);
    ledger.always(
        "Theorem 1, Lemma 5: code and certificate meet at χ_f, on 5 receivers",
        cases(),
        |(digraph, found)| {
            let value = fractional_colours(digraph);
            Ok(found.code.rate() == value && found.lower_bound == Some(value))
        },
    )?;
    ledger.always(
        "Lemmas 3, 4: a receiver hears no interference, and shares nothing with a rival",
        cases(),
        |(digraph, found)| Ok(is_free_of_interference(digraph, &found.code)),
    )?;
    for (most, value) in [(1, "6"), (2, "5")] {
        let claim = format!("Corollary 1: the best a:{most} colouring of the join of two 5-cycles");
        ledger.matches(&claim, "known value", value, colour(&join, Some(most))?.code.rate())?;
    }
    let codes = BinaryCodes::new(5);
    ledger.always(
        "Corollary 1: M = 1 gives χ, and no binary scalar code is shorter",
        &digraphs,
        |digraph| {
            let length = colour(&digraph.to_problem(), Some(1))?.code.length();
            let shorter = codes.localities(digraph, length - 1).any(|reads| reads == [1; 5]);
            Ok(!shorter && length == colours(digraph))
        },
    )
}

/// The chromatic number of the interference graph, by trying every colouring.
fn colours(digraph: &Digraph) -> usize {
    let order = digraph.order();
    let pairs = (0..order).tuple_combinations();
    let rivals = pairs.filter(|&(a, b)| !digraph.has_arc(a, b) || !digraph.has_arc(b, a));
    let rivals = rivals.collect_vec();
    let is_enough = |&count: &usize| {
        let colour = |colouring: usize, vertex| colouring / count.pow(vertex as u32) % count;
        (0..count.pow(order as u32)).any(|colouring| {
            rivals.iter().all(|&(a, b)| colour(colouring, a) != colour(colouring, b))
        })
    };
    (1..order).find(is_enough).unwrap_or(order)
}

/// `χ_f` on five vertices, where every graph is perfect but the 5-cycle, the only 2-regular one.
fn fractional_colours(digraph: &Digraph) -> Rational {
    let has_two_friends = |v| digraph.knows(v).intersection_count(digraph.known_by(v)) == 2;
    if (0..5).all(has_two_friends) { Rational::ratio(5, 2) } else { colours(digraph).into() }
}

fn is_free_of_interference(digraph: &Digraph, code: &LinearCode) -> bool {
    let (rivals, queries) = (digraph.interference(), code.queries());
    queries.iter().enumerate().all(|(receiver, query)| {
        let mut heard = query.iter().flat_map(|symbol| &code.symbols()[symbol.index()]);
        let mut others = rivals.neighbours(receiver).ones().flat_map(|rival| &queries[rival]);
        heard.all(|term| {
            term.message.index() == receiver || digraph.has_arc(receiver, term.message.index())
        }) && others.all(|symbol| !query.contains(symbol))
    })
}
