//! §IV-B and §V: Theorems 4 and 5, Lemmas 7 and 8, Example 3 and Remark 3.

use anyhow::{Context, Result};
use itertools::{Itertools, iproduct};
use ldic_code::{Code, Measure, Symbol, TableCode};
use ldic_construct::Goal;
use ldic_construct::operations::{symmetrise, symmetrise_table};
use ldic_core::{Rational, Search};

use super::ledger::Ledger;
use super::verified::{self, corners, cycle, design, example, reads, within};

pub(super) fn check(ledger: &mut Ledger) -> Result<()> {
    theorem_4(ledger)?;
    lemma_7(ledger)?;
    theorem_5(ledger)
}

fn theorem_4(ledger: &mut Ledger) -> Result<()> {
    for n in 3..=8 {
        let paper = format!("(1, {n}) ({}, {})", Rational::ratio(2 * (n - 1), n), n - 1);
        let curve = verified::tradeoff(&cycle(n)?, Measure::Max, 3)?;
        ledger.equal(
            &format!("Theorem 4: the codes for N = {n}"),
            &paper,
            corners(&curve.upper_curve()),
        )?;
        let claim = "Theorem 4, converse, and Remark 3: certified for non-linear codes too";
        ledger.matches(claim, "paper, for linear codes", &paper, corners(&curve.lower))?;
    }
    let cases = iproduct!(3..=9, 12..=24, [2, 3, 256]);
    ledger.always(
        "Theorem 4: the rate is max{N(N−1−r)/(N−2), N−1} at each r",
        cases,
        |(n, twelfths, field)| {
            let locality = Rational::ratio(twelfths, 12);
            let slope = (Rational::from(n - 1) - &locality) * Rational::ratio(n, n - 2);
            let found = design(&cycle(n)?, field, "cycle", within(locality), None)?;
            Ok(found.code.rate() == slope.max((n - 1).into())
                && found.lower_bound == Some(found.code.rate()))
        },
    )?;
    let curve = verified::tradeoff(&cycle(2)?, Measure::Max, 3)?;
    ledger.matches("Theorem 4 at N = 2", "erratum 7", "(1, 1)", corners(&curve.upper_curve()))
}

fn lemma_7(ledger: &mut Ledger) -> Result<()> {
    let shortest =
        |n: usize, most| design(&cycle(n)?, 3, "cycle", Goal::LeastLocality((n - 1).into()), most);
    let parts: Vec<_> =
        (3..=10).map(|n| shortest(n, None).map(|found| found.code.subpackets())).try_collect()?;
    let paper = (3..=10).map(|n| if n % 2 == 1 { n } else { n / 2 });
    ledger.equal(
        "Lemma 7: the least M for the best locality, N = 3 to 10",
        paper.format(" ").to_string(),
        parts.iter().join(" "),
    )?;
    let claim = "Lemma 7, extended to M > N: the least 2 − ⌊2m/N⌋/m over m ≤ M, as certified";
    ledger.always(claim, iproduct!(3..=8, 1..=8), |(n, most)| {
        let lower = verified::tradeoff(&cycle(n)?, Measure::Max, 2)?.lower;
        let least =
            lower.locality_for(&(n - 1).into()).context("the bound never falls to N − 1")?;
        let rounded =
            (1..=most).map(|m| Rational::ratio((&least * Rational::from(m)).ceil(), m)).min();
        let formula = (1..=most).map(|m| Rational::from(2) - Rational::ratio(2 * m / n, m)).min();
        Ok(rounded == formula && Some(shortest(n, Some(most))?.code.locality()) == formula)
    })?;
    let code = design(&example(3)?, 2, "cycle", Goal::LeastLocality(4.into()), Some(3))?.code;
    ledger.equal(
        "Example 3: the symbols read on the 5-cycle with M = 3",
        "4 5 5 5 5",
        reads(&code).iter().join(" "),
    )?;
    let figures = [code.rate(), code.locality(), code.average_locality()].iter().join(", ");
    ledger.equal("Example 3: β, r and r_avg", "4, 5/3, 8/5", figures)
}

fn theorem_5(ledger: &mut Ledger) -> Result<()> {
    let (problem, search) = (example(1)?, Search::default());
    let curve = verified::tradeoff(&problem, Measure::Max, 2)?;
    ledger.equal(
        "Theorem 5: the certified bound for all codes on the 3-cycle",
        "(1, 3) (4/3, 2)",
        corners(&curve.lower),
    )?;
    let tables = itertools::repeat_n([[0, 0], [0, 1], [1, 0], [1, 1]].map(Vec::from), 8)
        .multi_cartesian_product();
    ledger.always(
        "Theorem 5: no table from 3 bits to 2 lets everyone read one symbol",
        tables,
        |table| {
            // Exchanging the two symbols gives another table, so receiver 1 may as well read the first.
            for (second, third) in iproduct!(0..2, 0..2) {
                let queries = [0, second, third].map(|symbol| vec![Symbol::new(symbol)]).into();
                let code = TableCode::new(problem.clone(), 2, 1, table.clone(), queries)?;
                if !ldic_verify::table(&code, &search).is_err_and(|failure| failure.is_refutation())
                {
                    return Ok(false);
                }
            }
            Ok(true)
        },
    )?;
    let even = symmetrise_table(&non_linear_code()?, &search)?;
    ldic_verify::table(&even, &search)?;
    let figures = |code: &dyn Code| format!("β = {}, r = {}", code.rate(), code.locality());
    ledger.matches(
        "Lemma 8: a non-linear code for the 3-cycle, symmetrised",
        "derived",
        "β = 2, r = 4/3",
        figures(&even),
    )?;
    let claim = "Lemma 8: all receivers read r_avg, and neighbours share equally";
    ledger.always(
        claim,
        (4..=9).flat_map(|n| (1..n).combinations(2).map(move |steps| (n, steps))),
        |(n, steps)| {
            let code = verified::shortest(
                &format!("circulant:{n}:{}", steps.iter().join(",")).parse()?,
                3,
            )?;
            let even = verified::code(symmetrise(&code, &search)?)?;
            let shared =
                |(a, b): (&Vec<Symbol>, &Vec<Symbol>)| a.iter().filter(|k| b.contains(k)).count();
            Ok(even.rate() == code.rate()
                && even.localities() == vec![code.average_locality(); n]
                && even.queries().iter().circular_tuple_windows().map(shared).all_equal())
        },
    )
}

/// Example 2's code over the integers modulo 4, with two values of a symbol exchanged.
pub(super) fn non_linear_code() -> Result<TableCode> {
    let exchanged = |letter: u16| letter ^ letter >> 1;
    let table =
        iproduct!(0..4, 0..4, 0..4).map(|(a, b, c)| vec![(a + b) % 4, exchanged((a + c) % 4)]);
    let [first, second] = [0, 1].map(Symbol::new);
    let queries = vec![vec![first], vec![first, second], vec![second]];
    Ok(TableCode::new(example(1)?, 4, 1, table.collect(), queries)?)
}
