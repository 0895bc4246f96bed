//! The numbers of a problem as one document.

use ldic_bounds::{FractionalColouring, chromatic_number, mais, minrank};
use ldic_code::{
    Bound, Bounds, Budget, Code, CodeDocument, ColourClass, FractionalClique, Quantity, Rational,
    Witness,
};
use ldic_field::Gf;
use ldic_graph::{Problem, Receiver, Search};

use crate::planner::least_rate;
use crate::{DesignError, Goal, Request, Task};

/// An interval with its witness for each of these quantities. The ends meet unless the time runs
/// out or, for the rate, no method closes the gap.
pub fn bounds(
    problem: &Problem,
    field: &Gf,
    quantities: &[Quantity],
    search: &Search,
) -> Result<Bounds, DesignError> {
    use Quantity::{Chromatic, FractionalChromatic, Mais, Minrank, Rate};

    let task = Task::new(problem, field.clone(), Request::new(Goal::LeastRate(Budget::Unlimited)))?;
    let mut document = Bounds::new(problem.clone(), field.clone());
    let wanted: Vec<_> = [Mais, FractionalChromatic, Chromatic, Minrank, Rate]
        .into_iter()
        .filter(|quantity| quantities.contains(quantity))
        .collect();
    for (index, &quantity) in wanted.iter().enumerate() {
        let search = search.share(1.0 / (wanted.len() - index) as f64);
        let bound = match quantity {
            Mais => acyclic(&task, &search),
            FractionalChromatic => fractional(task.colouring(&search)),
            Chromatic => chromatic(&task, &search),
            Minrank => rank(&task, &search),
            _ => rate(&task, &document, &search)?,
        };
        document.bounds.insert(quantity, bound);
    }
    Ok(document)
}

fn receivers(vertices: &[usize]) -> Vec<Receiver> {
    let mut receivers: Vec<_> = vertices.iter().copied().map(Receiver::new).collect();
    receivers.sort_unstable();
    receivers
}

fn acyclic(task: &Task<Gf>, search: &Search) -> Bound {
    let found = mais(task.digraph(), search);
    let mut bound = Bound::new(found.set.len(), found.upper, Witness::default());
    bound.by_search = found.upper < task.order();
    bound.witness.acyclic_set = Some(receivers(&found.set));
    bound
}

fn fractional(found: &FractionalColouring) -> Bound {
    let mut bound = Bound::new(found.clique.value(), found.value(), Witness::default());
    let class = |(weight, members): &(Rational, Vec<usize>)| ColourClass {
        weight: weight.clone(),
        receivers: receivers(members),
    };
    bound.witness.colouring = Some(found.classes.iter().map(class).collect());
    bound.witness.fractional_clique = Some(found.clique.clone());
    bound
}

fn chromatic(task: &Task<Gf>, search: &Search) -> Bound {
    let mut clique = task.colouring(&search.share(0.4)).clique.clone();
    let found = chromatic_number(
        task.interference(),
        clique.value().ceil().to_integer().unwrap_or(0),
        search,
    );
    if Rational::from(found.clique.len()) >= clique.value().ceil() {
        clique = FractionalClique { weights: vec![Rational::ZERO; task.order()] };
        found.clique.iter().for_each(|&vertex| clique.weights[vertex] = Rational::ONE);
    }
    let mut bound = Bound::new(found.lower, found.classes.len(), Witness::default());
    bound.by_search = bound.lower > clique.value().ceil();
    bound.witness.colouring = Some(
        found
            .classes
            .iter()
            .map(|class| ColourClass { weight: Rational::ONE, receivers: receivers(class) })
            .collect(),
    );
    bound.witness.fractional_clique = Some(clique);
    bound
}

fn rank(task: &Task<Gf>, search: &Search) -> Bound {
    let found = minrank(task.digraph(), task.field(), search);
    let mut bound = Bound::new(found.lower, found.upper, Witness::default());
    bound.by_search = found.lower > found.acyclic.len();
    bound.witness.acyclic_set = Some(receivers(&found.acyclic));
    bound.witness.fitting_matrix = Some(found.matrix);
    bound
}

/// The planner's best code and bound, unless the witness of another quantity does better.
fn rate(task: &Task<Gf>, others: &Bounds, search: &Search) -> Result<Bound, DesignError> {
    let design = least_rate(task, search)?;
    let mut bound = Bound::new(design.lower_bound, design.code.rate(), Witness::default());
    bound.witness.certificate = Some(design.certificate);
    bound.witness.code = Some(CodeDocument::new(design.code));
    for (&quantity, other) in &others.bounds {
        let witness = &mut bound.witness;
        if quantity == Quantity::Mais && other.lower > bound.lower {
            (bound.lower, witness.certificate, witness.acyclic_set) =
                (other.lower.clone(), None, other.witness.acyclic_set.clone());
        } else if quantity != Quantity::Mais && other.upper < bound.upper {
            (bound.upper, witness.code) = (other.upper.clone(), None);
            (witness.colouring, witness.fitting_matrix) =
                (other.witness.colouring.clone(), other.witness.fitting_matrix.clone());
        }
    }
    Ok(bound)
}
