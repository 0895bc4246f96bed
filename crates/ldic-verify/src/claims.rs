//! What a document claims about its code.

use ldic_code::{Budget, Claims, Code, CodeDocument, Measure};
use ldic_core::{Rational, Search};

use crate::Failure;
use crate::certificate::certificates;
use crate::failure::require;

/// Checks that the code decodes, has the figures claimed, meets its budget, and that the
/// certificates prove its lower bounds.
pub fn code_document(document: &CodeDocument, search: &Search) -> Result<(), Failure> {
    let CodeDocument { code, certificates: proofs, .. } = document;
    crate::code(code, search)?;
    claims(code, &document.claims)?;
    certificates(code.problem(), proofs, search)?;
    let localities = code.localities();
    let budget = document.budget.clone().unwrap_or_else(|| Budget::Each(localities.clone()));
    require!(budget.allows(&localities), "the code reads more than its budget allows");
    if let Some(claimed) = &document.lower_bound {
        let proven = proofs
            .iter()
            .map(|proof| proof.line.at(&budget))
            .fold(code.problem().largest_demand(), Ord::max);
        require!(
            *claimed <= proven,
            "the certificates prove a lower bound of {proven}, not {claimed} as claimed"
        );
    }
    if let Some(limit) = &document.rate_limit {
        require!(code.rate() <= *limit, "the rate is above its limit of {limit}");
    }
    if let Some(claimed) = &document.locality_bound {
        let proven = document.proven_locality();
        require!(
            *claimed <= proven,
            "the certificates prove a locality bound of {proven}, not {claimed} as claimed"
        );
    }
    Ok(())
}

pub(crate) fn claims(code: &impl Code, claims: &Claims) -> Result<(), Failure> {
    let localities = code.localities();
    claim("rate", &code.rate(), claims.rate.as_ref())?;
    claim("locality", &Measure::Max.of(&localities), claims.locality.as_ref())?;
    claim("average locality", &Measure::Average.of(&localities), claims.average_locality.as_ref())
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
