//! Coded caching, which the paper names as a use: the known rates, from their authors' formulas.
//!
//! Each of `K` users caches a share `T/K` of every file, and they ask for `E` different files.

use anyhow::Result;
use itertools::Itertools;
use ldic::{Budget, Code, CodeDocument, Goal, Rational};

use super::ledger::Ledger;
use super::verified::{design, within};

/// `(K, T)`.
const PLACEMENTS: [(usize, usize); 6] = [(2, 1), (3, 1), (4, 2), (5, 2), (7, 3), (10, 2)];

/// `(K, T, E)`.
const REPEATED_REQUESTS: [(usize, usize, usize); 5] =
    [(4, 1, 2), (5, 1, 3), (5, 2, 2), (6, 2, 3), (6, 3, 1)];

pub(super) fn check(ledger: &mut Ledger) -> Result<()> {
    for (users, cached) in PLACEMENTS {
        ledger.matches(
            &format!("K = E = {users}, T = {cached}: the rate at locality 1 is (K − T)/(T + 1)"),
            "Maddah-Ali and Niesen",
            optimal(&plain_delivery(users, cached)),
            proven(&delivery(users, cached, users, within(1))?),
        )?;
    }
    ledger.always(
        "E < K: the rate at locality 1 is at most Maddah-Ali and Niesen's",
        REPEATED_REQUESTS,
        |(users, cached, files)| {
            let rate = delivery(users, cached, files, within(1))?.code.rate();
            Ok(rate <= plain_delivery(users, cached))
        },
    )?;
    for (users, cached, files) in REPEATED_REQUESTS {
        let symbols = choose(users, cached + 1) - choose(users - files, cached + 1);
        let formula = "(C(K, T+1) − C(K−E, T+1)) / C(K, T)";
        ledger.matches(
            &format!("K = {users}, T = {cached}, E = {files}: the least rate is {formula}"),
            "Yu, Maddah-Ali and Avestimehr",
            optimal(&Rational::ratio(symbols, choose(users, cached))),
            proven(&delivery(users, cached, files, Goal::LeastRate(Budget::Unlimited))?),
        )?;
    }
    Ok(())
}

fn plain_delivery(users: usize, cached: usize) -> Rational {
    Rational::ratio(users - cached, cached + 1)
}

fn choose(n: usize, k: usize) -> usize {
    (0..n).combinations(k).count()
}

/// The users ask for the files in turn.
fn delivery(users: usize, cached: usize, files: usize, goal: Goal) -> Result<CodeDocument> {
    let requests = (0..users).map(|user| user % files + 1).join(",");
    design(&format!("caching:{users}:{cached}:{requests}").parse()?, 2, "demand-sums", goal, None)
}

fn optimal(rate: &Rational) -> String {
    format!("{rate}, optimal")
}

fn proven(design: &CodeDocument) -> String {
    let rate = design.code.rate();
    if design.lower_bound.as_ref() == Some(&rate) { optimal(&rate) } else { rate.to_string() }
}
