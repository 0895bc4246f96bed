//! §II: Lemmas 1 and 2, Remark 2, and Examples 1 and 2.

use anyhow::Result;
use itertools::{Itertools, iproduct};
use ldic_code::{Budget, Code, LinearCode, Measure, Subcode, Symbol};
use ldic_construct::schemes::cycle_code;
use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::Receiver;

use super::brute_force::all_digraphs;
use super::ledger::Ledger;
use super::verified::{self, corners, example, reads};

pub(super) fn check(ledger: &mut Ledger) -> Result<()> {
    let even =
        verified::design(&example(1)?, 2, "cycle", verified::within(Rational::ratio(4, 3)), None)?
            .code;
    let most = reads(&even).into_iter().max().unwrap_or(0);
    ledger.equal(
        "Remark 2: the fraction of the codeword that is read is r/β, at r = 4/3 and β = 2",
        "2/3",
        Rational::ratio(most, even.length()),
    )?;
    ledger.always(
        "Lemma 1: with fewer than M symbols, a receiver cannot decode",
        (0..6).powerset(),
        |read| {
            let queries = vec![read.iter().map(|&symbol| Symbol::new(symbol)).collect(); 3];
            let decodes = even.clone().with_queries(queries)?.decoder(Receiver::new(0)).is_ok();
            let budget = Budget::Max(Rational::ratio(read.len(), 3));
            Ok(budget.check(3).is_ok() == (read.len() >= 3) && (read.len() >= 3 || !decodes))
        },
    )?;
    let coded = Subcode::embed(&even, &[0, 1, 2])?;
    ledger.always("Lemma 2: time-sharing reaches the line between two codes", 0..=5, |count| {
        let mixed = LinearCode::time_share(even.problem(), even.field(), 15, [(&coded, count)])?;
        let (mixed, share) = (verified::code(mixed)?, Rational::ratio(count, 5));
        Ok(mixed.rate() == Rational::from(3) - &share
            && mixed.locality() == Rational::ONE + share / Rational::from(3))
    })?;
    ledger.always(
        "Lemma 2: the exact curve of a 4-receiver problem is convex and falls",
        all_digraphs(4),
        |digraph| {
            let curve = verified::tradeoff(&digraph.to_problem(), Measure::Max, 2)?;
            let falls = curve.lower.corners().windows(2).map(|pair| pair[0].fall_to(&pair[1]));
            Ok(curve.exact && falls.chain([Rational::ZERO]).is_sorted_by(|a, b| a > b))
        },
    )?;
    let curve = verified::tradeoff(&example(1)?, Measure::Max, 2)?;
    ledger.equal(
        "Example 1: the corners of max{6 − 3r, 2}",
        "(1, 3) (4/3, 2)",
        corners(&curve.upper_curve()),
    )?;
    example_2(ledger)
}

fn example_2(ledger: &mut Ledger) -> Result<()> {
    let build = |order: usize, field: u64, hub: usize| {
        let field = Gf::new(field)?;
        let code = cycle_code(&field, &(0..order).collect_vec(), hub);
        verified::code(LinearCode::time_share(&verified::cycle(order)?, &field, 1, [(&code, 1)])?)
    };
    let code = build(example(2)?.message_count(), 3, 0)?;
    let symbols =
        (0..code.length()).map(|symbol| code.spell_symbol(Symbol::new(symbol))).join(", ");
    ledger.equal(
        "Example 2: the codeword for N = 6",
        "x1 + x2, x1 + x3, x1 + x4, x1 + x5, x1 + x6",
        symbols,
    )?;
    let decoder = code.decoder(Receiver::new(2)).ok().into_iter().flatten();
    let decoder = decoder.map(|recipe| code.spell_recipe(&recipe)).join("");
    ledger.matches(
        "Example 2: a middle receiver's decoder",
        "erratum 1",
        "x3 = c2 - c3 + x4",
        decoder,
    )?;
    let cases = iproduct!(3..=12, [2, 3, 4, 256], 0..3);
    ledger.always(
        "Example 2: r = 2 and r_avg = 2(N−1)/N, in each rotation and field",
        cases,
        |(n, field, hub)| {
            let code = build(n, field, hub)?;
            Ok((code.length(), code.locality(), code.average_locality())
                == (n - 1, 2.into(), Rational::ratio(2 * (n - 1), n)))
        },
    )
}
