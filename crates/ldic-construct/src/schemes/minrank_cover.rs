//! Min-rank covering (Theorem 10): each part of a partition gets its own shortest scalar code, so
//! nobody reads more symbols than the min-rank of its part.

use ldic_code::Subcode;
use ldic_core::Search;
use ldic_field::Field;

use super::blocks::Family;
use super::minrank::{Minrank, subproblem_code};
use super::partitions::{leaves_tables_to_covering, partitions};
use super::scalar_search::neighbourhoods;
use crate::Inapplicable;
use crate::task::{Mixing, Prices, Scheme, Task};

pub(crate) struct MinrankCover;

impl<F: Field> Scheme<F> for MinrankCover {
    fn name(&self) -> &'static str {
        "minrank-cover"
    }

    fn summary(&self) -> &'static str {
        "the best partition into subproblems, each with its shortest scalar code (Theorem 10)"
    }

    fn subcodes(&self, task: &Task<F>, search: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        if leaves_tables_to_covering(task) {
            return Ok(Vec::new());
        }
        let mut subcodes = one_part(task, search);
        subcodes.extend(partitions(task, &[Family::Minrank], search));
        Ok(subcodes)
    }

    fn price(&self, task: &Task<F>, prices: &Prices, search: &Search) -> Vec<Subcode<F>> {
        // Among other schemes, `minrank` prices the same subproblems.
        if !task.has_one_scheme() {
            return Vec::new();
        }
        let size = 3 + search.seed() as usize % 8;
        let code = |members: Vec<usize>| subproblem_code(task, &members, prices, search);
        neighbourhoods(task, prices, size, search).filter_map(code).collect()
    }

    fn mixing(&self) -> Mixing {
        Mixing::Partition
    }
}

/// The shortest code for the whole problem, unless the scheme `minrank` is there to offer it.
pub(super) fn one_part<F: Field>(task: &Task<F>, search: &Search) -> Vec<Subcode<F>> {
    let wanted = task.has_one_scheme() && !task.needs_locality_one();
    wanted.then(|| Minrank.subcodes(task, &search.share(0.3)).ok()).flatten().unwrap_or_default()
}
