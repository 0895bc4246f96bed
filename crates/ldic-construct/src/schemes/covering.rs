//! Theorem 10 with all three families at once: each part of the partition is served by partition
//! multicast, a cycle code or its shortest scalar code.

use ldic_code::Subcode;
use ldic_core::Search;
use ldic_field::Field;

use super::bases::is_outdone;
use super::blocks::ALL_FAMILIES;
use super::cycle_cover::CycleCover;
use super::minrank_cover::{MinrankCover, one_part};
use super::partition_multicast::{PartitionMulticast, large_groups};
use super::partitions::partitions;
use crate::Inapplicable;
use crate::task::{Mixing, Prices, Scheme, Task};

pub(crate) struct Covering;

impl<F: Field> Scheme<F> for Covering {
    fn name(&self) -> &'static str {
        "covering"
    }

    fn summary(&self) -> &'static str {
        "the best partition into multicast groups, cycles and min-rank subproblems (Theorem 10)"
    }

    fn subcodes(&self, task: &Task<F>, search: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        if is_outdone(task) {
            return Ok(Vec::new());
        }
        let mut subcodes = beyond_tables(task, search)?;
        subcodes.extend(partitions(task, ALL_FAMILIES, search));
        Ok(subcodes)
    }

    fn price(&self, task: &Task<F>, prices: &Prices, search: &Search) -> Vec<Subcode<F>> {
        let families: [&dyn Scheme<F>; 2] = [&PartitionMulticast, &MinrankCover];
        let absent = families.into_iter().filter(|_| task.has_one_scheme());
        absent.flat_map(|family| family.price(task, prices, search)).collect()
    }

    fn mixing(&self) -> Mixing {
        Mixing::Partition
    }
}

/// What the three families offer beside their blocks, if they are not in use themselves.
pub(super) fn beyond_tables<F: Field>(
    task: &Task<F>,
    search: &Search,
) -> Result<Vec<Subcode<F>>, Inapplicable> {
    if !task.has_one_scheme() {
        return Ok(Vec::new());
    }
    let mut subcodes = CycleCover.subcodes(task, &search.share(0.1))?;
    subcodes.extend(large_groups(task, &search.share(0.2)));
    subcodes.extend(one_part(task, search));
    Ok(subcodes)
}
