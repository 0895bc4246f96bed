//! A refutation for another checker: its formula in DIMACS, and its proof in LRAT.

use std::fmt::Write;

use itertools::Itertools;
use ldic_code::Document;

use super::error::ExportError;
use crate::words::refuted;

/// One of a document's [refutations](Document::refutations) as `cnf` or `lrat`. The index is from
/// zero, and may be left out if there is just one.
pub fn export_refutation(
    document: &Document,
    index: Option<usize>,
    format: &str,
) -> Result<String, ExportError> {
    let (all, refuse) = (document.refutations(), ExportError::Refused);
    let listed = || {
        (1..)
            .zip(&all)
            .map(|(number, &(proof, field))| format!(" {number}. {}.", refuted(proof, field)))
            .join("")
    };
    let (refutation, field) = match (index, &all[..]) {
        (_, []) => return Err(refuse("the document has no refutation".into())),
        (None, &[only]) => only,
        (Some(index), _) if index < all.len() => all[index],
        _ => {
            return Err(refuse(format!(
                "choose one of the document's refutations by its number:{}",
                listed()
            )));
        }
    };
    let formula = ldic_verify::formula(document.problem(), field, &refutation.statement)
        .map_err(|failure| refuse(failure.to_string()))?;
    let (mut text, count) = (String::new(), formula.clauses().len());
    let written = match format {
        "cnf" => {
            text = format!(
                "c {}.\np cnf {} {count}\n",
                refuted(refutation, field),
                formula.variables()
            );
            formula
                .clauses()
                .try_for_each(|clause| writeln!(text, "{}", clause.iter().chain(&[0]).format(" ")))
        }
        "lrat" => (count + 1..)
            .zip(&refutation.proof)
            .try_for_each(|(number, lemma)| writeln!(text, "{number} {lemma}")),
        _ => return Err(refuse(format!("a refutation is exported as cnf or lrat, not {format}"))),
    };
    written.map(|()| text).map_err(|error| refuse(error.to_string()))
}
