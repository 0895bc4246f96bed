//! A graph as a file gives it, before the options say what it means.

use ldic_graph::roles::{self, Role};
use ldic_graph::words::shorten;
use ldic_graph::{
    Demand, MAX_ARCS, MAX_RECEIVERS, Message, Problem, ProblemError, VertexSet, within_limit,
};

use crate::error::ReadError;
use crate::format::{Context, ReadOptions};

/// A bit matrix, so that a graph past [`MAX_ARCS`] is refused before it takes much memory.
pub(crate) struct Arcs {
    rows: Vec<VertexSet>,
    labels: Option<Vec<String>>,
    /// The line and the vertex of the first self-loop.
    first_loop: Option<(usize, usize)>,
    looped: VertexSet,
}

impl Arcs {
    pub(crate) fn new(order: usize) -> Result<Self, ReadError> {
        within_limit("receivers", order, MAX_RECEIVERS)?;
        if order == 0 {
            return Err(ProblemError::Empty.into());
        }
        let rows = vec![VertexSet::with_capacity(order); order];
        Ok(Self { rows, labels: None, first_loop: None, looped: VertexSet::new() })
    }

    pub(crate) fn labelled(labels: Vec<String>) -> Result<Self, ReadError> {
        let arcs = Self::new(labels.len())?;
        Ok(Self { labels: Some(labels), ..arcs })
    }

    pub(crate) fn order(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn count(&self) -> usize {
        self.rows.iter().map(|row| row.count_ones(..)).sum()
    }

    pub(crate) fn loop_count(&self) -> usize {
        self.looped.count_ones(..)
    }

    /// Adds an arc between distinct vertices.
    pub(crate) fn insert(&mut self, from: usize, to: usize) {
        self.rows[from].insert(to);
    }

    /// Adds the arc on this line of a file, or notes that it is a self-loop.
    pub(crate) fn add(&mut self, from: usize, to: usize, line: usize) {
        if from == to {
            self.first_loop.get_or_insert((line, from));
            self.looped.grow_and_insert(from);
        } else {
            self.insert(from, to);
        }
    }

    pub(crate) fn add_both_ways(&mut self, a: usize, b: usize, line: usize) {
        self.add(a, b, line);
        self.add(b, a, line);
    }

    fn label(&self, vertex: usize) -> String {
        self.labels.as_ref().map_or_else(|| (vertex + 1).to_string(), |all| shorten(&all[vertex]))
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rows.iter().enumerate().flat_map(|(from, row)| row.ones().map(move |to| (from, to)))
    }

    fn reversed(&self) -> Vec<VertexSet> {
        let mut rows = vec![VertexSet::with_capacity(self.order()); self.order()];
        self.pairs().for_each(|(from, to)| rows[to].insert(from));
        rows
    }

    /// The problem that a file's graph stands for, with a warning if it had self-loops.
    pub(crate) fn finish(self, context: &mut Context) -> Result<Problem, ReadError> {
        if let Some((line, vertex)) = self.first_loop {
            let others = match self.loop_count() - 1 {
                0 => String::new(),
                others => format!(", and {others} more"),
            };
            context.warn(line, format!("dropped the self-loop at {}{others}", self.label(vertex)));
        }
        self.into_problem(context.options)
    }

    pub(crate) fn into_problem(mut self, options: ReadOptions) -> Result<Problem, ReadError> {
        if options.undirected {
            let reversed = self.reversed();
            self.rows.iter_mut().zip(&reversed).for_each(|(row, back)| row.union_with(back));
        }
        if options.transpose {
            self.rows = self.reversed();
        }
        if options.interference {
            for (vertex, row) in self.rows.iter_mut().enumerate() {
                row.toggle_range(..);
                row.remove(vertex);
            }
        }
        within_limit("wanted and known messages", self.order() + self.count(), MAX_ARCS)?;
        let demand = |(vertex, row): (usize, &VertexSet)| {
            Demand::new([Message::new(vertex)], row.ones().map(Message::new))
        };
        let demands = self.rows.iter().enumerate().map(demand).collect();
        relabel(Problem::new(self.order(), demands)?, self.labels)
    }
}

pub(crate) fn relabel(problem: Problem, labels: Option<Vec<String>>) -> Result<Problem, ReadError> {
    match labels {
        Some(labels) => Ok(problem.with_labels(labels)?),
        None => Ok(problem),
    }
}

/// Applies the options to a problem whose format lists receivers and not arcs.
pub(crate) fn reinterpret(problem: Problem, options: ReadOptions) -> Result<Problem, ReadError> {
    let flag = match options {
        ReadOptions { interference: true, .. } => "--interference",
        ReadOptions { undirected: true, .. } => "--undirected",
        ReadOptions { transpose: true, .. } => "--transpose",
        _ => return Ok(problem),
    };
    problem.check_unicast().map_err(|error| ReadError::new(format!("{flag}: {error}")))?;
    let mut arcs = Arcs::new(problem.message_count())?;
    arcs.labels = problem.labels().map(<[String]>::to_vec);
    knowledge(&problem).for_each(|(from, to)| arcs.insert(from, to));
    arcs.into_problem(options)
}

/// Each receiver with each message that it knows, in increasing order.
pub(crate) fn knowledge(problem: &Problem) -> impl Iterator<Item = (usize, usize)> {
    let demands = problem.demands().iter().enumerate();
    demands.flat_map(|(from, demand)| demand.knows().iter().map(move |to| (from, to.index())))
}

/// Checks that a format for digraphs can hold the problem.
pub(crate) fn directed(problem: &Problem) -> Result<(), String> {
    problem.check_unicast().map_err(|error| format!("{error}; use bar or json"))
}

/// Checks that a format for undirected graphs can hold the problem.
pub(crate) fn undirected(problem: &Problem) -> Result<(), String> {
    directed(problem)?;
    let one_way = |&(from, to): &(usize, usize)| !problem.demands()[to].holds(Message::new(from));
    match knowledge(problem).find(one_way) {
        None => Ok(()),
        Some((from, to)) => Err(format!(
            "it is for undirected graphs, and the arc {} -> {} is one-way; use digraph6",
            from + 1,
            to + 1
        )),
    }
}

/// [`roles::problem`] under the options, with its warning.
pub(crate) fn by_roles(
    receivers: usize,
    messages: usize,
    context: &mut Context,
    role: impl FnMut(usize, usize) -> Role,
) -> Result<Problem, ReadError> {
    let (problem, left_out) = roles::problem(receivers, messages, role)?;
    context.warnings.extend(left_out.warning());
    reinterpret(problem, context.options)
}
