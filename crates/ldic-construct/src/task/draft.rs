use std::sync::Arc;

use ldic_code::{Budget, Subcode};
use ldic_field::Field;

use super::allowance::{Accounts, Allowance, deliver};
use super::demands::Demands;

/// A design in the making, with a fixed number of subpackets, which
/// [`Scheme::complete`](crate::Scheme::complete) adds to. What it leaves out is sent uncoded.
#[derive(Clone)]
pub struct Draft<F: Field> {
    /// How many batches of drafts went before. Searches try harder as it grows.
    pub restarts: u64,
    /// Whether any draft went before. A scheme whose results hardly vary passes over such a one.
    pub is_repeat: bool,
    /// Whether a program also mixes subcodes for this task, which does better with small ones.
    pub has_program: bool,
    parts: usize,
    pub(crate) allowance: Allowance,
    /// The extra reads that each limit still allows.
    pub(crate) spare: Vec<usize>,
    missing: Vec<usize>,
    pub(crate) uses: Vec<Use<F>>,
}

/// A subcode, how many times it is used, and the scheme that is credited with it.
#[derive(Clone)]
pub(crate) struct Use<F: Field> {
    pub(crate) subcode: Subcode<F>,
    pub(crate) count: usize,
    pub(crate) scheme: &'static str,
}

impl<F: Field> Draft<F> {
    /// An empty draft within a budget, in which a unit has so many parts.
    pub fn new(demands: &Arc<Demands>, budget: &Budget, parts: usize) -> Self {
        Self::within(parts, Allowance::new(budget, demands))
    }

    pub(crate) fn within(parts: usize, allowance: Allowance) -> Self {
        let (spare, missing) = (allowance.symbols(parts), allowance.demands.parts(parts));
        Self {
            parts,
            restarts: 0,
            is_repeat: false,
            has_program: false,
            allowance,
            spare,
            missing,
            uses: Vec::new(),
        }
    }

    /// The parts of a unit.
    pub fn parts(&self) -> usize {
        self.parts
    }

    /// The subcodes that it uses.
    pub fn subcodes(&self) -> impl Iterator<Item = &Subcode<F>> {
        self.uses.iter().map(|used| &used.subcode)
    }

    /// Whether its budget lets anyone read more than it gets.
    pub fn allows_extra_reads(&self) -> bool {
        self.allowance.accounts != Accounts::Forbidden
    }

    /// The extra reads that are left in the limit which a receiver's count against, if there is one.
    pub fn spare_reads(&self, receiver: usize) -> Option<usize> {
        self.allowance.account(receiver).map(|(limit, _)| self.spare[limit])
    }

    /// For each vertex, the parts that no subcode delivers yet.
    pub fn missing(&self) -> &[usize] {
        &self.missing
    }

    /// Uses a subcode of the named scheme up to `most` times, while the budget allows and it is no
    /// longer than what it delivers. Returns how many times that was.
    pub fn add(&mut self, subcode: &Subcode<F>, most: usize, scheme: &'static str) -> usize {
        let fits =
            subcode.length() > 0 && subcode.shares().all(|share| share.0 < self.missing.len());
        let Some(charges) = fits.then(|| self.allowance.charges(subcode)).flatten() else {
            return 0;
        };
        let affordable = charges.iter().map(|&(limit, reads)| self.spare[limit] / reads);
        // Each use delivers no more than the one before, so the last useful one is found by halving.
        let (mut count, mut most) = (0, affordable.fold(most, usize::min));
        while count < most {
            let middle = most - (most - count) / 2;
            let gain = |(vertex, parts, _): (usize, usize, usize)| {
                parts.min(self.missing[vertex].saturating_sub(parts.saturating_mul(middle - 1)))
            };
            let is_useful = subcode.shares().map(gain).sum::<usize>() >= subcode.length();
            (count, most) = if is_useful { (middle, most) } else { (count, middle - 1) };
        }
        deliver(subcode, count, &mut self.missing);
        charges.iter().for_each(|&(limit, reads)| self.spare[limit] -= count * reads);
        self.uses.extend((count > 0).then(|| Use { subcode: subcode.clone(), count, scheme }));
        count
    }

    /// How many times the subcode can be used with nothing delivered twice.
    pub(crate) fn room(&self, subcode: &Subcode<F>) -> usize {
        subcode.shares().map(|(vertex, parts, _)| self.missing[vertex] / parts).min().unwrap_or(0)
    }

    /// Takes out the subcodes of one symbol, each as its members and its number of uses.
    pub fn take_cliques(&mut self) -> Vec<(Vec<usize>, usize)> {
        let is_clique = |used: &mut Use<F>| {
            used.subcode.length() == 1
                && self.allowance.demands.extra_reads(&used.subcode).is_empty()
        };
        let members =
            |used: Use<F>| (used.subcode.shares().map(|share| share.0).collect(), used.count);
        let cliques = self.uses.extract_if(.., is_clique).map(members).collect();
        self.missing = self.allowance.demands.parts(self.parts);
        self.uses.iter().for_each(|used| deliver(&used.subcode, used.count, &mut self.missing));
        cliques
    }

    /// The length of the code.
    pub(crate) fn length(&self) -> usize {
        let coded = self.uses.iter().map(|used| used.count * used.subcode.length());
        coded.chain(self.missing.iter().copied()).sum()
    }
}
