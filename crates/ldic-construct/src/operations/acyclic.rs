//! Codes from acyclic induced subgraphs (§VII-B).

use itertools::Itertools;
use ldic_code::{Code, LinearCode};
use ldic_core::Rational;
use ldic_field::Field;
use ldic_graph::{Digraph, vertex_set};

use super::{OperationError, fitting_matrix};
use crate::basis::Basis;

/// Lemma 14: from a valid scalar code, one that is no longer and in which each receiver of an
/// acyclic set reads one symbol. Receivers are numbered from zero.
#[doc(alias = "Lemma 14")]
pub fn acyclic_code<F: Field>(
    code: &LinearCode<F>,
    set: &[usize],
) -> Result<LinearCode<F>, OperationError> {
    time_shared(code, &[set.to_vec()])
}

fn time_shared<F: Field>(
    code: &LinearCode<F>,
    sets: &[Vec<usize>],
) -> Result<LinearCode<F>, OperationError> {
    let (digraph, matrix) = (code.problem().digraph()?, fitting_matrix(code)?);
    check_acyclic(&digraph, sets)?;
    let codes = (sets.iter())
        .map(|set| Basis::starting_with(code.field(), &matrix, set).subcode(digraph.order()))
        .collect_vec();
    let uses = codes.iter().map(|code| (code, 1));
    Ok(LinearCode::time_share(code.problem(), code.field(), sets.len(), uses)?)
}

fn check_acyclic(digraph: &Digraph, sets: &[Vec<usize>]) -> Result<(), OperationError> {
    let order = digraph.order();
    for set in sets {
        let fault = if set.iter().any(|&vertex| vertex >= order) {
            format!("names a receiver beyond the last, {order}")
        } else if !digraph.is_acyclic(&vertex_set(order, set.iter().copied())) {
            "holds a directed cycle".into()
        } else {
            continue;
        };
        let names = set.iter().map(|vertex| vertex.saturating_add(1)).join(", ");
        return Err(OperationError::new(format!("the set {{{names}}} {fault}")));
    }
    Ok(())
}

/// Definition 4: `P` acyclic sets that hold each receiver at least `Q` times.
#[doc(alias = "Definition 4")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AisCover {
    sets: Vec<Vec<usize>>,
    fold: usize,
}

impl AisCover {
    /// Checks that the sets are acyclic and leave nobody out. Receivers are numbered from zero.
    pub fn new(digraph: &Digraph, sets: Vec<Vec<usize>>) -> Result<Self, OperationError> {
        check_acyclic(digraph, &sets)?;
        let held = vertex_set(digraph.order(), sets.iter().flatten().copied());
        match held.zeroes().next() {
            Some(left) => Err(OperationError::new(format!("no set holds receiver {}", left + 1))),
            None => Ok(Self::of(digraph.order(), sets)),
        }
    }

    pub(super) fn of(order: usize, mut sets: Vec<Vec<usize>>) -> Self {
        let mut counts = vec![0; order];
        for set in &mut sets {
            set.sort_unstable();
            set.dedup();
            set.iter().for_each(|&vertex| counts[vertex] += 1);
        }
        Self { sets, fold: counts.into_iter().min().unwrap_or(0) }
    }

    /// Corollary 3: the `N` cyclic windows of `size` receivers, if no cycle is that short.
    /// Corollary 4 is the case of size 1.
    #[doc(alias("Corollary 3", "Corollary 4"))]
    pub fn windows(digraph: &Digraph, size: usize) -> Result<Self, OperationError> {
        let order = digraph.order();
        if !(1..=order).contains(&size) {
            return Err(OperationError::new(format!(
                "a window must have from 1 to N = {order} receivers, not {size}"
            )));
        }
        if let Some(cycle) = digraph.shortest_cycle().filter(|cycle| cycle.len() <= size) {
            return Err(OperationError::new(format!(
                "windows of {size} need every cycle to be longer, but one has {} receivers",
                cycle.len()
            )));
        }
        let window = |first| (first..first + size).map(|vertex| vertex % order).collect();
        Ok(Self::of(order, (0..order).map(window).collect()))
    }

    /// The sets, each in increasing order. Their number is `P`.
    pub fn sets(&self) -> &[Vec<usize>] {
        &self.sets
    }

    /// `Q`, the fewest sets that hold a receiver.
    pub fn fold(&self) -> usize {
        self.fold
    }

    /// Theorem 8's bound on the locality at rate `ℓ`: `(Q + (P − Q)ℓ)/P`.
    pub fn locality(&self, rate: usize) -> Rational {
        let share = Rational::ratio(self.fold, self.sets.len().max(1));
        (Rational::ONE - &share) * Rational::from(rate) + share
    }

    /// Theorem 8: from a valid scalar code of length `ℓ`, a code with `P` subpackets, rate at most
    /// `ℓ`, and at most the [`locality`](Self::locality) for `ℓ`.
    #[doc(alias = "Theorem 8")]
    pub fn code<F: Field>(&self, code: &LinearCode<F>) -> Result<LinearCode<F>, OperationError> {
        time_shared(code, &self.sets)
    }
}
