//! From subcodes on the vertices of a problem to one code on its messages.

use itertools::Itertools;
use ldic_code::{CodeError, LinearCode, Subcode, Symbol, Term};
use ldic_core::Rational;
use ldic_field::Field;
use ldic_graph::Message;

use crate::task::Demands;

/// A code that is being put together. Lengths are in ticks, of which a unit has a fixed number.
struct Assembly<'a, F: Field> {
    demands: &'a Demands,
    tick: Rational,
    /// The most ticks of one part: 1 for even parts.
    longest: usize,
    /// For each vertex, its messages with their unused ticks, the next one last.
    unused: Vec<Vec<(Message, usize)>>,
    parts: Vec<Vec<Rational>>,
    symbols: Vec<Vec<Term<F::Element>>>,
    queries: Vec<Vec<Symbol>>,
    needs_pruning: bool,
}

/// Gives each use of a subcode stretches of its own, `count` ticks long where a unit has `ticks`.
/// What they leave out is sent uncoded. With `is_even`, every tick is a part.
pub(super) fn assemble<'a, F: Field>(
    demands: &Demands,
    field: &F,
    ticks: usize,
    is_even: bool,
    uses: impl Iterator<Item = (&'a Subcode<F>, usize)>,
) -> Result<LinearCode<F>, CodeError> {
    let problem = &demands.problem;
    if demands.is_unicast && is_even {
        return LinearCode::time_share(problem, field, ticks, uses);
    }
    let in_ticks = |vertex| {
        let messages = demands.messages(vertex).into_iter().rev();
        messages.map(|(message, units)| (message, units * ticks)).collect()
    };
    let mut assembly = Assembly::<F> {
        demands,
        tick: &demands.unit / Rational::from(ticks),
        longest: if is_even { 1 } else { usize::MAX },
        unused: (0..demands.order()).map(in_ticks).collect(),
        parts: vec![Vec::new(); problem.message_count()],
        symbols: Vec::new(),
        queries: vec![Vec::new(); problem.receiver_count()],
        needs_pruning: false,
    };
    uses.for_each(|(subcode, count)| assembly.add(subcode, count));
    assembly.add_uncoded(field);
    let Assembly { parts, symbols, queries, needs_pruning, .. } = assembly;
    let code = LinearCode::with_parts(problem.clone(), field.clone(), parts, symbols, queries)?;
    Ok(if needs_pruning { code.pruned() } else { code.without_unread_symbols() })
}

impl<F: Field> Assembly<'_, F> {
    /// A term is a part of one message, so the symbols are cut wherever a stretch leaves a message.
    fn add(&mut self, subcode: &Subcode<F>, count: usize) {
        let queries = self.demands.queries(subcode);
        let mut stretches =
            subcode.slots().iter().map(|&vertex| self.take(vertex, count)).collect_vec();
        while let Some(ticks) = stretches.iter().filter_map(|stretch| Some(stretch.last()?.1)).min()
        {
            let ticks = ticks.min(self.longest);
            let size = &self.tick * Rational::from(ticks);
            let cut = |stretch: &mut Vec<(Message, usize)>| {
                let message = shorten(stretch, ticks)?.0;
                let parts = &mut self.parts[message.index()];
                // Most messages of a large problem have one or two parts, where a list would make room for four.
                if parts.len() < 2 {
                    parts.reserve_exact(1);
                }
                parts.push(size.clone());
                Some((message, parts.len() - 1))
            };
            let parts = stretches.iter_mut().map(cut).collect_vec();
            self.needs_pruning |= parts.contains(&None);
            for (receiver, query) in &queries {
                let symbols = query.iter().map(|symbol| Symbol::new(self.symbols.len() + symbol));
                self.queries[*receiver].extend(symbols);
            }
            let term = |&(slot, coefficient): &(usize, _)| {
                parts[slot].map(|(message, part)| Term::new(message, part, coefficient))
            };
            let terms = |symbol: &Vec<_>| symbol.iter().filter_map(term).collect();
            self.symbols.extend(subcode.symbols().iter().map(terms));
        }
    }

    /// Up to so many unused ticks of a vertex, by message, the first last.
    fn take(&mut self, vertex: usize, mut ticks: usize) -> Vec<(Message, usize)> {
        let mut stretch = Vec::new();
        while ticks > 0
            && let Some(taken) = shorten(&mut self.unused[vertex], ticks)
        {
            ticks -= taken.1;
            stretch.push(taken);
        }
        stretch.reverse();
        stretch
    }

    /// Cuts the rest of every message, and sends it to those who want it.
    fn add_uncoded(&mut self, field: &F) {
        let (problem, mut sent) = (&self.demands.problem, Vec::new());
        for (message, parts) in (0..).map(Message::new).zip(&mut self.parts) {
            let coded = parts.len();
            let mut rest = problem.size(message).clone();
            if coded > 0 {
                rest -= parts.iter().sum::<Rational>();
            }
            if self.longest == 1 {
                let ticks = (rest / &self.tick).to_integer().unwrap_or(0);
                parts.resize(coded + ticks, self.tick.clone());
            } else if !rest.is_zero() {
                parts.reserve_exact(1);
                parts.push(rest);
            }
            let first = self.symbols.len();
            let term = |part| vec![Term::new(message, part, field.one())];
            self.symbols.extend((coded..parts.len()).map(term));
            sent.push(first..self.symbols.len());
        }
        for (demand, query) in problem.demands().iter().zip(&mut self.queries) {
            let symbols = demand.wants().iter().flat_map(|message| sent[message.index()].clone());
            query.extend(symbols.map(Symbol::new));
        }
    }
}

/// Takes up to so many ticks from the last message of the list.
fn shorten(list: &mut Vec<(Message, usize)>, most: usize) -> Option<(Message, usize)> {
    let (message, left) = list.pop()?;
    list.extend((left > most).then(|| (message, left - most)));
    Some((message, left.min(most)))
}
