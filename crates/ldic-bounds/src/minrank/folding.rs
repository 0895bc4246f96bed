//! Reductions that lower both the min-rank and MAIS by exactly 1, over every field.
//!
//! A vertex with no arc out, or none in, is removed. A vertex with one arc out, or one in, is
//! bypassed: whoever knew it gets to know what it knew. If that makes its one neighbour know
//! itself, the two are a clique and both go.

use ldic_core::Search;
use ldic_field::{Field, SparseVector, add_scaled, normalised};
use ldic_graph::{Digraph, VertexSet};

/// A digraph after all reductions, with the way back.
pub(super) struct Folded {
    pub(super) kernel: Digraph,
    /// The original vertex for each vertex of the kernel.
    pub(super) names: Vec<usize>,
    folds: Vec<(usize, Fold)>,
}

enum Fold {
    Uncoded,
    Pair(usize),
    /// The vertex knew only `message`, and these receivers got to know it in the bypass.
    KnewOnly {
        message: usize,
        heirs: Vec<usize>,
    },
    /// Only `receiver` knew the vertex, and it got to know these messages in the bypass.
    KnownOnlyBy {
        receiver: usize,
        inherited: Vec<usize>,
    },
}

/// Rows of arcs in one direction.
type Rows = Vec<VertexSet>;

/// Gives `to` each arc that `from` has, keeps the mirror rows in step, and lists the new ends.
fn inherit(rows: &mut Rows, mirror: &mut Rows, from: usize, to: usize) -> Vec<usize> {
    let new: Vec<_> = rows[from].difference(&rows[to]).collect();
    for &end in &new {
        rows[to].insert(end);
        mirror[end].insert(to);
    }
    new
}

impl Folded {
    pub(super) fn new(digraph: &Digraph, search: &Search) -> Self {
        let order = digraph.order();
        let mut knows: Rows = (0..order).map(|vertex| digraph.knows(vertex).clone()).collect();
        let mut known_by: Rows =
            (0..order).map(|vertex| digraph.known_by(vertex).clone()).collect();
        let (mut open, mut folds) = (digraph.vertices(), Vec::new());
        let mut pending: Vec<_> = (0..order).collect();
        while let Some(vertex) = pending.pop().filter(|_| order < 64 || !search.is_over()) {
            let first_two = |row: &VertexSet| {
                let mut ends = row.ones();
                (ends.next(), ends.next())
            };
            let fold = match (first_two(&knows[vertex]), first_two(&known_by[vertex])) {
                _ if !open[vertex] => continue,
                ((None, _), _) | (_, (None, _)) => Fold::Uncoded,
                ((Some(other), None), _) if known_by[vertex][other] => Fold::Pair(other),
                (_, (Some(other), None)) if knows[vertex][other] => Fold::Pair(other),
                ((Some(message), None), _) => Fold::KnewOnly {
                    message,
                    heirs: inherit(&mut known_by, &mut knows, vertex, message),
                },
                (_, (Some(receiver), None)) => Fold::KnownOnlyBy {
                    receiver,
                    inherited: inherit(&mut knows, &mut known_by, vertex, receiver),
                },
                _ => continue,
            };
            let partner = if let Fold::Pair(other) = fold { Some(other) } else { None };
            for gone in partner.into_iter().chain([vertex]) {
                open.remove(gone);
                pending.extend(knows[gone].union(&known_by[gone]));
                std::mem::take(&mut knows[gone])
                    .ones()
                    .for_each(|other| known_by[other].remove(gone));
                std::mem::take(&mut known_by[gone])
                    .ones()
                    .for_each(|other| knows[other].remove(gone));
            }
            folds.push((vertex, fold));
        }
        let names: Vec<_> = open.ones().collect();
        let kernel = if folds.is_empty() {
            digraph.clone()
        } else {
            let arcs = knows
                .iter()
                .enumerate()
                .flat_map(|(from, row)| row.ones().map(move |to| (from, to)));
            Digraph::from_arcs(order, arcs).expect("a bypass makes no loop").induced(&names)
        };
        Self { kernel, names, folds }
    }

    /// The rank that the reductions account for.
    pub(super) fn rank(&self) -> usize {
        self.folds.len()
    }

    /// Vertices that extend any acyclic set of the kernel.
    pub(super) fn acyclic(&self) -> impl Iterator<Item = usize> {
        self.folds.iter().map(|fold| fold.0)
    }

    /// Extends the columns of a matrix that fits the kernel to one that fits the digraph.
    pub(super) fn unfold<F: Field>(&self, field: &F, columns: &mut [SparseVector<F>]) {
        let (one, minus_one) = (field.one(), field.neg(field.one()));
        for (vertex, fold) in self.folds.iter().rev() {
            let vertex = *vertex;
            match fold {
                Fold::Uncoded => columns[vertex] = vec![(vertex, one)],
                Fold::Pair(other) => {
                    columns[vertex] = normalised(field, vec![(vertex, one), (*other, one)]);
                    columns[*other] = columns[vertex].clone();
                }
                Fold::KnewOnly { message, heirs } => {
                    columns[vertex] = normalised(field, vec![(vertex, one), (*message, minus_one)]);
                    for &heir in heirs {
                        if let Some(&(_, value)) =
                            columns[heir].iter().find(|entry| entry.0 == *message)
                        {
                            columns[heir] =
                                add_scaled(field, &columns[heir], value, &columns[vertex]);
                        }
                    }
                }
                Fold::KnownOnlyBy { receiver, inherited } => {
                    let borrowed = columns[*receiver]
                        .iter()
                        .copied()
                        .filter(|entry| inherited.binary_search(&entry.0).is_ok());
                    columns[vertex] = normalised(field, borrowed.chain([(vertex, one)]).collect());
                    columns[*receiver] =
                        add_scaled(field, &columns[*receiver], minus_one, &columns[vertex]);
                }
            }
        }
    }
}
