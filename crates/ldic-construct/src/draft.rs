use ldic_code::Subcode;
use ldic_field::Field;

use crate::allowance::{Accounts, Allowance, deliver, extra_reads};

/// A design in the making, with a fixed number of subpackets, which
/// [`Scheme::complete`](crate::Scheme::complete) adds to. What it leaves out is sent uncoded.
#[derive(Clone)]
pub struct Draft<F: Field> {
    pub(crate) parts: usize,
    /// How many batches of drafts went before. Searches try harder as it grows.
    pub(crate) restarts: u64,
    pub(crate) accounts: Accounts,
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
    pub(crate) fn new(order: usize, parts: usize, allowance: &Allowance) -> Self {
        let (accounts, spare) = (allowance.accounts, allowance.symbols(parts));
        Self { parts, restarts: 0, accounts, spare, missing: vec![parts; order], uses: Vec::new() }
    }

    /// For each receiver, the parts of its message that no subcode delivers yet.
    pub fn missing(&self) -> &[usize] {
        &self.missing
    }

    /// Uses a subcode of the named scheme up to `most` times, while the budget allows and it is no
    /// longer than what it delivers. Returns how many times that was.
    pub fn add(&mut self, subcode: &Subcode<F>, most: usize, scheme: &'static str) -> usize {
        let fits = subcode.length() > 0 && subcode.shares().all(|own| own.0 < self.missing.len());
        let Some(charges) = self.accounts.charges(subcode).filter(|_| fits) else { return 0 };
        let affordable = charges.iter().map(|&(limit, reads)| self.spare[limit] / reads);
        let (most, mut count) = (affordable.fold(most, usize::min), 0);
        while count < most && self.gain(subcode) >= subcode.length() {
            deliver(subcode, 1, &mut self.missing);
            count += 1;
        }
        charges.iter().for_each(|&(limit, reads)| self.spare[limit] -= count * reads);
        self.uses.extend((count > 0).then(|| Use { subcode: subcode.clone(), count, scheme }));
        count
    }

    /// The missing parts that one use of the subcode would deliver.
    pub(crate) fn gain(&self, subcode: &Subcode<F>) -> usize {
        subcode.shares().map(|(vertex, parts, _)| parts.min(self.missing[vertex])).sum()
    }

    /// Takes out the subcodes of one symbol, each as its members and its number of uses.
    pub(crate) fn take_cliques(&mut self) -> Vec<(Vec<usize>, usize)> {
        let is_clique = |used: &mut Use<F>| {
            used.subcode.length() == 1 && extra_reads(&used.subcode).next().is_none()
        };
        let members = |used: Use<F>| (used.subcode.shares().map(|own| own.0).collect(), used.count);
        let cliques = self.uses.extract_if(.., is_clique).map(members).collect();
        self.missing.fill(self.parts);
        self.uses.iter().for_each(|used| deliver(&used.subcode, used.count, &mut self.missing));
        cliques
    }

    /// The length of the code.
    pub(crate) fn length(&self) -> usize {
        let coded = self.uses.iter().map(|used| used.count * used.subcode.length());
        coded.chain(self.missing.iter().copied()).sum()
    }
}
