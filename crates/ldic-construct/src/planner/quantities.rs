//! The numbers of a problem as one document, in which each profits from the others' witnesses.

use ldic_bounds::lower::chain_bound;
use ldic_bounds::{
    Colouring, FractionalColouring, Minrank, best_chain, chromatic_number,
    fractional_chromatic_number, mais,
};
use ldic_code::Quantity::{self, Chromatic, FractionalChromatic, Mais, Rate};
use ldic_code::{
    Bound, Bounds, Budget, Certificate, Code, CodeDocument, ColourClass, FractionalClique,
    LinearCode, Rational, Stop, Witness,
};
use ldic_field::Gf;
use ldic_graph::{Receiver, Search};

use super::fields::{self, Ground};
use super::{answers, target::Target};
use crate::effort::share;
use crate::{Design, DesignError, Request, Scheme, Task};

/// In this order no quantity is above a later one, except that the fractional chromatic number and
/// the min-rank can be either way round.
const ASCENDING: [Quantity; 5] = [Mais, Rate, FractionalChromatic, Quantity::Minrank, Chromatic];

pub(super) fn bounds(
    mut task: Task<Gf>,
    schemes: &[&dyn Scheme<Gf>],
    grounds: &[Ground<Gf>],
    wanted: &[Quantity],
    search: &Search,
) -> Result<Bounds, DesignError> {
    let mut document = Bounds::new(task.demands.problem.clone(), task.field().clone());
    // The rate comes last, so that the planner starts from the others' witnesses.
    let order = [Mais, FractionalChromatic, Chromatic, Quantity::Minrank, Rate].into_iter();
    let is_unicast = task.demands.is_unicast;
    let applies =
        |quantity: &Quantity| is_unicast || !matches!(quantity, FractionalChromatic | Chromatic);
    let mut pending: Vec<_> = order.filter(|own| wanted.contains(own)).filter(applies).collect();
    if pending.is_empty() && !wanted.is_empty() {
        task.demands.problem.check_unicast()?;
    }
    // What the first pass leaves of the time goes to the searches that their shares cut short.
    for _ in 0..2 {
        let mut cut = Vec::new();
        for (index, &quantity) in pending.iter().enumerate() {
            let search = search.share(share::one_of(pending.len() - index)).watched();
            let (bound, stopped) = match quantity {
                Rate => {
                    let design;
                    (design, task) = shortest(task, schemes, grounds, &search)?;
                    let stopped = design.stopped;
                    (by_code(design.lower_bound, design.certificate, design.code), Some(stopped))
                }
                Quantity::Minrank if !is_unicast => shortest_scalar(&task, schemes, &search)?,
                _ => (searched(&mut task, quantity, &search), None),
            };
            cut.extend((stopped == Some(Stop::Time) || search.has_struck()).then_some(quantity));
            learn(&mut document, quantity, &bound);
        }
        if let Some(found) = task
            .findings
            .minrank
            .get()
            .filter(|_| is_unicast && wanted.contains(&Quantity::Minrank))
        {
            learn(&mut document, Quantity::Minrank, &rank(found));
        }
        if let Some(set) =
            task.findings.acyclic_set.get().filter(|_| is_unicast && wanted.contains(&Mais))
        {
            learn(&mut document, Mais, &acyclic(set, task.order(), task.order()));
        }
        pending = cut.into_iter().filter(|own| is_open(&document.bounds[own])).collect();
        if search.is_over() {
            break;
        }
    }
    document.stopped = Some(match document.bounds.values().any(is_open) {
        false => Stop::Proven,
        true if pending.is_empty() => Stop::Methods,
        true => Stop::Time,
    });
    Ok(document)
}

/// The planner's code of least rate, and the task with all that it has found.
fn shortest(
    task: Task<Gf>,
    schemes: &[&dyn Scheme<Gf>],
    grounds: &[Ground<Gf>],
    search: &Search,
) -> Result<(Design, Task<Gf>), DesignError> {
    let target = Target::Rate(Budget::Unlimited);
    let (mut plannings, stopped) = fields::plan(task, schemes, grounds, target.clone(), search)?;
    let design = answers::design(&mut plannings, &target, stopped, search)?;
    Ok((design, plannings.swap_remove(0).piece.task))
}

/// The min-rank of general demands: a code that cuts no message. It is planned as if all messages
/// had one size, and each of its symbols is then as long as its longest term.
fn shortest_scalar(
    task: &Task<Gf>,
    schemes: &[&dyn Scheme<Gf>],
    search: &Search,
) -> Result<(Bound, Option<Stop>), DesignError> {
    let (problem, field) = (&task.demands.problem, task.field().clone());
    let chain = chain_bound(problem, task.chain(&search.share(share::ATTEMPT)));
    let alike = problem.clone().with_sizes(vec![1u64; problem.message_count()])?;
    let request = Request { max_subpackets: Some(1), ..task.request.clone() };
    let grounds = [Ground { field: field.clone(), starts: Vec::new() }];
    let (Design { code, stopped, .. }, _) =
        shortest(Task::new(&alike, field.clone(), request)?, schemes, &grounds, search)?;
    let code = LinearCode::new(
        problem.clone(),
        field,
        1,
        code.symbols().to_vec(),
        code.queries().to_vec(),
    )?;
    let mut bound = by_code(chain.line.constant.clone(), chain, code);
    if bound.upper > problem.uncoded_size().into() {
        (bound.upper, bound.witness.code) = (problem.uncoded_size().into(), None);
    }
    Ok((bound, Some(stopped)))
}

fn by_code(lower: Rational, certificate: Certificate, code: LinearCode) -> Bound {
    let mut bound = Bound::new(lower, code.rate(), Witness::default());
    bound.witness.certificate = Some(certificate);
    bound.witness.code = Some(CodeDocument::new(code));
    bound
}

fn is_open(bound: &Bound) -> bool {
    bound.lower < bound.upper
}

/// The result of the search that belongs to a quantity other than the rate.
fn searched(task: &mut Task<Gf>, quantity: Quantity, search: &Search) -> Bound {
    match quantity {
        Mais if !task.demands.is_unicast => {
            let (problem, found) =
                (&task.demands.problem, best_chain(&task.demands.problem, search));
            let mut bound =
                Bound::new(found.value.clone(), found.upper.clone(), Witness::default());
            bound.by_search = found.upper < problem.uncoded_size().into();
            bound.witness.chain =
                Some(found.receivers.iter().copied().map(Receiver::new).collect());
            task.findings.chain.get_or_init(|| found);
            bound
        }
        Mais => {
            let found = mais(task.digraph(), search);
            task.findings.learn_acyclic_set(&found.set);
            acyclic(&found.set, found.upper, task.order())
        }
        FractionalChromatic => {
            let found = fractional_chromatic_number(task.interference(), search);
            let bound = fractional(&found);
            task.findings.colouring.get_or_init(|| found);
            bound
        }
        Chromatic => {
            let clique = task.colouring(&search.share(share::ATTEMPT)).clique.clone();
            let least = clique.value().ceil().to_integer().unwrap_or(0);
            chromatic(&chromatic_number(task.interference(), least, search), clique)
        }
        _ => {
            task.search_minrank(search);
            rank(task.minrank(search))
        }
    }
}

/// Narrows the quantity to this interval, and then every interval by the others.
fn learn(document: &mut Bounds, quantity: Quantity, found: &Bound) {
    let is_whole =
        |own| document.problem.sizes().is_none() && !matches!(own, Rate | FractionalChromatic);
    let own = document.bounds.entry(quantity).or_insert_with(|| found.clone());
    raise(own, quantity, is_whole(quantity), found);
    lower(own, quantity, is_whole(quantity), found);
    for (at, low) in ASCENDING.into_iter().enumerate() {
        for high in ASCENDING.into_iter().skip(at + 1) {
            let pair = [low, high].map(|quantity| document.bounds.get(&quantity).cloned());
            if let [Some(mut below), Some(mut above)] = pair
                && (low, high) != (FractionalChromatic, Quantity::Minrank)
            {
                raise(&mut above, high, is_whole(high), &below);
                lower(&mut below, low, is_whole(low), &above);
                document.bounds.extend([(low, below), (high, above)]);
            }
        }
    }
}

/// Takes the lower end, with its witnesses, from an interval that cannot be above this one.
fn raise(bound: &mut Bound, quantity: Quantity, is_whole: bool, below: &Bound) {
    let end = if is_whole { below.lower.ceil() } else { below.lower.clone() };
    if end > bound.lower {
        let (own, theirs) = (&mut bound.witness, below.witness.clone());
        let proven = theirs.chain.is_some()
            || theirs.acyclic_set.as_ref().is_some_and(|set| end == set.len().into());
        (own.acyclic_set, own.chain) = (theirs.acyclic_set, theirs.chain);
        (own.fractional_clique, own.certificate) = (theirs.fractional_clique, theirs.certificate);
        if quantity != Mais {
            bound.by_search = below.by_search && !proven;
        }
        bound.lower = end;
    }
}

/// Takes the upper end, with its witnesses, from an interval that cannot be below this one.
fn lower(bound: &mut Bound, quantity: Quantity, is_whole: bool, above: &Bound) {
    let end = if is_whole { above.upper.floor() } else { above.upper.clone() };
    if end < bound.upper {
        let (own, theirs) = (&mut bound.witness, above.witness.clone());
        let is_bare =
            theirs.colouring.is_none() && theirs.fitting_matrix.is_none() && theirs.code.is_none();
        (own.colouring, own.fitting_matrix, own.code) =
            (theirs.colouring, theirs.fitting_matrix, theirs.code);
        if quantity == Mais {
            bound.by_search = is_bare;
        }
        bound.upper = end;
    }
}

fn receivers(vertices: &[usize]) -> Vec<Receiver> {
    let mut receivers: Vec<_> = vertices.iter().copied().map(Receiver::new).collect();
    receivers.sort_unstable();
    receivers
}

fn acyclic(set: &[usize], upper: usize, order: usize) -> Bound {
    let mut bound = Bound::new(set.len(), upper, Witness::default());
    bound.by_search = upper < order;
    bound.witness.acyclic_set = Some(receivers(set));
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

fn chromatic(found: &Colouring, mut clique: FractionalClique) -> Bound {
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

fn rank(found: &Minrank<Gf>) -> Bound {
    let mut bound = Bound::new(found.lower, found.upper, Witness::default());
    bound.by_search = found.lower > found.acyclic.len();
    bound.witness.acyclic_set = Some(receivers(&found.acyclic));
    bound.witness.fitting_matrix = Some(found.matrix.clone());
    bound
}
