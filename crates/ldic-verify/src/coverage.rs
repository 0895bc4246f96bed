//! How often a weighted sum of sets of receivers counts one symbol.
//!
//! A symbol that exactly the receivers `T` read is counted by the sets that meet `T`. Its *net
//! count* is their weight less the prices of `T`. That is submodular in `T`, so a reader never adds
//! more than it would have added earlier, which bounds a branch and bound.

use itertools::Itertools;
use ldic_core::{Interrupted, Rational, Search};
use ldic_graph::{VertexSet, vertex_set};

/// Scaled weights add up to about this at most.
const MOST_TOTAL: u128 = 1 << 100;

/// Sets of receivers with weights, and a price for each receiver. None of these is negative.
pub struct Coverage<'a> {
    sets: &'a [(VertexSet, Rational)],
    prices: &'a [Rational],
    /// The sets that hold each receiver.
    sets_of: Vec<VertexSet>,
    /// Weights and prices times this are whole. Where they would not fit, weights are rounded up
    /// and prices down, and each suspect is weighed exactly.
    scale: Rational,
    whole_weights: Vec<i128>,
    whole_prices: Vec<i128>,
}

/// Some readers, and the ways to add to them.
struct Node {
    net: i128,
    unmet: VertexSet,
    /// The readers that would gain something, with the best last.
    candidates: Vec<u32>,
    /// So many of the first together gain too little.
    hopeless: usize,
}

impl<'a> Coverage<'a> {
    /// The sets must hold only receivers that have a price.
    pub fn new(sets: &'a [(VertexSet, Rational)], prices: &'a [Rational]) -> Self {
        let weights = || sets.iter().map(|set| &set.1);
        let total = weights().map(Rational::ceil).sum::<Rational>() + Rational::ONE;
        let most = Rational::from(MOST_TOTAL) / &total;
        let scale = weights().chain(prices).try_fold(Rational::ONE, |common, value| {
            Some((value * &common).denominator() * common).filter(|common| *common <= most)
        });
        let scale = scale.unwrap_or(most);
        let whole = |value: Rational| value.to_integer().expect("it is within the total");
        let mut sets_of = vec![VertexSet::with_capacity(sets.len()); prices.len()];
        for (number, (set, _)) in sets.iter().enumerate() {
            set.ones().for_each(|receiver| sets_of[receiver].insert(number));
        }
        let whole_weights = weights().map(|weight| whole((weight * &scale).ceil())).collect();
        let whole_prices =
            prices.iter().map(|price| whole((price.min(&total) * &scale).floor())).collect();
        Self { sets, prices, sets_of, scale, whole_weights, whole_prices }
    }

    /// Calls `visit` with readers whose net count is above 1 and above all before, and with that
    /// count, until it returns false. With `most_tries`, it is interrupted after trying so many readers.
    pub fn overcounted(
        &self,
        mut most_tries: Option<usize>,
        search: &Search,
        mut visit: impl FnMut(&[usize], &Rational) -> bool,
    ) -> Result<(), Interrupted> {
        let scaled = |count: &Rational| (count * &self.scale).floor().to_integer().unwrap_or(0);
        let (mut record, mut threshold) = (Rational::ONE, scaled(&Rational::ONE));
        let all = vertex_set(self.sets.len(), 0..self.sets.len());
        let everyone = (0..self.prices.len() as u32).collect_vec();
        let (mut path, mut readers) = (vec![self.node(0, all, &everyone, threshold)], Vec::new());
        while let Some(node) = path.last_mut() {
            search.check()?;
            let is_hopeful = node.candidates.len() > node.hopeless;
            let Some(reader) = node.candidates.pop().filter(|_| is_hopeful) else {
                path.pop();
                readers.pop();
                continue;
            };
            if let Some(left) = &mut most_tries {
                *left = left.checked_sub(node.candidates.len()).ok_or(Interrupted)?;
            }
            let reader = reader as usize;
            let net = node.net + self.met(reader, &node.unmet) - self.whole_prices[reader];
            readers.push(reader);
            if let Some(count) = (net > threshold).then(|| self.net_count(&readers))
                && count > record
            {
                if !visit(&readers, &count) {
                    break;
                }
                (threshold, record) = (scaled(&count), count);
            }
            let mut unmet = node.unmet.clone();
            unmet.difference_with(&self.sets_of[reader]);
            let child = self.node(net, unmet, &node.candidates, threshold);
            path.push(child);
        }
        Ok(())
    }

    fn node(&self, net: i128, unmet: VertexSet, candidates: &[u32], threshold: i128) -> Node {
        let (room, left) = (threshold - net, self.weight(unmet.ones()));
        let price = |reader: u32| self.whole_prices[reader as usize];
        let could_pass = candidates.iter().filter(|&&reader| left - price(reader) > room);
        let gains =
            could_pass.map(|&reader| (self.met(reader as usize, &unmet) - price(reader), reader));
        let gains = gains.filter(|entry| entry.0 > 0).sorted_unstable().collect_vec();
        // Readers keep at most the best one's share of the weight that they meet.
        let (mut total, mut keeps_enough) = (0, false);
        let is_hopeless = |&&(gain, reader): &&(i128, u32)| {
            let sides = left.checked_mul(gain).zip(room.checked_mul(gain + price(reader)));
            keeps_enough |= sides.is_none_or(|(kept, needed)| kept > needed);
            total += gain;
            total <= room || !keeps_enough
        };
        let hopeless = gains.iter().take_while(is_hopeless).count();
        Node { net, unmet, candidates: gains.iter().map(|entry| entry.1).collect(), hopeless }
    }

    fn weight(&self, sets: impl Iterator<Item = usize>) -> i128 {
        sets.map(|set| self.whole_weights[set]).sum()
    }

    /// The weight of those of these sets that hold the reader.
    fn met(&self, reader: usize, sets: &VertexSet) -> i128 {
        let words = self.sets_of[reader].as_slice().iter().zip(sets.as_slice());
        let mut total = 0;
        for ((held, allowed), weights) in words.zip(self.whole_weights.chunks(usize::BITS as usize))
        {
            let mut both = held & allowed;
            while both != 0 {
                total += weights[both.trailing_zeros() as usize];
                both &= both - 1;
            }
        }
        total
    }

    fn net_count(&self, readers: &[usize]) -> Rational {
        let met = self.sets.iter().filter(|set| readers.iter().any(|&reader| set.0[reader]));
        met.map(|set| &set.1).sum::<Rational>()
            - readers.iter().map(|&reader| &self.prices[reader]).sum::<Rational>()
    }
}
