//! §III: Theorem 1, its lemmas, and Corollary 1.

use anyhow::Result;
use itertools::Itertools;
use ldic_bounds::{chromatic_number, fractional_chromatic_number};
use ldic_code::{Code, LinearCode};
use ldic_graph::{Digraph, Problem, Search};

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
        ledger.equal(
            &format!("Theorem 1: the rate when the interference graph is {name}"),
            value,
            found.code.rate(),
        )?;
        ledger.equal("Theorem 1, converse: the certified bound there", value, found.lower_bound)?;
    }
    let digraphs = all_digraphs(5);
    let designs: Vec<_> =
        digraphs.iter().map(|digraph| colour(&digraph.to_problem(), None)).try_collect()?;
    let cases = || digraphs.iter().zip(&designs);
    ledger.always(
        "Theorem 1, Lemma 5: code and certificate meet at χ_f, on 5 receivers",
        cases(),
        |(digraph, found)| {
            let value =
                fractional_chromatic_number(&digraph.interference(), &Search::default()).value();
            Ok(found.code.rate() == value && found.lower_bound == value)
        },
    )?;
    ledger.always(
        "Lemmas 3, 4: a receiver hears no interference, and shares nothing with a rival",
        cases(),
        |(digraph, found)| Ok(is_free_of_interference(digraph, &found.code)),
    )?;
    for (most, value) in [(1, "6"), (2, "5")] {
        let claim = format!("Corollary 1: the best a:{most} colouring of the join of two 5-cycles");
        ledger.equal(&claim, value, colour(&join, Some(most))?.code.rate())?;
    }
    let codes = BinaryCodes::new(5);
    ledger.always(
        "Corollary 1: M = 1 gives χ, and no binary scalar code is shorter",
        &digraphs,
        |digraph| {
            let length = colour(&digraph.to_problem(), Some(1))?.code.length();
            let shorter = codes.localities(digraph, length - 1).any(|reads| reads == [1; 5]);
            Ok(!shorter
                && length == chromatic_number(&digraph.interference(), 0, &Search::default()).lower)
        },
    )
}

fn is_free_of_interference(digraph: &Digraph, code: &LinearCode) -> bool {
    let (rivals, queries) = (digraph.interference(), code.queries());
    queries.iter().enumerate().all(|(own, query)| {
        let mut heard = query.iter().flat_map(|symbol| &code.symbols()[symbol.index()]);
        let mut others = rivals.neighbours(own).ones().flat_map(|rival| &queries[rival]);
        heard.all(|term| term.message.index() == own || digraph.has_arc(own, term.message.index()))
            && others.all(|symbol| !query.contains(symbol))
    })
}
