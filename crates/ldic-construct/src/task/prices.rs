use std::sync::Arc;

use itertools::Itertools;
use ldic_bounds::decoding::Queries;
use ldic_code::Subcode;
use ldic_field::{Field, Span};
use ldic_graph::Digraph;

use super::demands::Demands;

/// The most vertices for which prices come with the subcodes in use.
const LARGEST_DESCRIBED: usize = 64;

/// The dual prices of the time-sharing program, in symbols. They guide searches and prove nothing.
#[derive(Clone, Debug)]
pub struct Prices {
    /// What it is worth to deliver one part of each vertex: from 0 to 1.
    pub worth: Vec<f64>,
    /// What those who want each vertex pay for a symbol that they read beyond the parts that they get.
    pub toll: Vec<f64>,
    /// The same for each receiver.
    pub receiver_toll: Vec<f64>,
    /// How many rounds in a row have found nothing. Searches try harder as it grows.
    pub failures: usize,
    /// Whether pricing ends if this round finds nothing.
    pub is_last_try: bool,
    /// A factor for the costliest searches. It is 0 but where the cheaper provers have left a gap.
    pub persistence: usize,
    /// The subcodes of the mixture, which break even, in the paper's case with up to 64 receivers.
    /// Only scalar ones are among them, unless there is persistence.
    pub in_use: Vec<Queries>,
    demands: Arc<Demands>,
}

impl Prices {
    /// The prices of a first round, from the worth of each vertex and the toll of each receiver.
    pub fn new(demands: &Arc<Demands>, worth: Vec<f64>, receiver_toll: Vec<f64>) -> Self {
        let toll = |vertex| demands.wanters(vertex).map(|receiver| receiver_toll[receiver]).sum();
        let (toll, demands) = ((0..demands.order()).map(toll).collect(), demands.clone());
        Self {
            worth,
            toll,
            receiver_toll,
            failures: 0,
            is_last_try: false,
            persistence: 0,
            in_use: Vec::new(),
            demands,
        }
    }

    /// What a subcode earns beyond its length. It can improve the design only if this is positive.
    pub fn profit<F: Field>(&self, subcode: &Subcode<F>) -> f64 {
        let worth =
            |(vertex, parts, _): (usize, usize, _)| Some(self.worth.get(vertex)? * parts as f64);
        let Some(earned) = subcode.shares().map(worth).sum::<Option<f64>>() else { return 0.0 };
        let toll = |(receiver, reads): (usize, usize)| self.receiver_toll[receiver] * reads as f64;
        let paid: f64 = self.demands.extra_reads(subcode).into_iter().map(toll).sum();
        earned - paid - subcode.length() as f64
    }

    pub(crate) fn describe<'a, F: Field>(
        &mut self,
        digraph: &Digraph,
        field: &F,
        subcodes: impl Iterator<Item = &'a Subcode<F>>,
    ) {
        let queries = |subcode: &Subcode<F>| match subcode.slots().len() == subcode.shares().len() {
            true => Some(subcode.queries(std::iter::once)),
            false => (self.persistence > 0).then(|| queries_of_slots(digraph, field, subcode))?,
        };
        if digraph.order() <= LARGEST_DESCRIBED {
            self.in_use = subcodes.filter_map(queries).collect();
        }
    }
}

/// The symbols that each slot is decoded from, where a subcode only says what each receiver reads.
fn queries_of_slots<F: Field>(
    digraph: &Digraph,
    field: &F,
    subcode: &Subcode<F>,
) -> Option<Queries> {
    let (slots, mut queries) = (subcode.slots(), Vec::new());
    for (receiver, query) in subcode.queries(std::iter::once) {
        let mut rows = vec![Vec::new(); slots.len()];
        for symbol in query {
            subcode.symbols()[symbol]
                .iter()
                .for_each(|&(slot, weight)| rows[slot].push((symbol, weight)));
        }
        let lacked = slots.iter().positions(|&message| !digraph.has_arc(receiver, message));
        for slot in slots.iter().positions(|&message| message == receiver) {
            let mut others = Span::new(field.clone());
            lacked
                .clone()
                .filter(|&other| other != slot)
                .for_each(|other| _ = others.insert(rows[other].clone()));
            let vector = others.separate(rows[slot].clone())?;
            queries.push((receiver, vector.into_iter().map(|entry| entry.0).collect()));
        }
    }
    Some(queries)
}
