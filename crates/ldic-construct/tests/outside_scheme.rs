//! A scheme from outside the crate joins the planner through the public trait.

use ldic_code::{Budget, Code, Rational, Subcode};
use ldic_construct::{DesignError, Goal, Inapplicable, Planner, Request, Scheme, Task};
use ldic_field::{Field, Gf};
use ldic_graph::Search;

struct Pairs;

impl<F: Field> Scheme<F> for Pairs {
    fn name(&self) -> &'static str {
        "pairs"
    }

    fn summary(&self) -> &'static str {
        "one sum for two receivers that know each other"
    }

    fn subcodes(&self, task: &Task<F>, _: &Search) -> Result<Vec<Subcode<F>>, Inapplicable> {
        let digraph = task.digraph();
        let pairs = digraph.arcs().filter(|&(i, j)| i < j && digraph.has_arc(j, i));
        let codes: Vec<_> = pairs.map(|(i, j)| Subcode::clique(task.field(), &[i, j])).collect();
        if codes.is_empty() { Err(Inapplicable::new("no two know each other")) } else { Ok(codes) }
    }
}

#[test]
fn it_is_mixed_named_and_refused_like_a_built_in_one() {
    let planner = Planner::new(Gf::BINARY).with_scheme(Pairs);
    let design = |problem: &str, scheme: &str| {
        let mut request = Request::new(Goal::LeastRate(Budget::Unlimited));
        request.scheme = Some(scheme.into());
        planner.design(&problem.parse().unwrap(), &request, &Search::default())
    };
    let matching = design("complete:5", "pairs").unwrap();
    assert_eq!(ldic_verify::code(&matching.code, &Search::default()), Ok(()));
    assert_eq!(
        (matching.code.rate(), matching.lower_bound),
        (Rational::ratio(5, 2), Rational::ONE)
    );
    let refusal = design("cycle:3", "pairs").unwrap_err().to_string();
    assert_eq!(refusal, "the scheme pairs does not apply: no two know each other");
    assert!(
        matches!(design("cycle:3", "pair"), Err(DesignError::Request(hint)) if hint.contains("mean pairs?"))
    );
}
