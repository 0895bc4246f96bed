//! Exports and figures of documents with sizes and uneven parts.

use ldic_code::{Curve, Document, LinearCode, Point, Rational};
use ldic_render::{Language, latex, matrices, pgfplots, svg};

/// The 3-cycle with sizes 3, 2 and 1, whose first message has parts of 1/2 and 5/2.
fn code() -> LinearCode {
    let json = include_str!("../../../fixtures/v2/code.json").replacen(
        r#"["1","2"]"#,
        r#"["1/2", "5/2"]"#,
        1,
    );
    let Ok(Document::Code(document)) = Document::from_json(&json) else { panic!("not a code") };
    document.code
}

#[track_caller]
fn check(text: &str, pieces: &[&str]) {
    pieces.iter().for_each(|piece| assert!(text.contains(piece), "{piece:?} is not in\n{text}"));
}

#[test]
fn scripts_define_the_sizes() {
    check(
        &matrices(&code(), Language::NumPy),
        &[
            "import Fraction",
            "sizes = [3, 2, 1]",
            "parts = [[Fraction(1, 2), Fraction(5, 2)], [1, 1], [1]]",
        ],
    );
    check(&matrices(&code(), Language::Matlab), &["parts = {[1/2, 5/2], [1, 1], [1]};"]);
    check(&matrices(&code(), Language::Sage), &["symbol_sizes = [1, 1, QQ((5, 2)), 1]"]);
}

#[test]
fn latex_gives_the_size_of_each_part() {
    let sizes = "$|x_{1,1}| = 1/2$,\n$|x_{1,2}| = 5/2$,\n$|x_{2,1}| = 1$,\n$|x_{2,2}| = 1$,\n$|x_{3}| = 1$.";
    check(&latex(&code()), &[sizes, "c_{2} &= x_{2,1} + x_{3}"]);
}

#[test]
fn the_rate_axis_counts_in_a_power_of_ten() {
    let Ok(Document::Tradeoff(mut curve)) =
        Document::from_json(include_str!("../../../fixtures/v2/tradeoff.json"))
    else {
        panic!("not a curve")
    };
    curve.upper.clear();
    for (rate, power) in
        [("3e6".to_owned(), 6), ("3e-9".into(), -9), (format!("3{}", "0".repeat(600)), 600)]
    {
        let rate: Rational = rate.parse().unwrap();
        curve.lower = Curve::hull([Point { locality: Rational::ONE, rate }]);
        check(&pgfplots(&curve), &[&format!(r"\beta / 10^{{{power}}}"), "(1.000000,3.000000)"]);
        check(&svg(&curve), &[&format!(">{power}</tspan>"), ">3.0<"]);
    }
}
