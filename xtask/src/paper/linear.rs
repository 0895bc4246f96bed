//! §IV-A: Theorems 2 and 3 and Lemma 6, on every short code for three receivers.

use anyhow::Result;
use itertools::{Itertools, iproduct};
use ldic_code::{Code, LinearCode, Symbol, Term};
use ldic_construct::operations::{normal_form, single_queries};
use ldic_core::Search;
use ldic_field::Gf;

use super::brute_force::all_digraphs;
use super::ledger::Ledger;
use super::verified::{self, reads};

pub(super) fn check(ledger: &mut Ledger) -> Result<()> {
    let mut valid = Vec::new();
    let claim =
        "Theorem 2: the span criterion agrees with trying all messages, on 3 binary symbols";
    ledger.always(claim, three_symbol_codes(), |code| {
        let code = code?;
        let spans = code.problem().receivers().all(|(receiver, _)| code.decoder(receiver).is_ok());
        let decodes = ldic_verify::exhaustively(&code, &Search::default()).is_ok();
        valid.extend(spans.then_some(code));
        Ok(spans == decodes)
    })?;
    ledger.always(
        "Theorem 3: a symbol with one reader holds only that reader's message",
        &valid,
        |code| {
            let normal = verified::code(normal_form(code)?)?;
            let is_plain = |(symbol, terms): (usize, &Vec<Term>)| {
                let readers =
                    normal.queries().iter().positions(|query| query.contains(&Symbol::new(symbol)));
                readers
                    .exactly_one()
                    .ok()
                    .is_none_or(|message| terms.iter().all(|term| term.message.index() == message))
            };
            Ok(normal.symbols().iter().enumerate().all(is_plain)
                && reads(&normal).into_iter().zip(reads(code)).all(|(new, old)| new <= old))
        },
    )?;
    ledger.always("Lemma 6: at least M(2β − N·r_avg) symbols have one reader", &valid, |code| {
        let readers = code.queries().iter().flatten().counts();
        let single = readers.values().filter(|&&count| count == 1).count();
        let bound = (2 * readers.len()).saturating_sub(reads(code).iter().sum());
        let reported = single_queries(code);
        Ok(single >= bound && (reported.count, reported.bound) == (single, bound))
    })
}

/// Every problem with every three distinct symbols and every choice of queries.
fn three_symbol_codes() -> impl Iterator<Item = Result<LinearCode>> {
    let subsets = || (0..3).powerset().skip(1);
    let sums = subsets()
        .map(|rows| rows.into_iter().map(|row| Term::from_entry((row, 1), 1)).collect_vec());
    let reads = subsets().map(|read| read.into_iter().map(Symbol::new).collect_vec());
    let queries = itertools::repeat_n(reads, 3).multi_cartesian_product();
    iproduct!(all_digraphs(3), sums.combinations(3).collect_vec(), queries.collect_vec()).map(
        |(digraph, symbols, queries)| {
            Ok(LinearCode::new(digraph.to_problem(), Gf::BINARY, 1, symbols, queries)?)
        },
    )
}
