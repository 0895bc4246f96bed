//! The counting step of a proof: how often its rows count a symbol, by who reads that.

use std::collections::BTreeSet;

use itertools::Itertools;
use ldic_code::Line;
use ldic_core::Rational;
use ldic_graph::{Problem, Receiver};

use super::entropies::holds;
use super::notation::{Numbering, fraction};
use super::sum::Sum;

/// The most tests of a row against a set of readers.
const MOST_WORK: usize = 1 << 22;

/// The most sets that are listed in full, and the most of those that matter.
const MOST_LISTED: [usize; 2] = [64, 400];

/// A set of readers, for its whole orbit.
struct Case {
    readers: Vec<Receiver>,
    count: Rational,
    limit: Rational,
    /// Whether each of its readers adds more to the count than to the limit.
    is_tight: bool,
}

pub(super) struct Counting<'a> {
    sum: &'a Sum<'a>,
    /// What each receiver adds to the limit.
    prices: Vec<Rational>,
    total: Rational,
}

impl<'a> Counting<'a> {
    pub(super) fn new(problem: &Problem, sum: &'a Sum, line: &Line) -> Self {
        let price = |(price, wanted): (&Rational, &Rational)| {
            if wanted.is_zero() { Rational::ZERO } else { price / wanted }
        };
        let prices = line.prices.iter().zip(problem.wanted_sizes()).map(price).collect();
        Self { sum, prices, total: sum.counts.iter().map(|count| &count.1).sum() }
    }

    /// The sentences that show no count to be above its limit.
    pub(super) fn shown(&self, numbering: &Numbering) -> String {
        let total = fraction(&self.total);
        let mut cases = self.cases().unwrap_or_default();
        let mut others = format!(
            "Other readers change no count, and the rows that count symbols weigh ${total}$ in all, which is within every other limit."
        );
        if cases.len() > MOST_LISTED[0] {
            cases.retain(|case| case.is_tight);
            others = "Every other set has a reader that adds no more to its count than to its limit, or a limit that no count reaches.".into();
        }
        if self.total <= Rational::ONE {
            return format!("The rows that count symbols weigh ${total}$ in all.");
        } else if cases.is_empty() || cases.len() > MOST_LISTED[1] {
            return "The sets of readers are too many to list; \\texttt{ldic verify} goes through them by branch and bound.".into();
        }
        let case = |Case { readers, count, limit, .. }: &Case| {
            let set = if readers.is_empty() {
                "\\emptyset".into()
            } else {
                format!("\\{{{}\\}}", numbering.receivers(readers))
            };
            format!("${set}$:~${} \\le {}$", fraction(count), fraction(limit))
        };
        let orbits = if self.sum.symmetries.is_some() { ", one from each orbit," } else { "" };
        format!(
            "For each set of readers{orbits} the count and its limit are\n\\begin{{quote}}\\raggedright\\openup1ex\n{}.\n\\end{{quote}}\n{others}",
            cases.iter().map(case).join(";\\quad\n")
        )
    }

    /// The sets of the readers that rows name whose limit is below the total; `None` if too many.
    fn cases(&self) -> Option<Vec<Case>> {
        let families = self.sum.counts.iter().flat_map(|count| &count.0);
        let named: BTreeSet<_> = families.flatten().flatten().copied().collect();
        let cost = self.sum.counts.len().max(1) * named.len().max(1);
        let (mut sets, mut next) = (vec![Vec::new()], 0);
        while let Some(set) = sets.get(next).cloned() {
            (sets.len().saturating_mul(cost) <= MOST_WORK).then_some(())?;
            let later = named.iter().filter(|&reader| Some(reader) > set.last());
            let larger = later.map(|&reader| [&set[..], &[reader]].concat());
            sets.extend(larger.filter(|larger| self.limit(larger) < self.total));
            next += 1;
        }
        let mut seen = BTreeSet::new();
        let case = |readers: Vec<Receiver>| {
            let orbit = self.orbit(seen.insert(readers.clone()).then_some(&readers)?);
            let count = orbit.iter().map(|set| self.count(set)).sum::<Rational>()
                / Rational::from(orbit.len());
            let is_tight = orbit.iter().any(|set| self.is_tight(set));
            seen.extend(orbit);
            Some(Case { limit: self.limit(&readers), readers, count, is_tight })
        };
        Some(sets.into_iter().filter_map(case).collect())
    }

    fn count(&self, readers: &[Receiver]) -> Rational {
        let counts = self.sum.counts.iter();
        let counting =
            counts.filter(|([of, without], _)| holds(of, readers) && !holds(without, readers));
        counting.map(|count| &count.1).sum()
    }

    fn limit(&self, readers: &[Receiver]) -> Rational {
        readers.iter().filter_map(|reader| self.prices.get(reader.index())).sum::<Rational>()
            + Rational::ONE
    }

    fn is_tight(&self, readers: &[Receiver]) -> bool {
        let net = |set: &[Receiver]| self.count(set) - self.limit(set);
        let fewer = (0..readers.len()).map(|at| [&readers[..at], &readers[at + 1..]].concat());
        fewer.map(|set| net(&set)).max() < Some(net(readers))
    }

    fn orbit(&self, readers: &[Receiver]) -> BTreeSet<Vec<Receiver>> {
        let (mut orbit, mut pending) = (BTreeSet::new(), vec![readers.to_vec()]);
        while let Some(set) = pending.pop() {
            if orbit.insert(set.clone()) {
                let symmetries = self.sum.symmetries.iter().flatten();
                pending
                    .extend(symmetries.flat_map(|symmetry| symmetry.of_family(&vec![set.clone()])));
            }
        }
        orbit
    }
}
