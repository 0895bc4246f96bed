//! Linear codes in even parts.

use itertools::Itertools;
use ldic_code::{Budget, LinearCode, Refutation, Statement, Symbol, Term};
use ldic_core::{Rational, Search};
use ldic_field::Gf;
use ldic_graph::{Digraph, Problem, Receiver};

use crate::chain::as_chain;
use crate::minrank::minrank_with_effort;
use crate::sat::Solver;

/// A subproblem is shrunk if it has up to so many receivers, by searches of so many steps.
const LARGEST_SHRUNK: usize = 64;
const SHRINKING_STEPS: usize = 1 << 12;

/// Is there a linear code with these figures, or better ones?
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    /// The field.
    pub field: Gf,
    /// The even parts of each message.
    pub subpackets: usize,
    /// The most symbols.
    pub length: usize,
    /// The budget.
    pub budget: Budget,
}

/// What came of a [`Question`].
pub enum Decision {
    /// There is such a code.
    Found(LinearCode),
    /// There is none.
    Refuted(Refutation),
    /// More effort might settle it.
    Unfinished,
    /// No effort would: the formula or the proof is too large.
    TooLarge,
}

/// Works on a question for so many conflicts. A good `chain` of receivers, or an acyclic set,
/// shortens the work.
pub fn decide(
    problem: &Problem,
    chain: &[usize],
    question: &Question,
    conflicts: usize,
    search: &Search,
) -> Decision {
    let Question { ref field, subpackets, length, ref budget } = *question;
    let digraph = problem.digraph().ok();
    let chain = digraph.as_ref().map_or_else(|| chain.to_vec(), |digraph| as_chain(digraph, chain));
    let mut members =
        chain.iter().copied().chain(0..problem.receiver_count()).unique().collect_vec();
    if let (Some(digraph), Budget::Unlimited, 1) = (&digraph, budget, subpackets) {
        shrink(digraph, &mut members, chain.len(), question, search);
    }
    let receivers = members.iter().copied().map(Receiver::new).collect_vec();
    let value: Rational = problem.chain_gains(&receivers[..chain.len()]).into_iter().sum();
    // Beside a budget, the basis pays only if the chain gives all of it.
    let is_basis = value * Rational::from(subpackets) >= length.into();
    let chain = if is_basis || *budget == Budget::Unlimited { chain.len() } else { 0 };
    let statement =
        Statement::Code { subpackets, length, budget: budget.clone(), receivers, chain };
    let Ok(formula) = ldic_verify::formula(problem, field, &statement) else {
        return Decision::TooLarge;
    };
    let mut solver = Solver::recording(&formula);
    let decision = match solver.solve(conflicts, search) {
        Some(true) => code(problem, &members, question, &solver.values()).map(Decision::Found),
        Some(false) => solver
            .proof(&formula, search)
            .map(|proof| Decision::Refuted(Refutation { statement, proof })),
        None => return Decision::Unfinished,
    };
    decision.unwrap_or(if search.is_over() { Decision::Unfinished } else { Decision::TooLarge })
}

/// Leaves out each member after the first few without which the min-rank is still too high.
fn shrink(
    digraph: &Digraph,
    members: &mut Vec<usize>,
    kept: usize,
    question: &Question,
    search: &Search,
) {
    let suffice = |members: &[usize]| {
        let rank = minrank_with_effort(
            &digraph.induced(members),
            &question.field,
            SHRINKING_STEPS,
            search,
        );
        rank.lower > question.length
    };
    if members.len() <= LARGEST_SHRUNK && suffice(members) {
        for place in (kept..members.len()).rev().take_while(|_| !search.is_over()) {
            let member = members.remove(place);
            if !suffice(members) {
                members.insert(place, member);
            }
        }
    }
}

/// The code that the unknowns of a formula stand for, whose receivers are all in this order.
fn code(
    problem: &Problem,
    members: &[usize],
    question: &Question,
    values: &[usize],
) -> Option<LinearCode> {
    let Question { ref field, subpackets: parts, length, .. } = *question;
    let mut vectors = values.chunks(length);
    let (mut queries, mut symbols) = (vec![Vec::new(); members.len()], vec![Vec::new(); length]);
    for &member in members {
        let decoders = vectors.by_ref().take(problem.demands()[member].wants().len() * parts);
        let read = decoders.flat_map(|vector| vector.iter().positions(|&value| value != 0));
        *queries.get_mut(member)? = read.map(Symbol::new).collect();
    }
    let rows = problem.induced(members).1.into_iter().cartesian_product(0..parts);
    for ((message, part), vector) in rows.zip(vectors) {
        for (terms, &value) in symbols.iter_mut().zip(vector) {
            terms.push(Term::new(message, part, value as u16));
        }
    }
    let code = LinearCode::new(problem.clone(), field.clone(), parts, symbols, queries);
    Some(code.ok()?.without_unread_symbols())
}
