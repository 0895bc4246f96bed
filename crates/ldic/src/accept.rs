//! The gate between the searches and the user: nothing passes that `ldic-verify` has not accepted.

use std::time::{Duration, Instant};

use ldic_code::{Bound, Bounds, Certificate, Code, CodeDocument, Quantity, Stop, Tradeoff};
use ldic_core::{Rational, Search};
use ldic_graph::Problem;
use ldic_verify::Failure;

use crate::{Answer, Error};

/// The time in which proofs are sorted into quick and slow, once the time for all has run out.
const TRIAGE: Duration = Duration::from_millis(120);

/// A document that a search has found.
pub(crate) trait Claim: Clone + PartialEq {
    fn check(&self, search: &Search) -> Result<(), Failure>;

    /// The same without the proofs that are slow to check, and the claims that rest on them.
    fn with_quick_proofs(self) -> Self;

    fn stopped(&mut self) -> &mut Option<Stop>;
}

/// The document, less any proofs that are too slow to check in time.
pub(crate) fn accept<T: Claim>(mut document: T, check: &Search) -> Result<Answer<T>, Error> {
    let started = Instant::now();
    let (mut outcome, mut has_dropped_proofs) = (document.check(check), false);
    if outcome.as_ref().is_err_and(|failure| !failure.is_refutation()) {
        let mut weaker = document.clone().with_quick_proofs();
        has_dropped_proofs = weaker != document;
        if has_dropped_proofs {
            *weaker.stopped() = Some(Stop::Time);
        }
        // There is no answer without the codes, so they get the time that they need.
        (outcome, document) = (weaker.check(&Search::default()), weaker);
    }
    tracing::info!(
        step = "check",
        method = "ldic-verify",
        seconds = started.elapsed().as_secs_f64()
    );
    outcome.map_err(Error::Rejected)?;
    Ok(Answer {
        document,
        has_dropped_proofs,
        over_other_field: None,
        check_time: started.elapsed(),
    })
}

impl Claim for CodeDocument {
    fn check(&self, search: &Search) -> Result<(), Failure> {
        ldic_verify::code_document(self, search)
    }

    fn with_quick_proofs(mut self) -> Self {
        weaken_code(&mut self, TRIAGE);
        self
    }

    fn stopped(&mut self) -> &mut Option<Stop> {
        &mut self.stopped
    }
}

impl Claim for Tradeoff {
    fn check(&self, search: &Search) -> Result<(), Failure> {
        ldic_verify::tradeoff(self, search)
    }

    fn with_quick_proofs(self) -> Self {
        let Self { problem, measure, upper, mut certificates, mut staircase, stopped, .. } = self;
        staircase.iter_mut().for_each(|steps| steps.refutations.clear());
        keep_quick(&problem, &mut certificates, TRIAGE);
        let codes = upper.into_iter().map(|corner| corner.code).collect();
        let mut weaker = Self::among(problem, measure, codes, certificates, staircase);
        weaker.stopped = stopped;
        weaker
    }

    fn stopped(&mut self) -> &mut Option<Stop> {
        &mut self.stopped
    }
}

impl Claim for Bounds {
    fn check(&self, search: &Search) -> Result<(), Failure> {
        ldic_verify::bounds(self, search)
    }

    fn with_quick_proofs(mut self) -> Self {
        let time = TRIAGE / self.bounds.len().max(1) as u32;
        let sets = self.bounds.values().filter_map(|bound| bound.witness.acyclic_set.clone());
        let acyclic_set = sets.max_by_key(Vec::len);
        for (quantity, mut bound) in std::mem::take(&mut self.bounds) {
            let mut alone = Self::new(self.problem.clone(), self.field.clone());
            alone.bounds.insert(quantity, bound.clone());
            if alone.check(&within(time)).is_err_and(|failure| !failure.is_refutation()) {
                bound.witness.acyclic_set.clone_from(&acyclic_set);
                weaken_bound(&self.problem, quantity, &mut bound);
            }
            self.bounds.insert(quantity, bound);
        }
        self
    }

    fn stopped(&mut self) -> &mut Option<Stop> {
        &mut self.stopped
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
    document.refutations.clear();
    let proven = document.proven_rate();
    document.lower_bound = document.lower_bound.take().map(|claimed| claimed.min(proven));
    document.locality_bound = document.locality_bound.take().map(|_| document.proven_locality());
    let proven = document.proven_linear_bound();
    document.linear_bound = document.linear_bound.take().map(|claimed| claimed.min(proven));
}

/// Leaves the acyclic set as the only witness of the lower end. A refutation was a search too.
fn weaken_bound(problem: &Problem, quantity: Quantity, bound: &mut Bound) {
    let witness = &mut bound.witness;
    bound.by_search |= witness.refutation.take().is_some();
    (witness.fractional_clique, witness.certificate) = (None, None);
    if quantity != Quantity::Mais && !bound.by_search {
        let acyclic = Rational::from(witness.acyclic_set.as_ref().map_or(0, Vec::len));
        bound.lower = bound.lower.clone().min(acyclic.max(problem.largest_demand()));
    }
}

#[cfg(test)]
mod tests {
    use ldic_code::Document;

    use super::*;

    fn sample(name: &str) -> String {
        let path = format!("{}/../../fixtures/v1/{name}.json", env!("CARGO_MANIFEST_DIR"));
        std::fs::read_to_string(path).unwrap()
    }

    #[test]
    fn a_false_answer_never_passes_however_little_time_there_is() {
        fn is_refused<T: Claim>(document: T) -> bool {
            let hurried = accept(document.clone(), &within(Duration::ZERO));
            matches!(accept(document.clone(), &Search::default()), Err(Error::Rejected(_)))
                && !hurried.is_ok_and(|answer| answer.document == document)
        }

        let code = sample("code").replace("[[1],[1,2],[2]]", "[[1],[1],[2]]");
        let Ok(Document::Code(code)) = Document::from_json(&code) else { panic!() };
        assert!(is_refused(*code));
        let curve = sample("tradeoff").replace(r#""constant":"6""#, r#""constant":"7""#);
        let Ok(Document::Tradeoff(curve)) = Document::from_json(&curve) else { panic!() };
        assert!(is_refused(*curve));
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
        let problem = bounds.problem.clone();
        bounds
            .bounds
            .iter_mut()
            .for_each(|(&quantity, bound)| weaken_bound(&problem, quantity, bound));
        let ends: Vec<_> = bounds.bounds.values().map(|bound| bound.lower.to_string()).collect();
        assert_eq!(ends, ["2", "1", "1", "3", "1"]);
        assert_eq!(ldic_verify::bounds(&bounds, &Search::default()), Ok(()));
    }
}
