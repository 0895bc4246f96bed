//! Every small problem and every short binary scalar code, with no help from the library's searches.

use itertools::Itertools;
use ldic_graph::Digraph;

const MOST_RECEIVERS: usize = 5;

/// One digraph from each isomorphism class, for up to five vertices.
pub(crate) fn all_digraphs(order: usize) -> Vec<Digraph> {
    let bit = |from: usize, to: usize| 1 << (from * (order - 1) + to - usize::from(to > from));
    let renumberings = (0..order).permutations(order).collect_vec();
    let (mut seen, mut found) = (vec![false; 1 << (order * (order - 1))], Vec::new());
    for arcs in 0..seen.len() {
        if !seen[arcs] {
            let digraph =
                Digraph::from_fn(order, |from, to| from != to && arcs & bit(from, to) != 0);
            for name in &renumberings {
                seen[digraph.arcs().map(|(from, to)| bit(name[from], name[to])).sum::<usize>()] =
                    true;
            }
            found.push(digraph);
        }
    }
    found
}

/// Every binary scalar encoder with distinct non-zero symbols and fewer symbols than receivers.
pub(crate) struct BinaryCodes {
    /// By length, then by receiver and the set that it knows, then by encoder: the fewest symbols
    /// from which it decodes, or `u8::MAX`.
    fewest: Vec<Vec<Vec<u8>>>,
}

impl BinaryCodes {
    pub(crate) fn new(order: usize) -> Self {
        assert!(order <= MOST_RECEIVERS);
        let of_length = |length: usize| {
            let mut fewest = vec![Vec::new(); order << order];
            for symbols in (1..1usize << order).combinations(length) {
                let sums = symbols.iter().powerset().map(|read| {
                    (read.iter().fold(0, |sum, &&symbol| sum ^ symbol), read.len() as u8)
                });
                let sums = sums.collect_vec();
                for (case, column) in fewest.iter_mut().enumerate() {
                    let (receiver, known) = (case >> order, case % (1 << order));
                    let decoding = sums.iter().find(|sum| sum.0 & !known == 1 << receiver);
                    column.push(decoding.map_or(u8::MAX, |sum| sum.1));
                }
            }
            fewest
        };
        Self { fewest: (0..order).map(of_length).collect() }
    }

    /// The least localities of each valid code of this length.
    pub(crate) fn localities(
        &self,
        digraph: &Digraph,
        length: usize,
    ) -> impl Iterator<Item = Vec<usize>> {
        let column = |receiver: usize| {
            let known: usize = digraph.knows(receiver).ones().map(|message| 1 << message).sum();
            &self.fewest[length][receiver << digraph.order() | known]
        };
        let columns = (0..digraph.order()).map(column).collect_vec();
        let mut worst = columns[0].clone();
        for column in &columns {
            worst.iter_mut().zip(*column).for_each(|(worst, &reads)| *worst = reads.max(*worst));
        }
        let valid = worst.into_iter().positions(|reads| reads < u8::MAX);
        valid.map(move |code| columns.iter().map(|column| column[code].into()).collect())
    }

    pub(crate) fn minrank(&self, digraph: &Digraph) -> usize {
        let has_code = |&length: &usize| self.localities(digraph, length).next().is_some();
        (1..digraph.order()).find(has_code).unwrap_or(digraph.order())
    }
}

/// The length of a shortest directed cycle: the smallest set in which everyone knows someone.
pub(crate) fn girth(digraph: &Digraph) -> Option<usize> {
    let is_closed =
        |set: &Vec<usize>| set.iter().all(|&from| set.iter().any(|&to| digraph.has_arc(from, to)));
    (0..digraph.order()).powerset().skip(1).find(is_closed).map(|set| set.len())
}
