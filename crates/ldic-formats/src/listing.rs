//! Receivers as bar notation and set lists give them, and the checks that the two share.

use ldic_graph::words::{natural, shorten};
use ldic_graph::{Demand, MAX_ARCS, MAX_RECEIVERS, Message, Problem, VertexSet, vertex_set};

use crate::coded::refuse_sums_among;
use crate::error::ReadError;
use crate::format::Context;
use crate::labels::{Id, Labels, Numbering, subscripted};

/// One receiver, with its messages as ids of [`Labels`].
pub(crate) struct Entry {
    pub(crate) line: usize,
    pub(crate) wants: Vec<Id>,
    pub(crate) knows: Vec<Id>,
}

#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) labels: Labels,
    pub(crate) entries: Vec<Entry>,
    size: usize,
}

/// Adds to a list of ids, which repeats cannot make much longer than the limit on messages.
pub(crate) fn add(ids: &mut Vec<Id>, id: Id) {
    if ids.len() > 2 * MAX_RECEIVERS {
        ids.sort_unstable();
        ids.dedup();
    }
    ids.push(id);
}

impl Listing {
    pub(crate) fn push(&mut self, entry: Entry) -> Result<(), ReadError> {
        self.size += entry.wants.len() + entry.knows.len();
        if self.entries.len() == MAX_RECEIVERS {
            return Err(ReadError::too_many("receivers", MAX_RECEIVERS).on(entry.line));
        } else if self.size > MAX_ARCS {
            return Err(ReadError::too_many("wanted and known messages", MAX_ARCS).on(entry.line));
        }
        self.entries.push(entry);
        Ok(())
    }

    /// The problem. A message that is only known must not come after a number that is left out.
    pub(crate) fn into_problem(self, context: &mut Context) -> Result<Problem, ReadError> {
        refuse_sums_among(&self.labels, [])?;
        let numbering = self.numbering()?;
        let wanted = self.wanted(&numbering)?;
        let named = numbering.named();
        let mut messages = wanted.clone();
        messages.extend((0..).take_while(|&position| named.contains(position)));
        let mut demands = self.demands(&numbering, &messages)?;
        let names = self.labels.names(&numbering, messages.len());
        if let Some(gap) = messages.zeroes().next() {
            return Err(ReadError::at(
                self.entries[self.entries.len() - 1].line,
                format!("nobody wants message {0}: add ({0}|-), or renumber", names[gap]),
            ));
        }
        match self.first_known_outside(&wanted, &numbering) {
            Some((line, name)) => context.warn(line, format!("nobody wants message {name}")),
            None => demands = in_message_order(demands, messages.len()),
        }
        Ok(Problem::new(messages.len(), demands)?.with_labels(names)?)
    }

    /// The problem in which each entry is the receiver of one message, and any that has no entry
    /// knows nothing. With `open_ended`, such receivers may also follow the last entry.
    pub(crate) fn into_unicast(
        self,
        open_ended: bool,
        context: &mut Context,
    ) -> Result<Problem, ReadError> {
        let informed = self.entries.iter().filter(|entry| !entry.knows.is_empty());
        refuse_sums_among(&self.labels, informed.map(|entry| entry.wants[0]))?;
        let numbering = self.numbering()?;
        self.labels.warn_of_lookalikes(context);
        let listed = self.wanted(&numbering)?;
        let named = numbering.named();
        let order = (listed.len()..).find(|&at| !open_ended || !named.contains(at));
        let order = order.unwrap_or_default();
        let mut demands = vec![None; order];
        let found = self.demands(&numbering, &vertex_set(order, 0..order))?;
        for (demand, entry) in found.into_iter().zip(&self.entries) {
            if demands[numbering.position(entry.wants[0])].replace(demand).is_some() {
                let name = shorten(self.labels.name(entry.wants[0]));
                return Err(ReadError::at(entry.line, format!("receiver {name} is listed twice")));
            }
        }
        numbering.warn_of_gaps(order, context);
        if let Some((line, name)) = self.first_known_outside(&listed, &numbering) {
            context.warn(line, format!("receiver {name} has no set, so it knows nothing"));
        }
        let fill = |(position, demand): (usize, Option<Demand>)| {
            demand.unwrap_or_else(|| Demand::new([Message::new(position)], []))
        };
        let problem = Problem::new(order, demands.into_iter().enumerate().map(fill).collect())?;
        Ok(problem.with_labels(self.labels.names(&numbering, order))?)
    }

    /// The line and the name of the first message that is known and is not in this set.
    fn first_known_outside(
        &self,
        set: &VertexSet,
        numbering: &Numbering,
    ) -> Option<(usize, String)> {
        self.entries.iter().find_map(|entry| {
            let &id = entry.knows.iter().find(|&&id| !set.contains(numbering.position(id)))?;
            Some((entry.line, shorten(self.labels.name(id))))
        })
    }

    /// Subscripts count as numbers in `(x1|x2)` and `K1 = {2}`, but `node1: node2` has names.
    fn numbering(&self) -> Result<Numbering, ReadError> {
        let stem = |side: fn(&Entry) -> &Vec<Id>| {
            let ids = self.entries.iter().flat_map(side);
            let mut stems = ids.map(|&id| subscripted(self.labels.name(id)).map(|found| found.0));
            let first = stems.next().unwrap_or(Some(""))?;
            stems.all(|stem| stem == Some(first)).then_some(first)
        };
        match stem(|entry| &entry.wants).zip(stem(|entry| &entry.knows)) {
            Some((wants, knows)) if wants != knows || wants.chars().count() <= 1 => {
                Ok(self.labels.numbering_by(|label| subscripted(label).map(|found| found.1)))
            }
            _ => self.labels.check_numbers("").map(|()| self.labels.numbering()),
        }
    }

    /// The wanted messages, in a set that ends with the last of them.
    fn wanted(&self, numbering: &Numbering) -> Result<VertexSet, ReadError> {
        let mut wanted = vertex_set(0, []);
        for &id in self.entries.iter().flat_map(|entry| &entry.wants) {
            wanted.grow_and_insert(self.labels.checked_position(numbering, id)?);
        }
        Ok(wanted)
    }

    /// The receivers in the file's order, each knowing only `messages` that it does not want.
    fn demands(
        &self,
        numbering: &Numbering,
        messages: &VertexSet,
    ) -> Result<Vec<Demand>, ReadError> {
        let message = |&id: &Id| Message::new(numbering.position(id));
        let name = |id: Id| shorten(self.labels.name(id));
        let one_each = self.wanted(numbering)?.count_ones(..) >= self.entries.len();
        let demand = |(entry, number): (&Entry, usize)| {
            let demand =
                Demand::new(entry.wants.iter().map(message), entry.knows.iter().map(message));
            let unwanted =
                entry.knows.iter().find(|&&id| !messages.contains(numbering.position(id)));
            let fault = if entry.wants.is_empty() {
                "wants no message".to_owned()
            } else if let Some(&id) = entry.wants.iter().find(|id| demand.holds(message(id))) {
                format!("knows message {}, which it wants", name(id))
            } else if let Some(&id) = unwanted {
                let (count, advice) = (messages.count_ones(..), run_together(&name(id), messages));
                format!("knows message {}, which nobody wants; there are {count}{advice}", name(id))
            } else {
                return Ok(demand);
            };
            let receiver = match entry.wants[..] {
                [only] if one_each => name(only),
                _ => number.to_string(),
            };
            Err(ReadError::at(entry.line, format!("receiver {receiver} {fault}")))
        };
        self.entries.iter().zip(1..).map(demand).collect()
    }
}

/// Advice for a number whose digits are each a message, as papers sometimes write a list.
fn run_together(label: &str, messages: &VertexSet) -> String {
    let digits: Vec<&str> = label.split_inclusive(|_| true).collect();
    let is_message = |digit: &&str| natural(digit).is_some_and(|n| n <= messages.len());
    if digits.len() > 1 && digits.iter().all(is_message) {
        format!(" (did you mean {}?)", digits.join(","))
    } else {
        String::new()
    }
}

/// If each message has one receiver, which wants only it, makes receiver `i` the one for `i`.
///
/// Every message must be wanted.
pub(crate) fn in_message_order(mut demands: Vec<Demand>, messages: usize) -> Vec<Demand> {
    if demands.len() == messages && demands.iter().all(|demand| demand.wants().len() == 1) {
        demands.sort_by_key(|demand| demand.wants()[0]);
    }
    demands
}
