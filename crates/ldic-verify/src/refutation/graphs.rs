//! The formulas that a colouring or a chain exists.

use std::cmp::Reverse;

use itertools::Itertools;
use ldic_core::Rational;
use ldic_graph::{Graph, Message, Problem, Receiver};

use super::formula::{FALSE, Formula, MAX_WIDTH};
use crate::Failure;
use crate::failure::require;
use crate::receivers::{named, receiver_set};

/// Its unknowns are the colours of the vertices.
///
/// Colours can be renumbered. So the clique takes the first ones, and the others come into use in
/// order, from the vertex of greatest degree.
pub fn colouring(graph: &Graph, colours: usize, clique: &[Receiver]) -> Result<Formula, Failure> {
    let (mut formula, members) = (Formula::new(), receiver_set(graph.order(), clique)?);
    let is_joined =
        |vertex| graph.neighbours(vertex).intersection_count(&members) + 1 == clique.len();
    require!(members.ones().all(is_joined), "{} do not all interfere", named(members.ones()));
    let degree = |vertex: usize| graph.neighbours(vertex).count_ones(..);
    let colours = colours.min(graph.order());
    let edges = (0..graph.order()).map(degree).sum::<usize>() / 2;
    formula.make_room(&[edges + 4 * graph.order(), colours])?;
    let choices = |_| (0..colours).map(|_| formula.variable()).collect_vec();
    let has = (0..graph.order()).map(choices).collect_vec();
    for (vertex, choices) in has.iter().enumerate() {
        formula.require(choices.iter().copied());
        for other in graph.neighbours(vertex).ones().take_while(|&other| other < vertex) {
            choices.iter().zip(&has[other]).for_each(|(&a, &b)| formula.require([-a, -b]));
        }
    }
    for (colour, member) in (0..colours).zip(clique) {
        formula.require([has[member.index()][colour]]);
    }
    let order = (0..graph.order()).sorted_by_key(|&vertex| Reverse(degree(vertex))).collect_vec();
    for colour in clique.len() + 1..colours {
        let mut earlier_is_used = FALSE;
        for &vertex in &order {
            formula.require([earlier_is_used, -has[vertex][colour]]);
            earlier_is_used = formula.or(earlier_is_used, has[vertex][colour - 1]);
        }
    }
    formula.unknowns = has;
    Ok(formula)
}

/// Its unknowns are whether a chain gains each want, receiver by receiver.
///
/// A receiver that knows a message comes after the one that gains it, and no two gain the same. So
/// some want of each cycle is not gained.
pub(super) fn chain(
    problem: &Problem,
    above: &Rational,
    cycles: &[Vec<(Receiver, Message)>],
) -> Result<Formula, Failure> {
    let mut formula = Formula::new();
    formula.make_room(&[problem.want_count() + cycles.len()])?;
    let wants = problem.receivers().flat_map(|(receiver, demand)| {
        demand.wants().iter().map(move |&message| (receiver, message))
    });
    let wants = wants.collect_vec();
    let is_gained = wants.iter().map(|_| formula.choice(2)).collect_vec();

    let sizes = wants.iter().map(|&(_, message)| problem.size(message));
    let scale = Rational::common_denominator(sizes.clone());
    let whole = |number: Rational| number.to_integer().unwrap_or(usize::MAX);
    let spare = sizes.clone().sum::<Rational>() * &scale - (above * &scale).floor() - Rational::ONE;
    let losses = is_gained.iter().zip(sizes).map(|(want, size)| (want[0], whole(size * &scale)));
    match spare.is_negative() {
        true => formula.require([]),
        false => formula.at_most(&losses.collect_vec(), whole(spare))?,
    }
    for (number, cycle) in (1..).zip(cycles) {
        let places: Option<Vec<_>> =
            cycle.iter().map(|want| wants.binary_search(want).ok()).collect();
        let leads_to = |(from, to): (&(Receiver, Message), &(Receiver, Message))| {
            from.0 != to.0 && from.1 == to.1 || problem.demands()[from.0.index()].holds(to.1)
        };
        require!(
            places.is_some()
                && (2..=MAX_WIDTH).contains(&cycle.len())
                && cycle.iter().circular_tuple_windows().all(leads_to),
            "its cycle {number} is not one"
        );
        formula.require(places.into_iter().flatten().map(|place| is_gained[place][0]));
    }
    formula.unknowns = is_gained;
    Ok(formula)
}
