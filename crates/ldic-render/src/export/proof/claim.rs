//! The argument for a line, for each kind of proof.

use itertools::Itertools;
use ldic_code::{Certificate, Component, FractionalClique, Line, Proof};
use ldic_core::Rational;
use ldic_graph::Receiver;

use super::entropies::Subproblem;
use super::notation::{Numbering, fraction, is_long, times};
use super::table::Table;

/// The most LaTeX of a line that is sure to fit in a display.
const WIDEST_DISPLAY: usize = 150;

/// The receivers with each value that is not 0, from the greatest.
fn by_value(values: &[Rational]) -> Vec<(&Rational, Vec<Receiver>)> {
    let named = values.iter().zip((0..).map(Receiver::new)).filter(|entry| !entry.0.is_zero());
    named.into_group_map().into_iter().sorted().rev().collect()
}

/// The line as a display that ends a sentence, or as a paragraph if it is too long for one.
pub(super) fn displayed(numbering: &Numbering, line: &Line) -> String {
    let (mut text, prices) =
        (format!("\\beta \\ge {}", fraction(&line.constant)), by_value(&line.prices));
    for (price, receivers) in &prices {
        let localities = match &receivers[..] {
            [one] => format!("r_{{{}}}", numbering.receiver(*one)),
            _ => match numbering.receivers(receivers) {
                set if is_long(&set) => format!("\\sum(r_i : i \\in \\{{{set}\\}})"),
                set => format!("\\textstyle\\sum_{{i \\in \\{{{set}\\}}}} r_i"),
            },
        };
        text += &format!(" - {}", times(price, &localities));
    }
    match text.len() > WIDEST_DISPLAY || is_long(&text) {
        true => format!("\\begin{{quote}}\\raggedright\\openup1ex${text}$.\\end{{quote}}"),
        false => format!("\\[ {text}. \\]"),
    }
}

/// The proof, which ends in the line.
pub(super) fn argument(
    numbering: &Numbering,
    Certificate { line, proof, .. }: &Certificate,
) -> String {
    let problem = numbering.problem;
    let text = match proof {
        Proof::Patterns(steps) => {
            let everyone = Subproblem::new(problem, problem.receivers().map(|entry| entry.0));
            Table::new(numbering, everyone, steps, line).to_string()
        }
        Proof::Entropy { receivers, steps } => {
            let subproblem = Subproblem::new(problem, receivers.iter().copied());
            Table::new(numbering, subproblem, steps, line).to_string()
        }
        Proof::FractionalClique(clique) => by_clique(numbering, clique),
        Proof::Components(components) => by_components(numbering, components, line),
    };
    format!("{text}\n{}", displayed(numbering, line))
}

fn by_clique(numbering: &Numbering, clique: &FractionalClique) -> String {
    let weights = by_value(&clique.weights).into_iter();
    let weights = weights.map(|(weight, set)| {
        format!("${}$ for $i \\in \\{{{}\\}}$", fraction(weight), numbering.receivers(&set))
    });
    format!(
        "Two receivers interfere unless each knows the other's message.\n\
         Let the weight $y_i$ be {}, and 0 for any other $i$.\n\
         Receivers of which no two interfere weigh at most 1 together.\n\
         If $i$ and $j$ interfere, then $\\lvert Y_{{i,j}}\\rvert \\ge 2$, so they share at most $r_i + r_j - 2$ symbols.\n\
         Strike the lighter of each such pair from the readers of a symbol, and the rest weigh at most 1. So\n\
         \\[ \\beta \\ge \\sum_i y_i r_i - \\sum_{{i, j \\text{{ interfere}}}} \\min(y_i, y_j)(r_i + r_j - 2), \\]\n\
         and with $r_i \\ge 1$ wherever its coefficient is positive,",
        weights.format("; ")
    )
}

fn by_components(numbering: &Numbering, components: &[Component], line: &Line) -> String {
    let parts = components.iter().filter_map(|part| component(numbering, part)).join("\n\n");
    let reason = match line.prices.iter().all(Rational::is_zero) {
        _ if components.iter().flat_map(|part| &part.copies).count() == 1 => {
            "A code for the whole is a code for this subproblem"
        }
        true => "No cycle passes through two of these subproblems, so their best rates add",
        false => "No arc joins two copies, so together they are one with longer messages",
    };
    format!("{parts}\n{reason}, which gives")
}

fn component(
    numbering: &Numbering,
    Component { copies, certificate, .. }: &Component,
) -> Option<String> {
    let (first, others) = copies.split_first().filter(|split| numbering.has(split.0))?;
    let (alone, messages) =
        numbering.problem.induced(&first.iter().map(|receiver| receiver.index()).collect_vec());
    let set = |copy: &Vec<Receiver>| format!("$\\{{{}\\}}$", numbering.receivers(copy));
    let argument = argument(&numbering.within(&alone, first, &messages), certificate);
    let copies = (!others.is_empty())
        .then(|| format!("\nThe same holds for the copies {}.", others.iter().map(set).join(", ")));
    Some(format!(
        "Take the receivers {} alone.\n{argument}{}",
        set(first),
        copies.unwrap_or_default()
    ))
}
