//! Refutations. The checker builds the formula of a statement itself, and replays the proof on that.

mod codes;
mod elements;
mod formula;
mod graphs;

use itertools::Itertools;
use ldic_code::{Budget, Lemma, Refutation, Statement};
use ldic_core::Search;
use ldic_field::Gf;
use ldic_graph::Problem;

use self::codes::Codes;
pub use self::formula::{Formula, Literal, MAX_CLAUSES, MAX_WIDTH};
pub use self::graphs::colouring as colouring_formula;
use crate::Failure;
use crate::failure::require;
use crate::receivers::receiver_set;
use crate::subject::Subject;

/// The formula of a statement about a problem, whose codes are over this field.
pub fn formula(problem: &Problem, field: &Gf, statement: &Statement) -> Result<Formula, Failure> {
    match statement {
        &Statement::Code { subpackets, length, ref budget, ref receivers, chain } => {
            let order = problem.receiver_count();
            receiver_set(order, receivers)?;
            budget.check(order).map_err(|error| Failure::Unproven(error.to_string()))?;
            require!(
                problem.sizes().is_none(),
                "it speaks of even parts, but the problem has sizes"
            );
            require!(subpackets > 0 && !receivers.is_empty(), "it speaks of no parts");
            require!(
                *budget == Budget::Unlimited || receivers.len() == order,
                "its budget is for all receivers, but it leaves some out"
            );
            let members = receivers.iter().map(|receiver| receiver.index()).collect_vec();
            let budget = match budget {
                Budget::Each(limits) => {
                    Budget::Each(members.iter().map(|&at| limits[at].clone()).collect())
                }
                alike => alike.clone(),
            };
            let problem = &problem.induced(&members).0;
            Codes { problem, field, parts: subpackets, length }.formula(&budget, chain)
        }
        Statement::Colouring { colours, clique } => {
            let graph = Subject::new(problem).digraph("a colouring")?.interference();
            graphs::colouring(&graph, *colours, clique)
        }
        Statement::Chain { above, cycles } => graphs::chain(problem, above, cycles),
    }
}

/// Checks that a refutation shows its statement to be false.
pub fn refutation(
    problem: &Problem,
    field: &Gf,
    Refutation { statement, proof }: &Refutation,
    search: &Search,
) -> Result<(), Failure> {
    search.check()?;
    replay(&formula(problem, field, statement)?, proof, search)
}

pub(crate) fn refutations(
    problem: &Problem,
    field: &Gf,
    refutations: &[Refutation],
    search: &Search,
) -> Result<(), Failure> {
    (1..).zip(refutations).try_for_each(|(number, proof)| {
        refutation(problem, field, proof, search)
            .map_err(|failure| failure.within(format_args!("refutation {number}")))
    })
}

fn replay(formula: &Formula, proof: &[Lemma], search: &Search) -> Result<(), Failure> {
    let mut clauses = formula.clauses().collect_vec();
    let place = |literal: Literal| 2 * literal.unsigned_abs() as usize + usize::from(literal < 0);
    // The last step in which each literal was false.
    let mut false_in = vec![0; 2 * formula.variables() + 2];
    for (step, Lemma { clause, hints }) in (1usize..).zip(proof) {
        search.check()?;
        for &literal in clause {
            let is_known = (1..=formula.variables()).contains(&(literal.unsigned_abs() as usize));
            require!(is_known, "step {step} has the literal {literal}, which the formula has not");
            false_in[place(literal)] = step;
        }
        let mut is_shown = false;
        for &hint in hints {
            let used = clauses.get((hint as usize).wrapping_sub(1));
            let used = used.filter(|used| used.len() <= MAX_WIDTH);
            let open = |literal: &&Literal| false_in[place(**literal)] != step;
            match used.map(|used| used.iter().filter(open).at_most_one().ok()) {
                Some(Some(Some(&unit))) => false_in[place(-unit)] = step,
                Some(Some(None)) => is_shown = true,
                _ => require!(false, "in step {step}, clause {hint} forces nothing"),
            }
        }
        require!(is_shown, "step {step} does not follow from the clauses that it names");
        clauses.push(clause);
    }
    let is_complete = proof.last().is_some_and(|last| last.clause.is_empty());
    require!(is_complete, "it ends before it reaches a contradiction");
    Ok(())
}
