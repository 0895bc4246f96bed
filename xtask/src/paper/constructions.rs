//! §VII and §VIII-A: separation, acyclic covers, circular symmetry, coverings and dictionaries.

use anyhow::Result;
use itertools::{Itertools, iproduct};
use ldic_code::{Code, LinearCode, Symbol};
use ldic_construct::covering_code::CoveringCode;
use ldic_construct::operations::{AisCover, acyclic_code, separate};
use ldic_construct::{Goal, sparsest_queries};
use ldic_core::{Rational, Search};
use ldic_field::Gf;
use ldic_graph::{Digraph, vertex_set};

use super::brute_force::{all_digraphs, girth};
use super::ledger::Ledger;
use super::promises::Promises;
use super::verified::{self, design, example, reads};

pub(super) fn check(ledger: &mut Ledger) -> Result<()> {
    let mut rng = fastrand::Rng::with_seed(10);
    let random = iproduct!(5..=8, 3..8, 0..3)
        .map(|(n, tenths, _)| Digraph::from_fn(n, |_, _| rng.u8(..10) < tenths));
    let digraphs = all_digraphs(4).into_iter().chain(random);
    let cases: Vec<_> = (digraphs.zip([2, 3, 4].into_iter().cycle()))
        .map(|(digraph, field)| {
            verified::shortest(&digraph.to_problem(), field).map(|code| (digraph, code))
        })
        .try_collect()?;
    separation(ledger, &cases)?;
    acyclic_covers(ledger, &cases)?;
    circular(ledger)?;
    coverings(ledger, &cases)?;
    let dictionary = LinearCode::from_notation(example(1)?, Gf::BINARY, "x1+x2, x1+x3, x2+x3")?;
    let everything = vec![(0..3).map(Symbol::new).collect(); 3];
    let sparsest = sparsest_queries(dictionary.with_queries(everything)?, &Search::default()).0;
    let claim = "§VIII-A: with all of A as the dictionary, each column takes one symbol";
    ledger.matches(claim, "derived", "1 1 1", reads(&verified::code(sparsest)?).iter().join(" "))
}

/// A problem with a shortest scalar code.
type Case = (Digraph, LinearCode);

fn separation(ledger: &mut Ledger, cases: &[Case]) -> Result<()> {
    let search = Search::default();
    let shortest = [
        (2, 1, 2..5, "3 7 15"),
        (2, 2, 3..7, "4 5 9 13"),
        (2, 3, 4..8, "5 6 7 11"),
        (2, 3, 11..12, "23"),
        (3, 2, 3..6, "4 8 11"),
        (3, 3, 4..6, "5 8"),
    ];
    for (size, radius, checks, lengths) in shortest {
        let field = Gf::new(size)?;
        let claim = format!(
            "§VII-A: the shortest codes of radius {radius} over GF({size}), with {} check symbols",
            checks.clone().join(", ")
        );
        let codes: Vec<_> =
            checks.map(|m| CoveringCode::shortest(&field, m, radius, &search)).try_collect()?;
        ledger.matches(
            &claim,
            "known lengths",
            lengths,
            codes.iter().flat_map(CoveringCode::length).join(" "),
        )?;
    }
    let product = verified::code(separate(&verified::shortest(&example(1)?, 3)?, 1, &search)?)?;
    ledger.matches(
        "§VII-A: the length for the 3-cycle over GF(3) at r = 1",
        "Hamming code",
        4,
        product.length(),
    )?;
    let claim = "§VII-A: the product L′H is valid, with locality at most the radius";
    ledger.always(claim, iproduct!(cases.iter().step_by(4), 1..=3), |((_, code), radius)| {
        Ok(verified::code(separate(code, radius, &search)?)?.locality() <= radius.into())
    })
}

fn acyclic_covers(ledger: &mut Ledger, cases: &[Case]) -> Result<()> {
    let sets = cases.iter().flat_map(|(digraph, code)| {
        let is_acyclic =
            |set: &Vec<usize>| digraph.is_acyclic(&vertex_set(digraph.order(), set.clone()));
        (0..digraph.order()).powerset().filter(is_acyclic).map(move |set| (code, set))
    });
    ledger.always(
        "Lemma 14: an acyclic set reads one symbol each, at the min-rank",
        sets,
        |(code, set)| {
            let new = verified::code(acyclic_code(code, &set)?)?;
            Ok(new.length() == code.length() && set.iter().all(|&member| reads(&new)[member] == 1))
        },
    )?;
    let meets = |cover: &AisCover, code: &LinearCode, (held, all): (usize, usize)| {
        let new = verified::code(cover.code(code)?)?;
        Ok((new.rate(), new.subpackets()) == (code.rate(), all)
            && new.locality() <= Rational::ratio(held + (all - held) * code.length(), all))
    };
    ledger.always(
        "Theorem 8: the best cover has M = P and r ≤ (Q + (P−Q)ℓ)/P",
        cases,
        |(digraph, code)| {
            let cover = AisCover::best(digraph, 4096, &Search::default());
            let holding = |member| cover.sets().iter().filter(|set| set.contains(&member)).count();
            let fold = (0..digraph.order()).map(holding).min().unwrap_or(0);
            Ok(fold > 0 && meets(&cover, code, (fold, cover.sets().len()))?)
        },
    )?;
    ledger.always(
        "Corollary 3: with no cycle of length t, r ≤ (t + (N−t)ℓ)/N",
        cases,
        |(digraph, code)| {
            let size = girth(digraph).map_or(digraph.order(), |girth| girth - 1);
            meets(&AisCover::windows(digraph, size)?, code, (size, digraph.order()))
        },
    )?;
    ledger.always("Corollary 4: r ≤ (1 + (N−1)ℓ)/N", cases, |(digraph, code)| {
        meets(&AisCover::windows(digraph, 1)?, code, (1, digraph.order()))
    })
}

fn circular(ledger: &mut Ledger) -> Result<()> {
    let code =
        design(&verified::cycle(7)?, 3, "circular", Goal::LeastLocality(6.into()), None)?.code;
    ledger.at_most(
        "Theorem 9: the locality of the 7-cycle at ℓ = 6",
        Rational::ratio(12, 7),
        code.locality(),
    )?;
    let mut rng = fastrand::Rng::with_seed(9);
    let circulants = (2..=8).flat_map(|n| (1..n).powerset().map(move |steps| (n, steps)));
    let claim = "Theorem 9: r ≤ ℓ(N−ℓ+1)/N for each ℓ, on every circulant with N ≤ 8, renumbered";
    ledger.always(claim, circulants, |(n, steps)| {
        let mut name = (0..n).collect_vec();
        rng.shuffle(&mut name);
        let problem =
            Digraph::from_fn(n, |a, b| steps.contains(&((n + name[b] - name[a]) % n))).to_problem();
        (verified::shortest(&problem, 3)?.length()..=n).try_fold(true, |held, rate| {
            let code =
                design(&problem, 3, "circular", Goal::LeastLocality(rate.into()), None)?.code;
            Ok(held
                && code.rate() <= rate.into()
                && code.locality() <= Rational::ratio(rate * (n - rate + 1), n))
        })
    })
}

fn coverings(ledger: &mut Ledger, cases: &[Case]) -> Result<()> {
    let promises = cases
        .iter()
        .map(|(digraph, code)| (code, Promises::new(digraph, code.field())))
        .collect_vec();
    for (scheme, claim) in [
        ("partition-multicast", "partition multicast is as short as the best of all partitions"),
        ("cycle-cover", "so is cycle covering"),
        ("minrank-cover", "so is min-rank covering"),
        ("covering", "so are the three families together"),
        ("covering-lp", "the relaxation is as short as the paper's linear program"),
    ] {
        let cases = promises
            .iter()
            .flat_map(|(code, all)| all.of(scheme).into_iter().map(move |one| (code, one)));
        ledger.always(&format!("Theorem 10: {claim}"), cases, |(code, (budget, most, rate))| {
            let field = code.field().size().into();
            Ok(design(code.problem(), field, scheme, Goal::LeastRate(budget), most)?.code.rate()
                <= rate)
        })?;
    }
    Ok(())
}
