use crate::problem::within_limit;
use crate::{
    Demand, Graph, MAX_RECEIVERS, Message, Problem, ProblemError, Receiver, VertexSet, vertex_set,
};

/// A side-information digraph: vertex `i` is the receiver that wants message `i`, and an arc
/// `i → j` means that it knows message `j`.
///
/// Vertices are numbered from zero, and methods panic on one that is out of range, as slices do.
/// A reference to it implements the `petgraph` traversal traits, so `petgraph`'s algorithms run
/// on it directly.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Digraph {
    knows: Vec<VertexSet>,
    known_by: Vec<VertexSet>,
}

impl Digraph {
    /// The digraph on `0..order` with these arcs. A repeated arc counts once.
    pub fn from_arcs(
        order: usize,
        arcs: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, ProblemError> {
        within_limit("receivers", order, MAX_RECEIVERS)?;
        if order == 0 {
            return Err(ProblemError::Empty);
        }
        let mut knows = vec![VertexSet::with_capacity(order); order];
        for (from, to) in arcs {
            let (receiver, message) = (Receiver::new(from), Message::new(to));
            if from >= order {
                return Err(ProblemError::NoSuchReceiver(receiver));
            } else if to >= order {
                return Err(ProblemError::NoSuchMessage {
                    receiver,
                    verb: "knows",
                    message,
                    messages: order,
                });
            } else if from == to {
                return Err(ProblemError::KnowsWanted(receiver, message));
            }
            knows[from].insert(to);
        }
        Ok(Self::from_rows(knows))
    }

    /// The digraph on `0..order` with an arc between distinct vertices wherever `knows` holds.
    pub fn from_fn(order: usize, mut knows: impl FnMut(usize, usize) -> bool) -> Self {
        let pairs = (0..order).flat_map(|i| (0..order).map(move |j| (i, j)));
        Self::unchecked(order, pairs.filter(|&(i, j)| i != j && knows(i, j)))
    }

    pub(crate) fn unchecked(order: usize, arcs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut knows = vec![VertexSet::with_capacity(order); order];
        arcs.into_iter().for_each(|(from, to)| knows[from].insert(to));
        Self::from_rows(knows)
    }

    /// Transposes the rows a word of columns at a time, so that the rows written stay in cache.
    fn from_rows(knows: Vec<VertexSet>) -> Self {
        let mut known_by = vec![VertexSet::with_capacity(knows.len()); knows.len()];
        for (word, columns) in known_by.chunks_mut(usize::BITS as usize).enumerate() {
            for (from, row) in knows.iter().enumerate() {
                let mut bits = row.as_slice()[word];
                while bits != 0 {
                    columns[bits.trailing_zeros() as usize].insert(from);
                    bits &= bits - 1;
                }
            }
        }
        Self { knows, known_by }
    }

    /// The number of vertices.
    pub fn order(&self) -> usize {
        self.knows.len()
    }

    /// The set of all vertices.
    pub fn vertices(&self) -> VertexSet {
        vertex_set(self.order(), 0..self.order())
    }

    /// Whether receiver `from` knows message `to`.
    #[inline]
    pub fn has_arc(&self, from: usize, to: usize) -> bool {
        self.knows[from].contains(to)
    }

    /// The messages that this receiver knows.
    #[inline]
    pub fn knows(&self, vertex: usize) -> &VertexSet {
        &self.knows[vertex]
    }

    /// The receivers that know this message.
    #[inline]
    pub fn known_by(&self, vertex: usize) -> &VertexSet {
        &self.known_by[vertex]
    }

    /// Every arc, in increasing order.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.knows.iter().enumerate().flat_map(|(i, row)| row.ones().map(move |j| (i, j)))
    }

    /// The digraph with every arc reversed.
    pub fn transposed(&self) -> Self {
        Self { knows: self.known_by.clone(), known_by: self.knows.clone() }
    }

    /// The subgraph induced by distinct `members`, whose vertex `k` is `members[k]`.
    pub fn induced(&self, members: &[usize]) -> Self {
        if members.iter().copied().eq(0..self.order()) {
            return self.clone();
        } else if members.len() <= 64 {
            return Self::from_fn(members.len(), |i, j| self.has_arc(members[i], members[j]));
        }
        let mut position = vec![None; self.order()];
        members.iter().enumerate().for_each(|(k, &vertex)| position[vertex] = Some(k));
        let position = &position;
        let arcs = |(i, &from): (usize, &usize)| {
            self.knows[from].ones().filter_map(move |to| Some((i, position[to]?)))
        };
        Self::unchecked(members.len(), members.iter().enumerate().flat_map(arcs))
    }

    /// The interference graph: two receivers are adjacent unless each knows the other's message.
    pub fn interference(&self) -> Graph {
        let mutual = self.knows.iter().zip(&self.known_by).map(|(knows, known_by)| {
            let mut row = knows.clone();
            row.intersect_with(known_by);
            row
        });
        Graph::from_rows(mutual.collect()).complement()
    }

    /// The problem that this digraph stands for.
    pub fn to_problem(&self) -> Problem {
        let demand = |(i, row): (usize, &VertexSet)| {
            Demand::new([Message::new(i)], row.ones().map(Message::new))
        };
        Problem::unchecked(self.order(), self.knows.iter().enumerate().map(demand).collect())
    }
}

impl Problem {
    /// The side-information digraph, with an arc `i → j` where receiver `i` knows message `j`.
    pub fn digraph(&self) -> Result<Digraph, ProblemError> {
        self.check_unicast()?;
        let arcs = self.demands().iter().enumerate();
        let arcs = arcs.flat_map(|(i, demand)| demand.knows().iter().map(move |j| (i, j.index())));
        Ok(Digraph::unchecked(self.message_count(), arcs))
    }
}
