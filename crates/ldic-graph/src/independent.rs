//! Heavy independent sets, by branch and bound on bitsets.
//!
//! At each node the candidates are covered greedily by weighted cliques, up to the weight that a
//! set would still need to pass the threshold. Only the vertices left uncovered are branched on.
//! A vertex that was branched on earlier must keep a neighbour among the chosen ones, or a set
//! with it has been seen already; this often gives a shorter list to branch on.

use ldic_core::{Interrupted, Search};

use crate::{Graph, sweep};

const BITS: usize = usize::BITS as usize;

impl Graph {
    /// Finds independent sets that weigh more than `threshold`.
    ///
    /// `visit` gets each such set that is maximal among the vertices of positive weight, with its
    /// weight, and returns the threshold from then on; `u128::MAX` ends the search. The heaviest
    /// set may come twice. The weights must add up without overflow.
    pub fn heavy_independent_sets(
        &self,
        weights: &[u128],
        mut threshold: u128,
        search: &Search,
        mut visit: impl FnMut(&[usize], u128) -> u128,
    ) -> Result<(), Interrupted> {
        let mut names: Vec<_> =
            (0..self.order().min(weights.len())).filter(|&v| weights[v] > 0).collect();
        if names.is_empty() {
            return Ok(());
        }
        names.sort_by_cached_key(|&v| (self.neighbours(v).count_ones(..), weights[v]));
        let graph = self.induced(&names);
        let induced_weights: Vec<_> = names.iter().map(|&v| weights[v]).collect();
        if let Some((set, weight)) = sweep::heaviest_independent_set(&graph, &induced_weights) {
            if weight > threshold {
                threshold = visit(&set.iter().map(|&v| names[v]).collect::<Vec<_>>(), weight);
            }
            if weight <= threshold {
                return Ok(());
            }
        }
        let words = names.len().div_ceil(BITS);
        let mut everything = vec![0; words];
        (0..names.len()).for_each(|v| everything[v / BITS] |= 1 << (v % BITS));
        let mut tree = Tree {
            rows: (0..names.len()).flat_map(|v| graph.neighbours(v).as_slice()).copied().collect(),
            weights: induced_weights,
            residual: vec![0; names.len()],
            names,
            words,
            threshold,
            chosen: Vec::new(),
            spare: Vec::new(),
            clique: Vec::new(),
            nodes: 0,
            search,
            visit: &mut visit,
        };
        tree.explore(everything)
    }
}

struct Tree<'a> {
    names: Vec<usize>,
    words: usize,
    rows: Vec<usize>,
    weights: Vec<u128>,
    threshold: u128,
    chosen: Vec<usize>,
    residual: Vec<u128>,
    /// Bitsets to use again, so that a node allocates nothing.
    spare: Vec<Vec<usize>>,
    clique: Vec<usize>,
    nodes: usize,
    search: &'a Search,
    visit: &'a mut dyn FnMut(&[usize], u128) -> u128,
}

/// A choice of vertices, and the ways to extend it that are still to be tried.
struct Node {
    weight: u128,
    candidates: Vec<usize>,
    /// The vertices that could join too, but whose sets have been seen.
    excluded: Vec<usize>,
    branches: Vec<usize>,
}

fn ones(set: &[usize]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| {
        let lower = |&rest: &usize| Some(rest & (rest - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(word).filter(|&word| word != 0), lower)
            .map(move |rest| index * BITS + rest.trailing_zeros() as usize)
    })
}

fn first(set: &[usize]) -> Option<usize> {
    let index = set.iter().position(|&word| word != 0)?;
    Some(index * BITS + set[index].trailing_zeros() as usize)
}

fn last(set: &[usize]) -> Option<usize> {
    let index = set.iter().rposition(|&word| word != 0)?;
    Some(index * BITS + set[index].ilog2() as usize)
}

fn toggle(set: &mut [usize], vertex: usize) {
    set[vertex / BITS] ^= 1 << (vertex % BITS);
}

fn common(a: &[usize], b: &[usize]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}

impl Tree<'_> {
    fn row(&self, vertex: usize) -> &[usize] {
        &self.rows[vertex * self.words..][..self.words]
    }

    fn copy(&mut self, set: &[usize]) -> Vec<usize> {
        let mut copy = self.spare.pop().unwrap_or_else(|| set.to_vec());
        copy.copy_from_slice(set);
        copy
    }

    fn without_neighbours(&mut self, set: &[usize], vertex: usize) -> Vec<usize> {
        let mut rest = self.copy(set);
        rest.iter_mut().zip(self.row(vertex)).for_each(|(word, row)| *word &= !row);
        rest
    }

    /// The path is kept on the heap, because it is as long as the largest independent set.
    fn explore(&mut self, everything: Vec<usize>) -> Result<(), Interrupted> {
        let mut path = vec![self.enter(everything, vec![0; self.words], 0)?];
        while let Some(node) = path.last_mut().filter(|_| self.threshold < u128::MAX) {
            if let Some(vertex) = last(&node.branches) {
                toggle(&mut node.branches, vertex);
                toggle(&mut node.candidates, vertex);
                let candidates = self.without_neighbours(&node.candidates, vertex);
                let excluded = self.without_neighbours(&node.excluded, vertex);
                toggle(&mut node.excluded, vertex);
                self.chosen.push(self.names[vertex]);
                let child = self.enter(candidates, excluded, node.weight + self.weights[vertex])?;
                path.push(child);
            } else if let Some(Node { candidates, excluded, branches, .. }) = path.pop() {
                self.spare.extend([candidates, excluded, branches]);
                self.chosen.pop();
            }
        }
        Ok(())
    }

    /// The node of the chosen vertices, which are visited if they are a heavy maximal set.
    fn enter(
        &mut self,
        candidates: Vec<usize>,
        excluded: Vec<usize>,
        weight: u128,
    ) -> Result<Node, Interrupted> {
        self.nodes += self.words * self.words;
        if self.nodes > 4096 {
            self.nodes = 0;
            self.search.check()?;
        }
        if first(&candidates).is_none() && first(&excluded).is_none() && weight > self.threshold {
            self.threshold = (self.visit)(&self.chosen, weight);
        }
        let branches = self.branches(&candidates, &excluded, weight);
        Ok(Node { weight, candidates, excluded, branches })
    }

    /// Candidates of which every unseen heavy maximal set below this node has at least one.
    fn branches(&mut self, candidates: &[usize], excluded: &[usize], weight: u128) -> Vec<usize> {
        let reach = |v: usize| common(self.row(v), candidates);
        let outside = ones(excluded).map(|v| (reach(v), v));
        let inside = ones(candidates).map(|v| (reach(v) + 1, v));
        let mut branches = Vec::new();
        if let Some((count, pivot)) = outside.chain(inside).min() {
            if count > 1 && weight <= self.threshold {
                branches = self.uncovered(candidates, self.threshold - weight);
                if common(&branches, candidates) <= count {
                    return branches;
                }
            }
            branches.resize(self.words, 0);
            branches.copy_from_slice(self.row(pivot));
            toggle(&mut branches, pivot);
            branches.iter_mut().zip(candidates).for_each(|(word, allowed)| *word &= allowed);
            return branches;
        }
        self.copy(candidates)
    }

    /// The candidates that cliques of total weight `budget` leave uncovered.
    fn uncovered(&mut self, candidates: &[usize], mut budget: u128) -> Vec<usize> {
        ones(candidates).for_each(|v| self.residual[v] = self.weights[v]);
        let (mut left, mut open, mut joinable) =
            (self.copy(candidates), self.copy(candidates), self.copy(candidates));
        let mut clique = std::mem::take(&mut self.clique);
        while let Some(seed) = first(&open) {
            let share = self.residual[seed];
            if share > budget {
                toggle(&mut open, seed);
                continue;
            }
            budget -= share;
            clique.clear();
            joinable.copy_from_slice(&left);
            let mut next = Some(seed);
            while let Some(vertex) = next {
                clique.push(vertex);
                joinable.iter_mut().zip(self.row(vertex)).for_each(|(word, row)| *word &= row);
                next = first(&joinable);
            }
            for &vertex in &clique {
                self.residual[vertex] = self.residual[vertex].saturating_sub(share);
                if self.residual[vertex] == 0 {
                    toggle(&mut left, vertex);
                    open[vertex / BITS] &= !(1 << (vertex % BITS));
                }
            }
        }
        self.clique = clique;
        self.spare.extend([open, joinable]);
        left
    }
}
