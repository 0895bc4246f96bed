use std::sync::Arc;

use ldic_code::Subcode;
use ldic_field::Field;
use ldic_graph::Search;
use ldic_search::decoding::Queries;

use crate::demands::Demands;
use crate::{Draft, Inapplicable, Task};

/// A way of building codes. [`Planner::with_scheme`](crate::Planner::with_scheme) adds one.
///
/// Each [`Subcode`] must be valid for the task's problem when the messages outside it are zero.
pub trait Scheme<F: Field>: Send + Sync {
    /// The name that selects it: lower case, with hyphens.
    fn name(&self) -> &'static str;

    /// What it does, in one line.
    fn summary(&self) -> &'static str;

    /// Its codes for the problem or for parts of it, or the condition that fails.
    fn subcodes(&self, task: &Task<F>, search: &Search) -> Result<Vec<Subcode<F>>, Inapplicable>;

    /// Further codes that might be profitable at these prices, for a scheme with too many to list.
    fn price(&self, _task: &Task<F>, _prices: &Prices, _search: &Search) -> Vec<Subcode<F>> {
        Vec::new()
    }

    /// Adds to a design of a large problem, which is empty or has been rounded from a mixture.
    fn complete(&self, _task: &Task<F>, _draft: &mut Draft<F>, _search: &Search) {}

    /// Whether its prices are asked for at locality 1, where in the paper's case no code beats cliques
    /// (Theorem 1).
    fn prices_cliques(&self) -> bool {
        false
    }

    /// Whether it works on general demands as they are. Other schemes are given the
    /// [digraph](Task::digraph) of such a problem, and only if that is small.
    fn serves_general_demands(&self) -> bool {
        false
    }

    /// Whether its codes are easy to read and quick to run. Among equal codes, those are preferred.
    fn is_plain(&self) -> bool {
        false
    }

    /// How its codes are combined when it is the only scheme in use.
    fn mixing(&self) -> Mixing {
        Mixing::TimeShared
    }
}

/// How the codes of a scheme make a design. Receivers that they leave out get uncoded symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mixing {
    /// Each code serves every receiver, and the best one is used as it is.
    Whole,
    /// Scalar codes partition the receivers, by integer program (Theorem 10).
    Partition,
    /// The codes are time-shared, by linear or integer program.
    TimeShared,
}

/// The dual prices of the time-sharing program, in symbols. They guide searches and prove nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prices {
    /// What it is worth to deliver one part to each receiver: from 0 to 1.
    pub worth: Vec<f64>,
    /// What each receiver pays for each symbol that it reads beyond the parts that it gets.
    pub toll: Vec<f64>,
    /// How many rounds in a row have found nothing. Searches try harder as it grows.
    pub failures: usize,
    /// The scalar subcodes of the mixture, which break even, where searches start from those.
    pub(crate) in_use: Vec<Queries>,
    /// With general demands, `toll` is the sum of these over those who want a vertex.
    pub(crate) receiver_toll: Vec<f64>,
    pub(crate) demands: Arc<Demands>,
}

impl Prices {
    /// What a subcode earns beyond its length. It can improve the design only if this is positive.
    pub fn profit<F: Field>(&self, subcode: &Subcode<F>) -> f64 {
        let worth =
            |(vertex, parts, _): (usize, usize, _)| Some(self.worth.get(vertex)? * parts as f64);
        let Some(earned) = subcode.shares().map(worth).sum::<Option<f64>>() else { return 0.0 };
        let toll = |(receiver, reads): (usize, usize)| self.receiver_toll[receiver] * reads as f64;
        let paid: f64 = self.demands.extra_reads(subcode).into_iter().map(toll).sum();
        earned - paid - subcode.length() as f64
    }
}
