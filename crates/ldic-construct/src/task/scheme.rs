use ldic_code::Subcode;
use ldic_core::Search;
use ldic_field::Field;

use super::{Draft, Prices, Task};
use crate::error::Inapplicable;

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
pub enum Mixing {
    /// Each code serves every receiver, and the best one is used as it is.
    Whole,
    /// Scalar codes partition the receivers, by integer program (Theorem 10).
    Partition,
    /// The codes are time-shared, by linear or integer program.
    TimeShared,
}
