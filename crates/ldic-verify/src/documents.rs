//! Whole documents: every claim in them, from the document alone.

use ldic_code::{
    Code, Document, LinearCode, MAX_STAIRCASE_SUBPACKETS, Staircase, Tradeoff, UpperCorner,
};
use ldic_core::{Rational, Search};

use crate::certificate::certificates;
use crate::claims::{claim, claims, code_document};
use crate::failure::require;
use crate::refutation::refutations;
use crate::{Failure, exhaustive};

/// Checks every claim of a document. A table code is checked exhaustively.
pub fn document(document: &Document, search: &Search) -> Result<(), Failure> {
    match document {
        Document::Problem(_) => Ok(()),
        Document::Code(code) => code_document(code, search),
        Document::Table(table) => {
            crate::table(&table.code, search).and_then(|()| claims(&table.code, &table.claims))
        }
        Document::Tradeoff(curve) => tradeoff(curve, search),
        Document::Bounds(bounds) => crate::bounds(bounds, search),
    }
}

/// Checks each linear code of a document on every tuple of messages, and then every claim.
/// If any of the codes is too large for that, it refuses at once.
pub fn document_exhaustively(document: &Document, search: &Search) -> Result<(), Failure> {
    let codes: Vec<&LinearCode> = match document {
        Document::Code(code) => vec![&code.code],
        Document::Tradeoff(curve) => curve.upper.iter().map(|corner| &corner.code.code).collect(),
        Document::Bounds(bounds) => bounds
            .bounds
            .values()
            .filter_map(|bound| Some(&bound.witness.code.as_ref()?.code))
            .collect(),
        _ => Vec::new(),
    };
    codes.iter().try_for_each(|&code| exhaustive::linear_rows(code).map(drop))?;
    codes.iter().try_for_each(|code| crate::exhaustively(code, search))?;
    self::document(document, search)
}

/// Checks that the codes reach the upper curve, that the certificates prove the lower curve, and
/// that `exact` is true just when the curves are the same.
pub fn tradeoff(tradeoff: &Tradeoff, search: &Search) -> Result<(), Failure> {
    let (upper, lower) = (tradeoff.upper_curve(), &tradeoff.lower);
    for (name, curve) in [("upper", &upper), ("lower", lower)] {
        let corners = curve.corners();
        require!(
            corners.first().is_some_and(|first| first.locality == Rational::ONE),
            "the {name} curve does not start at locality 1"
        );
        require!(
            corners.is_sorted_by(|a, b| a.locality < b.locality),
            "the localities of the {name} curve do not increase"
        );
    }
    for (number, corner) in (1..).zip(&tradeoff.upper) {
        upper_corner(tradeoff, corner, search)
            .map_err(|failure| failure.within(format_args!("upper corner {number}")))?;
    }
    certificates(&tradeoff.problem, &tradeoff.certificates, search)?;
    if let Some(Staircase { max_subpackets, field, refutations: proofs }) = &tradeoff.staircase {
        require!(
            *max_subpackets <= MAX_STAIRCASE_SUBPACKETS,
            "a staircase has at most {MAX_STAIRCASE_SUBPACKETS} subpackets"
        );
        refutations(&tradeoff.problem, field, proofs, search)?;
    }
    if let Some(gap) = lower.widest_gap(&tradeoff.proven_curve()) {
        require!(
            gap.rate <= Rational::ZERO,
            "at locality {} the lower curve is {} above what the certificates prove",
            gap.locality,
            gap.rate
        );
    }
    let meet = upper.widest_gap(lower).is_some_and(|gap| gap.rate.is_zero());
    require!(
        tradeoff.exact == meet,
        "exact is {}, but the curves {}",
        tradeoff.exact,
        if meet { "meet" } else { "differ" }
    );
    Ok(())
}

fn upper_corner(tradeoff: &Tradeoff, corner: &UpperCorner, search: &Search) -> Result<(), Failure> {
    let code = &corner.code.code;
    require!(*code.problem() == tradeoff.problem, "its code is for another problem");
    if let Some(Staircase { max_subpackets, field, .. }) = &tradeoff.staircase {
        let is_even = code.is_uniform() && code.subpackets() <= *max_subpackets;
        require!(
            is_even && code.field() == field,
            "its code is not one over {field} in at most {max_subpackets} even parts"
        );
    }
    code_document(&corner.code, search)?;
    claim("rate", &code.rate(), Some(&corner.rate))?;
    claim("locality", &tradeoff.measure.of(&code.localities()), Some(&corner.locality))
}
