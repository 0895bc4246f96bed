//! The paper's five examples.

use itertools::Itertools;
use ldic_code::{Code, LinearCode, Measure, Symbol};
use ldic_construct::Planner;
use ldic_construct::operations::fitting_matrix;
use ldic_construct::schemes::cycle_code;
use ldic_core::{Rational, Search};
use ldic_graph::Problem;

use crate::{at_rate, design, each, gf, problem, reads, verified};

fn fixture(number: usize) -> Problem {
    let path = format!("{}/../../fixtures/paper/example-{number}.txt", env!("CARGO_MANIFEST_DIR"));
    problem(&std::fs::read_to_string(path).unwrap())
}

fn symbols(code: &LinearCode) -> Vec<String> {
    (0..code.length()).map(|symbol| code.spell_symbol(Symbol::new(symbol))).collect()
}

fn spelt(code: &LinearCode) -> String {
    let (rate, r, mean) = (code.rate(), code.locality(), code.average_locality());
    let figures = format!("rate {rate}, locality {r}, average {mean}, reads {:?}", reads(code));
    let sent = symbols(code).into_iter().zip(1..).map(|(sum, number)| format!("c{number} = {sum}"));
    let decoders =
        code.problem().receivers().flat_map(|(receiver, _)| code.decoder(receiver).unwrap());
    [figures]
        .into_iter()
        .chain(sent)
        .chain(decoders.map(|step| code.spell_recipe(&step)))
        .join("\n")
}

fn example_4_code() -> LinearCode {
    design(&fixture(4), &gf(3), "cycle-localities", &each(&[1, 1, 1, 2, 3]), None).unwrap()
}

#[test]
fn example_1() {
    let curve = Planner::default().tradeoff(&fixture(1), Measure::Max, &Search::new(0)).unwrap();
    assert_eq!((curve.exact, ldic_verify::tradeoff(&curve, &Search::default())), (true, Ok(())));
    for twelfths in 12..30 {
        let rate = Rational::from(6) - Rational::ratio(twelfths, 4);
        assert_eq!(curve.lower.at(&Rational::ratio(twelfths, 12)), Some(rate.max(2.into())));
    }
    let corners =
        curve.upper.iter().map(|corner| format!("({}, {})", corner.locality, corner.rate));
    insta::assert_snapshot!(corners.format(" ").to_string());
}

#[test]
fn example_2() {
    let (cycle, field) = (fixture(2), gf(3));
    let subcode = cycle_code(&field, &cycle.digraph().unwrap().as_cycle().unwrap(), 0);
    let code = verified(LinearCode::time_share(&cycle, &field, 1, [(&subcode, 1)]).unwrap());
    assert_eq!(symbols(&code), (2..=6).map(|other| format!("x1 + x{other}")).collect_vec());
    assert_eq!(reads(&code), [1, 2, 2, 2, 2, 1]);
    insta::assert_snapshot!(spelt(&code));
}

#[test]
fn example_3() {
    let code = design(&fixture(3), &gf(2), "cycle", &at_rate(4), Some(3)).unwrap();
    assert_eq!(reads(&code), [4, 5, 5, 5, 5]);
    insta::assert_snapshot!(spelt(&code));
}

#[test]
fn example_4() {
    let code = example_4_code();
    let edges =
        (1..).zip(code.queries()).map(|(i, query)| format!("u{i}: v{}", query.iter().join(" v")));
    insta::assert_snapshot!(edges.format("\n").to_string());
}

#[test]
fn example_5() {
    let code = example_4_code();
    let printed = "x1-x3, x2-x1, x3-x5, x1-x2-x3+x4";
    assert_eq!(
        code.symbols(),
        LinearCode::from_notation(fixture(4), gf(3), printed).unwrap().symbols()
    );
    let columns =
        [[(0, 1), (2, 2)], [(0, 2), (1, 1)], [(2, 1), (4, 2)], [(1, 2), (3, 1)], [(3, 2), (4, 1)]];
    assert_eq!(fitting_matrix(&code).unwrap().columns, columns);
    insta::assert_snapshot!(spelt(&code));
}
