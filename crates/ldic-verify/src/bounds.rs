use ldic_code::{Bound, Bounds, Budget, Code, ColourClass, Quantity, Rational, Witness};
use ldic_graph::{Digraph, Graph, Search};

use crate::certificate::{self, fractional_clique};
use crate::failure::require;
use crate::receivers::{acyclic_set, named, receiver_set};
use crate::{Failure, code_document};

/// Checks every witness, and that each end of each interval follows from its witnesses.
///
/// An end that is labelled [`by_search`](Bound::by_search) has no witness and is taken on trust.
pub fn bounds(bounds: &Bounds, search: &Search) -> Result<(), Failure> {
    let digraph = certificate::digraph(&bounds.problem)?;
    bounds.bounds.iter().try_for_each(|(&quantity, bound)| {
        interval(bounds, &digraph, quantity, bound, search)
            .map_err(|failure| failure.within(quantity))
    })
}

fn interval(
    bounds: &Bounds,
    digraph: &Digraph,
    quantity: Quantity,
    bound: &Bound,
    search: &Search,
) -> Result<(), Failure> {
    use Quantity::{Chromatic, Mais, Minrank};

    let Bound { lower, upper, by_search, witness, .. } = bound;
    let mut floor = proven_floor(digraph, quantity, witness, search)?;
    let mut ceiling = proven_ceiling(bounds, digraph, quantity, witness, search)?;
    if matches!(quantity, Mais | Chromatic | Minrank) {
        (floor, ceiling) = (floor.ceil(), ceiling.floor());
    }
    require!(lower <= upper, "the lower end {lower} is above the upper end {upper}");
    require!(
        *lower <= floor || *by_search && matches!(quantity, Chromatic | Minrank),
        "the witness proves a lower end of {floor}, not {lower}"
    );
    require!(
        *upper >= ceiling || *by_search && quantity == Mais,
        "the witness proves an upper end of {ceiling}, not {upper}"
    );
    Ok(())
}

fn proven_floor(
    digraph: &Digraph,
    quantity: Quantity,
    witness: &Witness,
    search: &Search,
) -> Result<Rational, Failure> {
    let mut floor = Rational::ONE;
    if let Some(receivers) = &witness.acyclic_set {
        acyclic_set(digraph, receivers)?;
        floor = floor.max(receivers.len().into());
    }
    if let Some(clique) = &witness.fractional_clique {
        fractional_clique(&digraph.interference(), clique, search)?;
        if matches!(quantity, Quantity::Chromatic | Quantity::FractionalChromatic) {
            floor = floor.max(clique.value());
        }
    }
    if let Some(proof) = &witness.certificate {
        certificate::on_digraph(digraph, proof, search)?;
        if quantity != Quantity::Mais {
            floor = floor.max(proof.line.at(&Budget::Unlimited));
        }
    }
    Ok(floor)
}

fn proven_ceiling(
    bounds: &Bounds,
    digraph: &Digraph,
    quantity: Quantity,
    witness: &Witness,
    search: &Search,
) -> Result<Rational, Failure> {
    use Quantity::{Chromatic, Mais, Minrank, Rate};

    let mut ceiling = Rational::from(digraph.order());
    if let Some(classes) = &witness.colouring {
        let colours = colouring(&digraph.interference(), classes)?;
        if !matches!(quantity, Chromatic | Minrank)
            || classes.iter().all(|class| class.weight.is_integer())
        {
            ceiling = ceiling.min(colours);
        }
    }
    if let Some(matrix) = &witness.fitting_matrix {
        require!(matrix.fits(digraph, &bounds.field), "the matrix does not fit the problem");
        if matches!(quantity, Mais | Minrank | Rate) {
            ceiling = ceiling.min(matrix.rank(&bounds.field).into());
        }
    }
    if let Some(document) = &witness.code {
        require!(*document.code.problem() == bounds.problem, "its code is for another problem");
        code_document(document, search)?;
        if matches!(quantity, Mais | Rate) {
            ceiling = ceiling.min(document.code.rate());
        }
    }
    Ok(ceiling)
}

/// The total weight of a fractional colouring.
fn colouring(graph: &Graph, classes: &[ColourClass]) -> Result<Rational, Failure> {
    let mut covered = vec![Rational::ZERO; graph.order()];
    for ColourClass { weight, receivers } in classes {
        let set = receiver_set(graph.order(), receivers)?;
        require!(!weight.is_negative(), "a colour has a negative weight");
        require!(
            set.ones().all(|v| graph.neighbours(v).is_disjoint(&set)),
            "{} share a colour, but some interfere",
            named(set.ones())
        );
        set.ones().for_each(|vertex| covered[vertex] += weight);
    }
    match covered.iter().position(|amount| *amount < Rational::ONE) {
        Some(vertex) => Err(Failure::Unproven(format!(
            "receiver {} has colours of weight {}, not 1",
            vertex + 1,
            covered[vertex]
        ))),
        None => Ok(classes.iter().map(|class| &class.weight).sum()),
    }
}
