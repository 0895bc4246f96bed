//! How hard a mixture is rounded.

use ldic_field::Field;

use crate::planner::piece::Piece;

/// Up to this many receivers, integer programs finish what rounding leaves.
const LARGEST_BRANCHED: usize = 64;

pub(super) struct Limits {
    /// The subpackets that a mixture is first rounded to, in 64ths of the most allowed. Schemes
    /// complete these designs.
    pub(super) dives: &'static [usize],
    /// How many further numbers of subpackets are tried, the most promising first.
    pub(super) roundings: usize,
    /// The nodes of branch and bound for each.
    pub(super) nodes: usize,
}

impl Limits {
    pub(super) fn of<F: Field>(piece: &Piece<F>) -> Self {
        const SPREAD: &[usize] = &[64, 60, 63, 48, 24, 12, 6, 1];

        let (dives, roundings, nodes): (&[usize], _, _) = match piece.task.size() {
            // On the fine grids of uneven parts and of an explored curve, one dive loses little.
            _ if piece.explores => (&[64], 2, 0),
            _ if !piece.task.has_even_parts() => (&[64], 0, 0),
            _ if piece.task.is_small() => (&[], 64, 2000),
            ..=LARGEST_BRANCHED => (SPREAD, 64, 2000),
            _ => (SPREAD, 64, 0),
        };
        Self { dives, roundings, nodes }
    }
}
