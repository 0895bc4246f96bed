//! Codes for part of a problem, and time-sharing them (Lemma 2).

use itertools::Itertools;
use ldic_field::{Field, SparseVector};
use ldic_graph::{Message, Problem};

use crate::code::check_subpackets;
use crate::{Code, CodeError, LinearCode, Symbol, Term};

/// A linear code that serves some receivers of a problem in which receiver `i` wants message `i`.
///
/// It has *slots*, each of which carries one part of one message, and symbols that are sums of
/// slots. A scalar code for an induced subproblem has one slot for each member.
#[derive(Clone, Debug)]
pub struct Subcode<F: Field> {
    slots: Vec<usize>,
    symbols: Vec<SparseVector<F>>,
    members: Vec<Member>,
    /// What each receiver reads, where that does not follow from the vertices that it wants.
    queries: Option<Vec<(usize, Vec<usize>)>>,
}

#[derive(Clone, Debug)]
struct Member {
    vertex: usize,
    parts: usize,
    query: Vec<usize>,
}

impl<F: Field> Subcode<F> {
    /// From the vertex of each slot, the symbols as vectors over the slots, and for each slot the
    /// symbols that its receiver reads to decode it.
    pub fn new(
        slots: Vec<usize>,
        symbols: Vec<SparseVector<F>>,
        reads: Vec<Vec<usize>>,
    ) -> Result<Self, CodeError> {
        if reads.len() != slots.len()
            || reads.iter().flatten().any(|&symbol| symbol >= symbols.len())
        {
            return Err(CodeError::Subcode("needs a list of its own symbols for each slot".into()));
        }
        if symbols.iter().flatten().any(|entry| entry.0 >= slots.len()) {
            return Err(CodeError::Subcode("uses a slot that it does not have".into()));
        }
        let mut by_vertex: Vec<_> = slots.iter().copied().zip(reads).collect();
        by_vertex.sort_by_key(|entry| entry.0);
        let mut members: Vec<Member> = Vec::new();
        for (vertex, query) in by_vertex {
            match members.last_mut().filter(|last| last.vertex == vertex) {
                Some(member) => {
                    member.parts += 1;
                    member.query.extend(query);
                }
                None => members.push(Member { vertex, parts: 1, query }),
            }
        }
        for member in &mut members {
            member.query.sort_unstable();
            member.query.dedup();
        }
        Ok(Self { slots, symbols, members, queries: None })
    }

    /// A subcode for general demands, in which a slot serves everyone who wants its vertex.
    /// `queries` has each of those receivers with the symbols that it reads.
    pub fn for_receivers(
        slots: Vec<usize>,
        symbols: Vec<SparseVector<F>>,
        mut queries: Vec<(usize, Vec<usize>)>,
    ) -> Result<Self, CodeError> {
        if queries.iter().flat_map(|query| &query.1).any(|&symbol| symbol >= symbols.len()) {
            return Err(CodeError::Subcode("reads a symbol that it does not have".into()));
        }
        queries = merged(queries.iter().map(|(receiver, query)| (*receiver, &query[..])));
        let reads = vec![Vec::new(); slots.len()];
        Ok(Self { queries: Some(queries), ..Self::new(slots, symbols, reads)? })
    }

    /// One symbol, the sum of the members' messages. It serves them if all know each other.
    pub fn clique(field: &F, members: &[usize]) -> Self {
        let sum = (0..members.len()).map(|slot| (slot, field.one())).collect();
        Self::new(members.to_vec(), vec![sum], vec![vec![0]; members.len()])
            .expect("every index is in range")
    }

    /// A code for an induced subproblem whose message `k` is `members[k]` in the whole problem.
    pub fn embed(code: &LinearCode<F>, members: &[usize]) -> Result<Self, CodeError> {
        if code.problem().check_unicast().is_err() || members.len() != code.queries().len() {
            return Err(CodeError::Subcode(
                "needs one vertex for each receiver and its message".into(),
            ));
        }
        if !code.is_uniform() {
            return Err(CodeError::Subcode("needs parts of equal size".into()));
        }
        let parts = code.subpackets();
        let slots = members.iter().flat_map(|&vertex| std::iter::repeat_n(vertex, parts)).collect();
        let symbols = (0..code.length()).map(|symbol| code.column(Symbol::new(symbol))).collect();
        let reads = |query: &Vec<Symbol>| {
            let all = query.iter().map(|symbol| symbol.index()).collect();
            std::iter::once(all).chain(std::iter::repeat_n(Vec::new(), parts - 1))
        };
        Self::new(slots, symbols, code.queries().iter().flat_map(reads).collect())
    }

    /// The same subcode with vertex `k` renamed `names[k]`. The names must be distinct.
    pub fn renamed(mut self, names: &[usize]) -> Self {
        self.slots.iter_mut().for_each(|vertex| *vertex = names[*vertex]);
        self.members.iter_mut().for_each(|member| member.vertex = names[member.vertex]);
        self.members.sort_by_key(|member| member.vertex);
        self
    }

    /// The vertex of each slot.
    pub fn slots(&self) -> &[usize] {
        &self.slots
    }

    /// The symbols, as vectors over the slots.
    pub fn symbols(&self) -> &[SparseVector<F>] {
        &self.symbols
    }

    /// Each receiver with the symbols that it reads, given those who want each vertex.
    pub fn queries<I: Iterator<Item = usize>>(
        &self,
        wanters: impl Fn(usize) -> I,
    ) -> Vec<(usize, Vec<usize>)> {
        let by_vertex = self.members.iter().flat_map(|member| {
            wanters(member.vertex).map(|receiver| (receiver, &member.query[..]))
        });
        self.queries.clone().unwrap_or_else(|| merged(by_vertex))
    }

    /// The number of symbols.
    pub fn length(&self) -> usize {
        self.symbols.len()
    }

    /// For each receiver served, in increasing order: its vertex, the parts of its message that
    /// it gets, and the symbols that it reads.
    pub fn shares(&self) -> impl ExactSizeIterator<Item = (usize, usize, usize)> {
        self.members.iter().map(|member| (member.vertex, member.parts, member.query.len()))
    }
}

/// One sorted list for each receiver that reads anything, in order of receiver.
fn merged<'a>(queries: impl Iterator<Item = (usize, &'a [usize])>) -> Vec<(usize, Vec<usize>)> {
    let reads =
        queries.flat_map(|(receiver, query)| query.iter().map(move |&symbol| (receiver, symbol)));
    let reads = reads.sorted_unstable().dedup().collect_vec();
    let each = reads.chunk_by(|a, b| a.0 == b.0);
    each.map(|group| (group[0].0, group.iter().map(|read| read.1).collect())).collect()
}

impl<F: Field> LinearCode<F> {
    /// Uses each subcode as many times as given, on fresh parts of the messages each time.
    ///
    /// Slots beyond the `subpackets` parts of a message stay empty, and its receiver reads one
    /// symbol fewer for each. Parts that no slot carries are sent uncoded.
    pub fn time_share<'a>(
        problem: &Problem,
        field: &F,
        subpackets: usize,
        uses: impl IntoIterator<Item = (&'a Subcode<F>, usize)>,
    ) -> Result<Self, CodeError> {
        problem
            .check_unicast()
            .map_err(|error| CodeError::Subcode(format!("cannot be used: {error}")))?;
        check_subpackets(problem, subpackets)?;
        let order = problem.message_count();
        let mut filled = vec![0; order];
        let mut symbols: Vec<Vec<_>> = Vec::new();
        let mut queries = vec![Vec::new(); order];
        let mut needs_pruning = false;
        for subcode in
            uses.into_iter().flat_map(|(subcode, count)| std::iter::repeat_n(subcode, count))
        {
            if let Some(member) = subcode.members.last().filter(|last| last.vertex >= order) {
                return Err(CodeError::Subcode(format!(
                    "serves receiver {}, but there are {order}",
                    member.vertex + 1
                )));
            }
            for member in subcode.members.iter().filter(|member| filled[member.vertex] < subpackets)
            {
                needs_pruning |= filled[member.vertex] + member.parts > subpackets;
                queries[member.vertex]
                    .extend(member.query.iter().map(|&symbol| Symbol::new(symbols.len() + symbol)));
            }
            let take_part = |&vertex: &usize| {
                filled[vertex] += 1;
                (filled[vertex] <= subpackets).then(|| (Message::new(vertex), filled[vertex] - 1))
            };
            let parts = subcode.slots.iter().map(take_part).collect_vec();
            let term = |&(slot, coefficient): &(usize, _)| {
                parts[slot].map(|(message, part)| Term::new(message, part, coefficient))
            };
            symbols.extend(
                subcode.symbols.iter().map(|symbol| symbol.iter().filter_map(term).collect()),
            );
            needs_pruning |= subcode.length() > 1 && parts.contains(&None);
        }
        for (vertex, query) in queries.iter_mut().enumerate() {
            for part in filled[vertex]..subpackets {
                query.push(Symbol::new(symbols.len()));
                symbols.push(vec![Term::new(Message::new(vertex), part, field.one())]);
            }
        }
        let code = Self::new(problem.clone(), field.clone(), subpackets, symbols, queries)?;
        Ok(if needs_pruning { code.pruned() } else { code.without_unread_symbols() })
    }
}
