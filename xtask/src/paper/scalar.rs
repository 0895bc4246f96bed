//! §VI: Lemmas 9 to 13 and 17, Corollary 2, Theorems 6 and 7, and Examples 4 and 5.

use anyhow::{Context, Result};
use itertools::{Itertools, iproduct};
use ldic_code::{Budget, Code, LinearCode, Symbol};
use ldic_construct::Goal;
use ldic_construct::operations::{NullVector, fitting_matrix, null_vectors};
use ldic_core::Search;
use ldic_field::Gf;
use ldic_graph::Digraph;

use super::brute_force::{BinaryCodes, all_digraphs, girth};
use super::ledger::Ledger;
use super::verified::{self, cycle, cycle_with, design, example, reads};

pub(super) fn check(ledger: &mut Ledger) -> Result<()> {
    theorem_6(ledger)?;
    theorem_7(ledger)?;
    examples(ledger)
}

fn theorem_6(ledger: &mut Ledger) -> Result<()> {
    let (codes, digraphs) = (BinaryCodes::new(5), all_digraphs(5));
    let claim = "Lemmas 9 to 12, Corollary 2: the null vectors of shortest codes on 5 receivers";
    ledger.always(claim, &digraphs, |digraph| {
        let code = verified::shortest(&digraph.to_problem(), 2)?;
        let nulls = null_vectors(&code, &Search::default())?;
        Ok(code.length() == codes.minrank(digraph)
            && nulls.len() == 5 - code.length()
            && nulls.iter().all(|null| meets_lemmas(null, &code, digraph, &codes)))
    })?;
    let mut cases = Vec::new();
    for digraph in digraphs.iter().filter(|digraph| codes.minrank(digraph) == 4) {
        let shortest = girth(digraph).context("an acyclic problem has min-rank N")?;
        cases.push((digraph, (shortest - 1).min(2), 5 + shortest - 2));
    }
    let claim = "Theorem 6: r = 2 and r_avg = (N + N_c − 2)/N on 5 receivers with min-rank 4";
    ledger.always(claim, &cases, |&(digraph, most, total)| {
        let goal = Goal::LeastRate(Budget::Unlimited);
        let code = design(&digraph.to_problem(), 2, "shortest-cycle", goal, None)?.code;
        Ok((code.length(), code.locality(), reads(&code).iter().sum()) == (4, most.into(), total))
    })?;
    ledger.always(
        "Theorem 6, converse: no binary scalar code does better",
        &cases,
        |&(digraph, most, total)| {
            let is_no_better = |reads: Vec<usize>| {
                reads.iter().max() >= Some(&most) && reads.iter().sum::<usize>() >= total
            };
            Ok(codes.localities(digraph, 4).all(is_no_better))
        },
    )
}

/// Whether the figures of a null vector are true, and are as Lemmas 9 to 12 say.
fn meets_lemmas(
    null: &NullVector<Gf>,
    code: &LinearCode,
    digraph: &Digraph,
    codes: &BinaryCodes,
) -> bool {
    let support = null.entries.iter().map(|entry| entry.0).collect_vec();
    let read = support.iter().flat_map(|&member| &code.queries()[member]);
    let (reads, symbols) = (read.clone().count(), read.unique().count());
    let has_arc = |a, b| support.contains(&a) && support.contains(&b) && digraph.has_arc(a, b);
    // Each receiver outside the support is left isolated, and adds one to the min-rank.
    let minrank = codes.minrank(&Digraph::from_fn(5, has_arc)) + support.len() - 5;
    (null.reads, null.symbols, null.minrank, null.independent) == (reads, symbols, minrank, true)
        && reads >= 2 * symbols
        && symbols >= minrank
        && null.cycle.len() >= 2
        && null.cycle.iter().circular_tuple_windows().all(|(&a, &b)| has_arc(a, b))
        && (code.length() < 4 || minrank + 1 == support.len())
}

fn theorem_7(ledger: &mut Ledger) -> Result<()> {
    let vectors = |n: usize| itertools::repeat_n(1..n, n).multi_cartesian_product();
    let total = |limits: &Vec<usize>| limits.iter().sum::<usize>();
    let feasible =
        (2..=5).flat_map(vectors).filter(|limits| total(limits) >= 2 * (limits.len() - 1));
    let claim = "Theorem 7: every vector with Σ r_i ≥ 2(N−1) is built, for N ≤ 5 over four fields";
    ledger.always(claim, iproduct!(feasible, [2, 3, 4, 256]), |(limits, field)| {
        Ok(cycle_with(&cycle(limits.len())?, field, &limits)?.length() == limits.len() - 1)
    })?;
    for n in 2..=5 {
        let (codes, digraph) = (BinaryCodes::new(n), cycle(n)?.digraph()?);
        let least = codes.localities(&digraph, n - 1).map(|reads| total(&reads)).min().unwrap_or(0);
        ledger.equal(
            &format!("Theorem 7, converse: the least Σ r_i of any binary code, N = {n}"),
            2 * (n - 1),
            least,
        )?;
    }
    let sorted = (2..=10).flat_map(|n| (1..n).combinations_with_replacement(n));
    let tight = sorted.filter(|limits| total(limits) == 2 * (limits.len() - 1));
    ledger.always(
        "Lemmas 13, 17: the bipartite graph has its three properties, for N ≤ 10",
        tight,
        |limits| {
            let code = cycle_with(&cycle(limits.len())?, 3, &limits)?;
            let (queries, symbols) = (code.queries(), 0..code.length());
            Ok(reads(&code) == limits
                && queries.iter().flatten().counts().values().all(|&readers| readers == 2)
                && symbols.clone().all(|k| queries[k].last() == Some(&Symbol::new(k)))
                && symbols.clone().all(|k| limits[..=k].iter().sum::<usize>() < 2 * (k + 1)))
        },
    )
}

pub(super) fn example_4_code() -> Result<LinearCode> {
    cycle_with(&example(4)?, 3, &[1, 1, 1, 2, 3])
}

fn examples(ledger: &mut Ledger) -> Result<()> {
    let code = example_4_code()?;
    let queries = code.queries().iter().map(|query| query.iter().join(",")).join(" | ");
    ledger.equal("Example 4: the neighbours of u1 to u5", "1 | 2 | 3 | 1,4 | 2,3,4", queries)?;
    let rows = |columns: &[Vec<(usize, u16)>]| {
        let entry =
            |row, column: &Vec<(usize, u16)>| column.iter().find(|e| e.0 == row).map_or(0, |e| e.1);
        (0..5).map(|row| columns.iter().map(|column| entry(row, column)).join("")).join(" ")
    };
    ledger.equal(
        "Example 5: the rows of A",
        "12000 01020 20100 00012 00201",
        rows(&fitting_matrix(&code)?.columns),
    )?;
    let encoder = (0..code.length()).map(|symbol| code.column(Symbol::new(symbol))).collect_vec();
    ledger.equal("Example 5: the rows of L", "1201 0102 2012 0001 0020", rows(&encoder))?;
    ledger.equal(
        "Example 5: the codeword",
        "x1 - x3, -x1 + x2, x3 - x5, x1 - x2 - x3 + x4",
        (0..code.length()).map(|k| code.spell_symbol(Symbol::new(k))).join(", "),
    )?;
    let recipes =
        code.problem().receivers().flat_map(|(receiver, _)| code.decoder(receiver).ok()).flatten();
    ledger.equal(
        "Example 5: the decoders",
        "x1 = c1 + x3, x2 = c2 + x1, x3 = c3 + x5, x4 = -c1 + c4 + x2, x5 = -c2 - c3 - c4 + x4",
        recipes.map(|recipe| code.spell_recipe(&recipe)).join(", "),
    )
}
