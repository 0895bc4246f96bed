//! What a document claims about its code.

use ldic_code::{Claims, Code, CodeDocument, Measure};
use ldic_core::{Rational, Search};

use crate::Failure;
use crate::certificate::certificates;
use crate::failure::require;
use crate::refutation::refutations;

/// Checks that the code decodes, has the figures claimed, meets its budget, and that the
/// certificates prove its lower bounds.
pub fn code_document(document: &CodeDocument, search: &Search) -> Result<(), Failure> {
    let CodeDocument { code, certificates: proofs, .. } = document;
    crate::code(code, search)?;
    claims(code, &document.claims)?;
    certificates(code.problem(), proofs, search)?;
    refutations(code.problem(), code.field(), &document.refutations, search)?;
    require!(
        document.limited_reading().allows(&code.localities()),
        "the code reads more than its budget allows"
    );
    if let Some(most) = document.max_subpackets {
        require!(
            code.subpackets() <= most,
            "the code has more than its limit of {most} subpackets"
        );
    }
    if let Some(limit) = &document.rate_limit {
        require!(code.rate() <= *limit, "the rate is above its limit of {limit}");
    }
    let bound = |name, claimed: &Option<Rational>, proven: fn(&CodeDocument) -> Rational| {
        let Some(claimed) = claimed else { return Ok(()) };
        let proven = proven(document);
        require!(
            *claimed <= proven,
            "the certificates prove a {name} bound of {proven}, not {claimed} as claimed"
        );
        Ok(())
    };
    bound("lower", &document.lower_bound, CodeDocument::proven_rate)?;
    bound("locality", &document.locality_bound, CodeDocument::proven_locality)?;
    bound("linear", &document.linear_bound, CodeDocument::proven_linear_bound)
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
