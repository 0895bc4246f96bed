//! What a document claims about its code.

use ldic_code::{Claims, Code, CodeDocument, Rational};
use ldic_graph::Search;

use crate::Failure;
use crate::certificate::certificates;
use crate::failure::require;

/// Checks that the code decodes, has the figures claimed, meets its budget, and that the
/// certificates prove its lower bound.
pub fn code_document(document: &CodeDocument, search: &Search) -> Result<(), Failure> {
    let CodeDocument { code, certificates: proofs, .. } = document;
    crate::code(code, search)?;
    claims(code, &document.claims)?;
    certificates(code.problem(), proofs, search)?;
    let budget =
        document.budget.clone().unwrap_or_else(|| ldic_code::Budget::Each(code.localities()));
    require!(code.meets(&budget), "the code reads more than its budget allows");
    if let Some(claimed) = &document.lower_bound {
        let proven = proofs
            .iter()
            .map(|proof| proof.line.at(&budget))
            .fold(code.problem().largest_demand().into(), Ord::max);
        require!(
            *claimed <= proven,
            "the certificates prove a lower bound of {proven}, not {claimed} as claimed"
        );
    }
    Ok(())
}

pub(crate) fn claims(code: &impl Code, claims: &Claims) -> Result<(), Failure> {
    claim("rate", &code.rate(), claims.rate.as_ref())?;
    claim("locality", &code.locality(), claims.locality.as_ref())?;
    claim("average locality", &code.average_locality(), claims.average_locality.as_ref())
}

pub(crate) fn claim(
    name: &str,
    actual: &Rational,
    claimed: Option<&Rational>,
) -> Result<(), Failure> {
    let claimed = claimed.unwrap_or(actual);
    require!(claimed == actual, "the {name} is {actual}, not {claimed} as claimed");
    Ok(())
}
