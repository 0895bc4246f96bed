//! The gate between the searches and the user: nothing passes that `ldic-verify` has not accepted.

use std::time::Duration;

use anyhow::{Result, bail};
use ldic_code::{
    Bound, Budget, Certificate, Code, CodeDocument, Document, Quantity, Rational, Tradeoff,
};
use ldic_graph::{Problem, Search};

use crate::error::Failed;

/// The time in which proofs are sorted into quick and slow, once the time for all has run out.
const TRIAGE: Duration = Duration::from_millis(120);

/// The document, less any proofs that are too slow to check in time and the claims resting on them.
pub(crate) fn accept(
    document: Document,
    check: &Search,
    warn: impl FnOnce(&str),
) -> Result<Document> {
    let (outcome, document) = match ldic_verify::document(&document, check) {
        Err(failure) if !failure.is_refutation() => {
            let weaker = with_quick_proofs(document.clone());
            if weaker != document {
                warn(
                    "a lower bound is left out, as the time limit struck before its proof was checked",
                );
            }
            // There is no answer without the codes, so they get the time that they need.
            (ldic_verify::document(&weaker, &Search::default()), weaker)
        }
        outcome => (outcome, document),
    };
    if let Err(failure) = outcome {
        bail!(Failed(format!(
            "the checker rejected the answer found, which is a fault in ldic: {failure}"
        )));
    }
    Ok(document)
}

fn with_quick_proofs(document: Document) -> Document {
    let problem = document.problem().clone();
    match document {
        Document::Code(mut code) => {
            weaken_code(&mut code, TRIAGE);
            Document::Code(code)
        }
        Document::Tradeoff(curve) => {
            let Tradeoff { measure, upper, mut certificates, .. } = *curve;
            keep_quick(&problem, &mut certificates, TRIAGE);
            let mut codes: Vec<_> = upper.into_iter().map(|corner| corner.code).collect();
            codes.iter_mut().for_each(|code| weaken_code(code, Duration::ZERO));
            Document::Tradeoff(Tradeoff::new(problem, measure, codes, certificates).into())
        }
        Document::Bounds(mut bounds) => {
            let time = TRIAGE / bounds.bounds.len().max(1) as u32;
            let sets = bounds.bounds.values().filter_map(|bound| bound.witness.acyclic_set.clone());
            let acyclic_set = sets.max_by_key(Vec::len);
            for (quantity, mut bound) in std::mem::take(&mut bounds.bounds) {
                let mut alone = ldic_code::Bounds::new(problem.clone(), bounds.field.clone());
                alone.bounds.insert(quantity, bound.clone());
                if ldic_verify::bounds(&alone, &within(time))
                    .is_err_and(|failure| !failure.is_refutation())
                {
                    bound.witness.acyclic_set.clone_from(&acyclic_set);
                    weaken_bound(quantity, &mut bound);
                }
                bounds.bounds.insert(quantity, bound);
            }
            Document::Bounds(bounds)
        }
        other => other,
    }
}

fn within(time: Duration) -> Search {
    Search::default().with_time_limit(time)
}

/// A certificate that is refuted stays, so that the final check reports it.
fn keep_quick(problem: &Problem, certificates: &mut Vec<Certificate>, time: Duration) {
    let time = time / certificates.len().max(1) as u32;
    certificates.retain(|certificate| {
        ldic_verify::certificate(problem, certificate, &within(time))
            .err()
            .is_none_or(|failure| failure.is_refutation())
    });
}

fn weaken_code(document: &mut CodeDocument, time: Duration) {
    keep_quick(document.code.problem(), &mut document.certificates, time);
    let budget =
        document.budget.clone().unwrap_or_else(|| Budget::Each(document.code.localities()));
    let lines = document.certificates.iter().map(|certificate| certificate.line.at(&budget));
    let proven = lines.fold(Rational::ONE, Ord::max);
    document.lower_bound = document.lower_bound.take().map(|claimed| claimed.min(proven));
}

/// Leaves the acyclic set as the only witness of the lower end.
fn weaken_bound(quantity: Quantity, bound: &mut Bound) {
    let witness = &mut bound.witness;
    (witness.fractional_clique, witness.certificate) = (None, None);
    witness.code.iter_mut().for_each(|code| weaken_code(code, Duration::ZERO));
    if quantity != Quantity::Mais && !bound.by_search {
        let acyclic = witness.acyclic_set.as_ref().map_or(1, Vec::len).max(1);
        bound.lower = bound.lower.clone().min(acyclic.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(name: &str) -> String {
        let path = format!("{}/../../fixtures/v1/{name}.json", env!("CARGO_MANIFEST_DIR"));
        std::fs::read_to_string(path).unwrap()
    }

    #[test]
    fn a_false_answer_never_passes_however_little_time_there_is() {
        let faults = [
            ("code", "[[1],[1,2],[2]]", "[[1],[1],[2]]"),
            ("tradeoff", r#""constant":"6""#, r#""constant":"7""#),
        ];
        for (name, truth, fault) in faults {
            let document = Document::from_json(&sample(name).replace(truth, fault)).unwrap();
            assert!(
                accept(document.clone(), &Search::default(), |_| ()).unwrap_err().is::<Failed>()
            );
            let hurried = accept(document.clone(), &within(Duration::ZERO), |_| ());
            assert_ne!(hurried.ok(), Some(document));
        }
    }

    #[test]
    fn claims_go_with_the_proofs_that_they_rest_on() {
        let Ok(Document::Code(mut code)) = Document::from_json(&sample("designed-code")) else {
            panic!()
        };
        weaken_code(&mut code, Duration::ZERO);
        assert_eq!((code.certificates.len(), &code.lower_bound), (0, &Some(Rational::ONE)));

        let Ok(Document::Bounds(mut bounds)) = Document::from_json(&sample("bounds")) else {
            panic!()
        };
        bounds.bounds.iter_mut().for_each(|(&quantity, bound)| weaken_bound(quantity, bound));
        let ends: Vec<_> = bounds.bounds.values().map(|bound| bound.lower.to_string()).collect();
        assert_eq!(ends, ["2", "1", "1", "3", "1"]);
        assert_eq!(ldic_verify::bounds(&bounds, &Search::default()), Ok(()));
    }
}
