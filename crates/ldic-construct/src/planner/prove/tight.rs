//! The part of a problem that a proof is likely to need.
//!
//! Each receiver multiplies the cost of an entropy program by dozens. But mixtures often need the
//! same rate when some receivers are left out, or may read as much as they like.

use ldic_code::Budget;
use ldic_core::{Rational, Search};
use ldic_field::Field;

use crate::planner::pool::ColumnPool;
use crate::planner::time_sharing::{Objective, TOLERANCE, TimeSharing};
use crate::task::TightSubproblem;
use crate::task::allowance::Accounts;

/// A minimal subproblem on which mixtures still need this rate.
pub(super) fn tight_subproblem<F: Field>(
    pool: &ColumnPool<F>,
    budget: &Budget,
    rate: &Rational,
    search: &Search,
) -> Option<TightSubproblem> {
    let TimeSharing { mut simplex, allowance, .. } =
        TimeSharing::new(pool, &Objective::Rate(budget.clone()));
    // Relaxes a row for good if the rate stays, and tells whether the row is needed.
    let mut is_needed = |row: usize, relaxed: Rational, limit: &Rational| {
        simplex.set_limit(row, relaxed);
        let is_needed = simplex.solve(search).ok()? < rate.to_f64() - TOLERANCE;
        if is_needed {
            simplex.set_limit(row, limit.clone());
        }
        Some(is_needed)
    };
    let (mut members, mut limited) = (Vec::new(), 0);
    for receiver in 0..pool.order {
        members.extend(is_needed(receiver, Rational::ZERO, &-Rational::ONE)?.then_some(receiver));
    }
    for (place, &member) in members.iter().enumerate() {
        let matters = allowance.accounts != Accounts::Separate
            || is_needed(pool.order + member, pool.order.into(), &allowance.limits[member])?;
        limited |= u32::from(matters) << place;
    }
    Some(TightSubproblem { members, limited })
}
