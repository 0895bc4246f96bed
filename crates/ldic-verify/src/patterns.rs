//! Sums of inequalities for chains and acyclic sets.
//!
//! Each says that some receivers `S` read at least `v_S`. With weights `y_S`, a symbol whose
//! readers are `T` is counted `Σ y_S` times, over the sets that meet `T`. If that is at most
//! `1 + Σ μ_i` over `T` for every `T`, then `Σ y_S·v_S ≤ β + Σ μ_i·(what i reads)`.

use ldic_code::Step;
use ldic_core::{Rational, Search};

use crate::Failure;
use crate::coverage::Coverage;
use crate::failure::require;
use crate::receivers::overcounted;
use crate::subject::{Readers, Subject};

/// The constant of the line that the steps prove with these prices for a unit read.
pub(crate) fn constant(
    subject: &Subject,
    steps: &[Step],
    prices: &[Rational],
    search: &Search,
) -> Result<Rational, Failure> {
    let (mut sets, mut constant) = (Vec::new(), Rational::ZERO);
    for (number, Step { weight, inequality }) in (1..).zip(steps) {
        search.check()?;
        require!(!weight.is_negative(), "step {number} has a negative weight");
        let Readers { set, least } = subject
            .readers(inequality)
            .map_err(|failure| failure.within(format_args!("step {number}")))?;
        constant += least * weight;
        sets.push((set, weight.clone()));
    }
    let mut verdict = Ok(constant);
    Coverage::new(&sets, prices).overcounted(None, search, |readers, count| {
        verdict = Err(overcounted(readers.iter().copied(), count));
        false
    })?;
    verdict
}
