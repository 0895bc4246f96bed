use ldic_code::{Certificate, FractionalClique, Line, Proof, Rational};
use ldic_graph::{Digraph, Graph, Problem, Search};

use crate::failure::require;
use crate::receivers::named;
use crate::{Failure, components, entropy, patterns};

/// Checks that a certificate proves its line for every code of this problem.
pub fn certificate(
    problem: &Problem,
    certificate: &Certificate,
    search: &Search,
) -> Result<(), Failure> {
    on_digraph(&digraph(problem)?, certificate, search)
}

pub(crate) fn certificates(
    problem: &Problem,
    proofs: &[Certificate],
    search: &Search,
) -> Result<(), Failure> {
    if proofs.is_empty() {
        return Ok(());
    }
    let digraph = digraph(problem)?;
    (1..).zip(proofs).try_for_each(|(number, proof)| {
        on_digraph(&digraph, proof, search)
            .map_err(|failure| failure.within(format_args!("certificate {number}")))
    })
}

pub(crate) fn digraph(problem: &Problem) -> Result<Digraph, Failure> {
    problem.digraph().map_err(|error| Failure::Unproven(error.to_string()))
}

pub(crate) fn on_digraph(
    digraph: &Digraph,
    Certificate { line, proof, .. }: &Certificate,
    search: &Search,
) -> Result<(), Failure> {
    let (prices, order) = (&line.prices, digraph.order());
    require!(prices.len() == order, "the line has {} prices for {order} receivers", prices.len());
    require!(!prices.iter().any(Rational::is_negative), "the line has a negative price");
    let constant = match proof {
        Proof::Patterns(steps) => patterns::constant(digraph, steps, prices, search)?,
        Proof::Entropy { receivers, steps } => {
            entropy::constant(digraph, receivers, steps, prices, search)?
        }
        Proof::FractionalClique(clique) => {
            let graph = digraph.interference();
            fractional_clique(&graph, clique, search)?;
            let proven = clique.line(&graph);
            require!(
                proven.prices == *prices,
                "the fractional clique gives other prices than the line has"
            );
            proven.constant
        }
        Proof::Components(components) => {
            let subproblems = components::subproblems(digraph, components)?;
            for ((number, own), subproblem) in (1..).zip(components).zip(subproblems) {
                on_digraph(&subproblem, &own.certificate, search)
                    .map_err(|failure| failure.within(format_args!("component {number}")))?;
            }
            let proven = Line::of_components(components, order);
            require!(
                proven.prices == *prices,
                "the components give other prices than the line has"
            );
            proven.constant
        }
        _ => return Err(Failure::Unproven("this kind of proof is unknown".into())),
    };
    require!(
        constant == line.constant,
        "the proof gives the constant {constant}, but the line has {}",
        line.constant
    );
    Ok(())
}

pub(crate) fn fractional_clique(
    graph: &Graph,
    clique: &FractionalClique,
    search: &Search,
) -> Result<(), Failure> {
    let (weights, order) = (&clique.weights, graph.order());
    require!(
        weights.len() == order,
        "the fractional clique has {} weights for {order} receivers",
        weights.len()
    );
    require!(
        !weights.iter().any(Rational::is_negative),
        "the fractional clique has a negative weight"
    );
    match clique.overweight_set(graph, search)? {
        Some(set) => Err(Failure::Unproven(format!(
            "{} do not interfere, yet weigh more than 1 together",
            named(set)
        ))),
        None => Ok(()),
    }
}
