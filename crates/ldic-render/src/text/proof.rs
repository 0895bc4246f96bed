//! Certificates as their weighted inequalities and the line that these add up to.

use itertools::Itertools;
use ldic_code::{
    Certificate, Component, Family, FractionalClique, Inequality, Joint, Line, Measure, Proof,
    Rational, Step, spell_message,
};
use ldic_graph::{Digraph, Receiver};

use super::names::Names;
use super::page::Page;

/// A line as a function of the one locality `r` that a measure gives.
pub(super) fn along(line: &Line, measure: Measure) -> String {
    let fall = line.fall(measure);
    let constant = line.start() + &fall;
    if fall.is_zero() {
        format!("rate ≥ {constant}")
    } else {
        format!("rate ≥ {constant} - {}", times(&fall, "r"))
    }
}

pub(super) fn certificates(
    page: &mut Page,
    names: Names,
    all: &[Certificate],
    measure: Option<Measure>,
) {
    if !all.is_empty() {
        page.paragraph(
            "Yi is the symbols that receiver i reads, ri its locality, and C the whole broadcast.",
        );
        page.line("Sizes |...| and entropies are in units of one message.");
    }
    for (number, certificate @ Certificate { line, .. }) in (1..).zip(all) {
        let claim = claim(page, names, line);
        page.paragraph(&format!("Certificate {number}: {claim}"));
        argument(page, names, certificate);
        if let Some(measure) = measure.filter(|&measure| !line.fall(measure).is_zero()) {
            page.line(&format!("  At locality r this gives {}.", along(line, measure)));
        }
    }
}

fn claim(page: &mut Page, names: Names, line: &Line) -> String {
    format!("rate ≥ {}{}", line.constant, prices(page, names, line, "-"))
}

fn argument(page: &mut Page, names: Names, Certificate { line, proof, .. }: &Certificate) {
    match proof {
        Proof::Patterns(steps) => sum(page, names, steps, line),
        Proof::Entropy { receivers, steps } => {
            if receivers.len() < names.problem.receiver_count() {
                let members = names.receivers(receivers).join(", ");
                page.line(&format!("  Fix every message outside {{{members}}}."));
            }
            sum(page, names, steps, line);
        }
        Proof::FractionalClique(clique) => clique_argument(page, names, clique),
        Proof::Components(components) => {
            components.iter().for_each(|own| _ = component(page, names, own));
            page.line(match line.prices.iter().all(Rational::is_zero) {
                true => "  No cycle passes through two of these subproblems, so their rates add.",
                false => {
                    "  No arc joins two copies, so together they are one with longer messages."
                }
            });
        }
        _ => {}
    }
}

/// The argument for the first copy, under its receivers' own names.
fn component(page: &mut Page, names: Names, component: &Component) -> Option<()> {
    let (first, others) = component.copies.split_first()?;
    let labels = first.iter().map(|&receiver| names.label(receiver)).collect();
    let alone = Digraph::from_arcs(first.len(), []).ok()?.to_problem().with_labels(labels).ok()?;
    let set = |copy: &Vec<Receiver>| format!("{{{}}}", names.receivers(copy).join(", "));
    let claim = claim(page, Names::of(&alone), &component.certificate.line);
    page.line(&format!("  For {} alone, {claim}:", set(first)));
    argument(page, Names::of(&alone), &component.certificate);
    if !others.is_empty() {
        let others = page.joined(others.iter().map(set), ", ");
        page.line(&format!("  The same holds for {others}."));
    }
    Some(())
}

fn times(factor: &Rational, variable: &str) -> String {
    if *factor == Rational::ONE { variable.into() } else { format!("{factor} {variable}") }
}

/// The priced localities, each after a space and this sign.
fn prices(page: &mut Page, names: Names, line: &Line, sign: &str) -> String {
    let priced = line.prices.iter().enumerate().filter(|(_, price)| !price.is_zero());
    let term = |(index, price)| {
        format!(" {sign} {}", times(price, &names.variable('r', Receiver::new(index))))
    };
    page.joined(priced.map(term), "")
}

fn sum(page: &mut Page, names: Names, steps: &[Step], line: &Line) {
    let row = |step: &Step| {
        [vec![format!("{} ×", step.weight)], inequality(names, &step.inequality)].concat()
    };
    page.columns("  ", steps.iter().map(row).collect());
    if steps.iter().any(|step| !matches!(step.inequality, Inequality::Acyclic(_))) {
        page.line(
            "  The entropies cancel: each message has entropy 1, the messages give every symbol,",
        );
        page.line("  and a receiver's symbols and side information give its message.");
    }
    let prices = prices(page, names, line, "+");
    let allowance = if prices.is_empty() { "once" } else { "1 plus its readers' factors below" };
    page.line(&format!("  No symbol is counted more than {allowance}, so these add up to"));
    page.line(&format!("  rate{prices} ≥ {}", line.constant));
}

/// An inequality and the reason for it.
fn inequality(names: Names, inequality: &Inequality) -> Vec<String> {
    let condition = |given: &Joint| {
        if *given == Joint::default() {
            String::new()
        } else {
            format!(" | {}", joint(names, given))
        }
    };
    let (text, reason) = match inequality {
        Inequality::Acyclic(set) => {
            let read = union(names, &set.iter().map(|&receiver| vec![receiver]).collect());
            (format!("|{read}| ≥ {}", set.len()), "acyclic")
        }
        Inequality::Shannon { a, b, given } if a == b => {
            (format!("H({}{}) ≥ 0", joint(names, a), condition(given)), "Shannon")
        }
        Inequality::Shannon { a, b, given } => (
            format!("I({}; {}{}) ≥ 0", joint(names, a), joint(names, b), condition(given)),
            "Shannon",
        ),
        Inequality::Count { symbols, given } => {
            let operand = |family: &Family| match family.len() {
                1 => union(names, family),
                _ => format!("({})", union(names, family)),
            };
            let counted = if given.symbols.is_empty() {
                union(names, symbols)
            } else {
                format!("{} \\ {}", operand(symbols), operand(&given.symbols))
            };
            let entropy = joint(names, &Joint { messages: Vec::new(), symbols: symbols.clone() });
            (format!("|{counted}| ≥ H({entropy}{})", condition(given)), "counting")
        }
        other => (format!("{other:?}"), ""),
    };
    vec![text, reason.into()]
}

/// The symbols that all of these receivers read.
fn shared(names: Names, group: &[Receiver]) -> String {
    let mut readers = group.iter().map(|&receiver| names.variable('Y', receiver));
    if group.is_empty() { "C".into() } else { readers.join("∩") }
}

fn union(names: Names, family: &Family) -> String {
    if family.is_empty() {
        "∅".into()
    } else {
        family.iter().map(|group| shared(names, group)).join(" ∪ ")
    }
}

fn joint(names: Names, Joint { messages, symbols }: &Joint) -> String {
    let messages = messages.iter().map(|&message| spell_message(names.problem, message));
    let text = messages.chain(symbols.iter().map(|group| shared(names, group))).join(", ");
    if text.is_empty() { "∅".into() } else { text }
}

fn clique_argument(page: &mut Page, names: Names, clique: &FractionalClique) {
    page.line("  Receivers that do not interfere weigh at most 1 together, with these weights yi:");
    clique_weights(page, names, clique);
    let rows = [
        ["yi ×", "|Yi| ≥ 1", "for each receiver"],
        ["min(yi, yj) ×", "|Yi ∪ Yj| ≥ 2", "for each pair that interferes"],
    ];
    page.columns("  ", rows.iter().map(|row| row.map(String::from).to_vec()).collect());
    page.line(
        "  These add up to rate ≥ Σ yi ri - Σ min(yi, yj) (ri + rj - 2), and so to the line.",
    );
}

pub(super) fn clique_weights(page: &mut Page, names: Names, clique: &FractionalClique) {
    let weighted = clique.weights.iter().enumerate().filter(|(_, weight)| !weight.is_zero());
    let groups = weighted.map(|(index, weight)| (weight, Receiver::new(index))).into_group_map();
    let groups: Vec<_> = groups.into_iter().sorted().rev().collect();
    page.list(groups.len(), |page, index| {
        let (weight, receivers) = &groups[index];
        vec![format!("{weight} for each of {{{}}}", page.joined(names.receivers(receivers), ", "))]
    });
}
