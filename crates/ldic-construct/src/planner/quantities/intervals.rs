//! The results of searches as intervals with their witnesses.

use ldic_bounds::{Chain, Colouring, FractionalColouring, Minrank};
use ldic_code::{
    Bound, Certificate, Code, CodeDocument, ColourClass, FractionalClique, LinearCode, Witness,
};
use ldic_core::Rational;
use ldic_field::Gf;
use ldic_graph::{Problem, Receiver};

fn receivers(vertices: &[usize]) -> Vec<Receiver> {
    let mut receivers: Vec<_> = vertices.iter().copied().map(Receiver::new).collect();
    receivers.sort_unstable();
    receivers
}

pub(super) fn acyclic(set: &[usize], upper: usize, order: usize) -> Bound {
    let mut bound = Bound::new(set.len(), upper, Witness::default());
    bound.by_search = upper < order;
    bound.witness.acyclic_set = Some(receivers(set));
    bound
}

pub(super) fn fractional(found: &FractionalColouring) -> Bound {
    let mut bound = Bound::new(found.clique.value(), found.value(), Witness::default());
    let class = |(weight, members): &(Rational, Vec<usize>)| ColourClass {
        weight: weight.clone(),
        receivers: receivers(members),
    };
    bound.witness.colouring = Some(found.classes.iter().map(class).collect());
    bound.witness.fractional_clique = Some(found.clique.clone());
    bound
}

pub(super) fn chromatic(found: &Colouring, mut clique: FractionalClique) -> Bound {
    if Rational::from(found.clique.len()) >= clique.value().ceil() {
        clique.weights.fill(Rational::ZERO);
        found.clique.iter().for_each(|&vertex| clique.weights[vertex] = Rational::ONE);
    }
    let mut bound = Bound::new(found.lower, found.classes.len(), Witness::default());
    bound.by_search = bound.lower > clique.value().ceil();
    let class =
        |class: &Vec<usize>| ColourClass { weight: Rational::ONE, receivers: receivers(class) };
    bound.witness.colouring = Some(found.classes.iter().map(class).collect());
    bound.witness.fractional_clique = Some(clique);
    bound
}

pub(super) fn rank(found: &Minrank<Gf>) -> Bound {
    let mut bound = Bound::new(found.lower, found.upper, Witness::default());
    bound.by_search = found.lower > found.acyclic.len();
    bound.witness.acyclic_set = Some(receivers(&found.acyclic));
    bound.witness.fitting_matrix = Some(found.matrix.clone());
    bound
}

pub(super) fn by_code(lower: Rational, certificate: Certificate, code: LinearCode) -> Bound {
    let mut bound = Bound::new(lower, code.rate(), Witness::default());
    bound.witness.certificate = Some(certificate);
    bound.witness.code = Some(CodeDocument::new(code));
    bound
}

pub(super) fn chain(found: &Chain, problem: &Problem) -> Bound {
    let mut bound = Bound::new(found.value.clone(), found.upper.clone(), Witness::default());
    bound.by_search = found.upper < problem.uncoded_size();
    bound.witness.chain = Some(found.receivers.iter().copied().map(Receiver::new).collect());
    bound
}
